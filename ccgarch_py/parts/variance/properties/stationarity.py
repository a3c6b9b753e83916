"""When the variance equation has second and fourth moments."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py.data.arguments import Floats, correlation_matrix, square_matrix
from ccgarch_py.inference.layout import Garch, by_lag
from ccgarch_py.parts.variance.coefficients import check_matrices

# The fourth-moment matrix is N²×N², and its eigenvalues take minutes beyond this.
_MOST_SERIES = 50


def stationarity(
    A: ArrayLike,
    B: ArrayLike | None,
    *,
    order: tuple[int, int] | None = None,
    leverage: ArrayLike | None = None,
) -> float:
    """Give the spectral radius of A + B. Below 1, the process is weakly stationary.

    With more lags it is the radius of the companion matrix of A_j + B_j, and leverage adds G_j/2.

    Parameters
    ----------
    A, B : array_like
        N×N, or lists of such matrices, one for each lag.
    order : (p, q), optional
        The lags of B and of A, which are checked against it.
    leverage : array_like, optional
        G, shaped like A.

    Examples
    --------
    >>> round(cc.stationarity([[0.1, 0.02], [0.02, 0.1]], 0.8 * np.eye(2)), 6)
    0.92
    """
    return persistence(check_matrices(A, B, order, leverage))


def persistence(garch: Garch) -> float:
    """Give the rate at which the expected variances approach their long-run level."""
    _, A, B, _ = garch.expected()
    return lag_radius(A + B)


def long_run_variances(garch: Garch) -> Floats:
    """Give the unconditional variances of a stationary equation."""
    a, A, B, _ = garch.expected()
    return np.linalg.solve(np.eye(len(a)) - by_lag(A + B).sum(axis=0), a).astype(float)


def require_stationary(garch: Garch) -> None:
    """Refuse an equation without unconditional variances."""
    radius = persistence(garch)
    if radius > 1 - 1e-14:
        raise ValueError(
            f"A and B are explosive, or not stationary: the spectral radius of A + B must be below "
            f"1, got {radius:.6g}"
        )


def companion(matrices: Floats) -> Floats:
    """Write y_t = Σ_j M_j·y_{t-j} as a first-order recursion, given [M_1 ... M_p]."""
    n, m = matrices.shape[-2:]
    shift = np.broadcast_to(np.eye(m - n, m), (*matrices.shape[:-2], m - n, m))
    return np.concatenate([matrices, shift], axis=-2)


def lag_radius(matrices: Floats) -> float:
    """Give the spectral radius of that recursion."""
    stack = by_lag(matrices)
    if len(stack) == 1:
        return spectral_radius(matrices)
    own = stack.diagonal(0, 1, 2)
    if np.count_nonzero(stack) > np.count_nonzero(own):
        return spectral_radius(companion(matrices))
    return float(np.abs(np.linalg.eigvals(companion(own.T[:, None]))).max())


def fourth(A: ArrayLike, B: ArrayLike, R: ArrayLike) -> float:
    """Give the spectral radius that must be below 1 for a Gaussian ECCC to have fourth moments.

    The matrix is (A+B)⊗(A+B) + 2·(A⊗A)·diag(vec R)²: Nakatani (2010), (2.19).

    Parameters
    ----------
    A, B : array_like
        N×N.
    R : array_like
        The correlation matrix.

    Examples
    --------
    >>> round(cc.fourth(0.1 * np.eye(2), 0.8 * np.eye(2), [[1, 0.5], [0.5, 1]]), 6)
    0.83
    """
    arch, memory, squares = check_fourth(A, B, R)
    if _is_diagonal(arch) and _is_diagonal(memory):
        own, total = arch.diagonal(), memory.diagonal()
        return float(np.abs(np.outer(total, total) + 2 * np.outer(own, own) * squares).max())
    return fourth_moment_radius(memory, arch, squares)


def check_fourth(A: object, B: object, R: object) -> tuple[Floats, Floats, Floats]:
    """Check the arguments of `fourth`, and give A, A + B and the squared correlations."""
    arch = square_matrix(A, "A")
    n = len(arch)
    return arch, arch + square_matrix(B, "B", n), correlation_matrix(R, "R", n) ** 2


def fourth_moment_radius(memory: Floats, arch: Floats, squares: Floats) -> float:
    """Give the spectral radius of memory⊗memory + 2·(arch⊗arch)·diag(vec squares)."""
    n = len(arch)
    if n > _MOST_SERIES:
        raise ValueError(
            f"with spillovers, fourth takes at most {_MOST_SERIES} series, got {n} (its matrix "
            f"would need {8 * n**4 / 2**30:.1f} GiB of memory): use stationarity, or fewer series"
        )
    matrix = np.kron(memory, memory) + 2 * np.kron(arch, arch) * squares.ravel()
    return spectral_radius(matrix)


def spectral_radius(matrix: Floats) -> float:
    """Give the largest modulus of the eigenvalues."""
    eigenvalues = matrix.diagonal() if _is_diagonal(matrix) else np.linalg.eigvals(matrix)
    return float(np.abs(eigenvalues).max())


def _is_diagonal(matrix: Floats) -> bool:
    return bool(np.count_nonzero(matrix) == np.count_nonzero(matrix.diagonal()))
