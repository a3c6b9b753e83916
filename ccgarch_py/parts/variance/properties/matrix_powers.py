"""Whether the entries of C^n·X are non-negative for every n, in finitely many steps.

By Newton's interpolation at the eigenvalues, C^n = Σ_r h_{n-r+1}(λ_1..λ_r)·Π_{l<r}(C - λ_l·I),
where h is the complete symmetric polynomial. With the s non-negative eigenvalues first, in
ascending order, the first s polynomials are non-negative, and a later one is at most the s-th times
Π 1/(λ_s - |λ_l|). So the signs of a few products settle all n. No eigenvector is needed, and
repeated eigenvalues are no special case.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ccgarch_py.data.arguments import Floats

# A result this small, against the terms that it is the sum of, is zero.
ROUNDING = 1e-13
LAST_STEP = 100_000
_STEPS_AT_ONCE = 64
# Rounding splits a double eigenvalue into a complex pair about this far from the real line.
_REAL = 1e-7


def first_negative(C: Floats, X: Floats, sizes: Floats, rows: int) -> Floats:
    """Give the first n ≥ 1 at which entries of the first `rows` rows are negative.

    `sizes` are the magnitudes behind X's rounding. The result is infinite for an undecided entry,
    and 0 for one that never is negative, or not before another.
    """
    feeds = (C != 0) | np.eye(len(C), dtype=bool)
    for _ in range(len(C).bit_length()):
        feeds = feeds.astype(float) @ feeds > 0
    # An entry sees only the coordinates between its source and itself, and their eigenvalues.
    reached = feeds @ (X != 0)
    groups: dict[bytes, list[tuple[int, int]]] = {}
    for i, j in np.argwhere(reached[:rows]).tolist():
        groups.setdefault((feeds[i] & reached[:, j]).tobytes(), []).append((i, j))
    steps = np.zeros((rows, X.shape[1]))
    for key, entries in groups.items():
        kept, wanted = np.frombuffer(key, dtype=bool), np.zeros(X.shape, dtype=bool)
        wanted[tuple(np.transpose(entries))] = True
        found = np.zeros(X.shape)
        found[kept] = _march(C[np.ix_(kept, kept)], X[kept], sizes[kept], wanted[kept])
        steps += found[:rows]
    return steps


def _march(C: Floats, X: Floats, sizes: Floats, undecided: NDArray[np.bool_]) -> Floats:
    eigenvalues = np.linalg.eigvals(C)
    radius = np.abs(eigenvalues).max() or 1.0
    C, eigenvalues = C / radius, eigenvalues / radius
    powers = [C]
    while len(powers) < _STEPS_AT_ONCE:
        powers.append(C @ powers[-1])
    block, found = np.array(powers), np.zeros(X.shape)
    for done in range(0, LAST_STEP, _STEPS_AT_ONCE):
        undecided = undecided & ~_settled(C, eigenvalues, X, sizes)
        if not undecided.any():
            break
        ahead, sizes = block @ X, np.abs(block) @ (np.abs(X) if done else sizes)
        negative = (ahead < -ROUNDING * sizes) & undecided
        if negative.any():
            n, i, j = np.argwhere(negative)[0]
            found[i, j] = done + n + 1
            return found
        X, sizes = ahead[-1], sizes[-1]
    found[undecided] = np.inf
    return found


def _settled(
    C: Floats, eigenvalues: NDArray[np.inexact], X: Floats, sizes: Floats
) -> NDArray[np.bool_]:
    """Tell which entries are shown to be non-negative from here on."""
    settled = np.broadcast_to((C.min() >= 0) & (X >= 0).all(axis=0), X.shape)
    leading = (np.abs(eigenvalues.imag) < _REAL) & (eigenvalues.real >= 0)
    if not leading.any():
        return settled
    *lower, top = np.sort(eigenvalues[leading].real)
    others = eigenvalues[~leading]
    if np.any(np.abs(others) > top - _REAL):
        return settled
    holds = np.ones(X.shape, dtype=bool)
    for root in lower:
        holds &= -ROUNDING * sizes <= X
        X, sizes = C @ X - root * X, np.abs(C) @ np.abs(X) + root * sizes
    margin, product = X + ROUNDING * sizes, X
    for previous, root in zip([top, *others], others, strict=False):
        product = (C @ product - previous * product) / (top - abs(root))
        margin = margin - np.abs(product)
    return settled | (holds & (margin >= 0))
