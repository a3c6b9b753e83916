"""When variances stay positive although coefficients are negative: Nakatani (2010), chapter 4."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py.data.arguments import Floats, option
from ccgarch_py.inference.layout import Garch, by_lag
from ccgarch_py.parts.variance.coefficients import check_equation
from ccgarch_py.parts.variance.properties.matrix_powers import LAST_STEP, ROUNDING, first_negative
from ccgarch_py.parts.variance.properties.stationarity import companion, lag_radius


@dataclass(frozen=True)
class Positivity:
    """The verdict of `positivity`: true only if the conditions are shown to hold.

    Attributes
    ----------
    reason : str
        The first failing condition in words, or that all hold.
    condition : {None, "invertibility", "intercept", "weights", "undecided"}
        Which fails: assumption A1, (4.7) or (4.8). "undecided" means that no weight up to lag
        100,000 is negative, but the later ones could not be bounded.
    k : int or None
        The first lag whose Ψ_k has a negative entry.
    entry : tuple of int or None
        That entry's row and column, or the intercept's position, from 0.
    """

    reason: str
    condition: str | None = None
    k: int | None = None
    entry: tuple[int, ...] | None = None

    def __bool__(self) -> bool:
        return self.condition is None

    def __str__(self) -> str:
        return self.reason


_HOLDS = Positivity("all conditions hold, so the variances stay positive")


def positivity(
    a: ArrayLike,
    A: ArrayLike,
    B: ArrayLike | None,
    *,
    order: tuple[int, int] | None = None,
    leverage: ArrayLike | None = None,
    method: str = "numerical",
) -> Positivity:
    """Decide whether h_t stays positive whatever the returns: Nakatani (2010), Theorem 4.2.

    In the form h_t = a* + Σ_k Ψ_k·ε²_{t-k}, it does if and only if a* > 0 and every Ψ_k ≥ 0. For a
    GARCH(1,1), a* = (I - B)⁻¹a and Ψ_k = B^(k-1)·A (Corollary 4.3).

    Parameters
    ----------
    a : array_like
        N intercepts.
    A, B : array_like
        N×N, or lists of such matrices, one for each lag.
    order : (p, q), optional
        The lags of B and of A, which are checked against it.
    leverage : array_like, optional
        G, shaped like A. The conditions must then hold for A + G too.
    method : {"numerical", "closed"}
        "numerical" computes Ψ_k until a bound covers all later lags. "closed" is Corollary 4.4, for
        two series whose B has distinct positive eigenvalues.

    Returns
    -------
    Positivity

    Examples
    --------
    >>> a, A = [0.1288, 0.0541], [[0.1018, 0.0350], [0.0341, 0.0394]]
    >>> bool(cc.positivity(a, A, [[0.8093, 0.0353], [-0.0467, 0.9627]]))
    True
    >>> print(cc.positivity(a, A, [[0.8093, 0.0353], [-0.07, 0.9627]]))
    condition (4.8) fails first at k = 9: Psi_9[2,1], the weight of series 1 in variance 2, is
    negative
    """
    closed = option(method, "method", ("numerical", "closed")) == "closed"
    return decide(check_equation(a, A, B, order, leverage), closed)


def decide(garch: Garch, closed: bool = False) -> Positivity:
    """Check the conditions in the order of the theorem."""
    a, B, news = garch.a, garch.B, news_matrices(garch)
    if not closed and a.min() > 0 and min(news.min(), B.min()) >= 0:
        return _HOLDS
    if (radius := lag_radius(B)) > 1 - 1e-14:
        reason = f"assumption A1 fails: B has spectral radius {radius:.6g}, which must be below 1"
        return Positivity(reason, "invertibility")
    intercept = np.linalg.solve(np.eye(len(a)) - by_lag(B).sum(axis=0), a)
    for i in np.flatnonzero(intercept <= 0).tolist():
        reason = f"condition (4.7) fails: (I - B)^-1 a is {intercept[i]:.6g} for series {i + 1}"
        return Positivity(reason, "intercept", entry=(i,))
    failures = _closed_failures(news, B) if closed else _failures(news, B)
    if not failures:
        return _HOLDS
    k, i, j = min(failures)
    j %= len(a)
    weight = f"the weight of series {j + 1} in variance {i + 1}"
    if k == np.inf:
        reason = f"undecided: {weight} is not negative up to lag {LAST_STEP:,}, but later it may be"
        return Positivity(reason, "undecided", entry=(i, j))
    k = int(k)
    reason = (
        f"condition (4.8) fails first at k = {k}: Psi_{k}[{i + 1},{j + 1}], {weight}, is negative"
    )
    return Positivity(reason, "weights", k, (i, j))


def news_matrices(garch: Garch) -> Floats:
    """Stack A by lag. With leverage, A + G stands beside it, as the news of N more series."""
    if garch.G is None:
        return by_lag(garch.A)
    return np.concatenate([by_lag(garch.A), by_lag(garch.A + garch.G)], axis=-1)


def early_states(news: Floats, transition: Floats) -> list[Floats]:
    """Give (Ψ_k; Ψ_{k-1}; ...) for k up to q, after which `transition` alone carries it on."""
    n, states = news.shape[-2], []
    state = np.zeros((*transition.shape[:-1], news.shape[-1]), dtype=transition.dtype)
    for arch in np.moveaxis(news, -3, 0):
        state = transition @ state
        state[..., :n, :] += arch
        states.append(state)
    return states


def _failures(news: Floats, B: Floats) -> list[tuple[float, int, int]]:
    """List the lag, row and column of negative weights, the first among them."""
    n, transition = len(B), companion(B)
    states = np.array(early_states(news, transition))
    sizes = np.array(early_states(np.abs(news), np.abs(transition)))
    early = np.argwhere((states < -ROUNDING * sizes)[:, :n])
    if len(early):
        return [(k + 1, i, j) for k, i, j in early.tolist()]
    steps = first_negative(transition, states[-1], sizes[-1], n)
    return [(len(news) + steps[i, j], i, j) for i, j in np.argwhere(steps).tolist()]


def _closed_failures(news: Floats, B: Floats) -> list[tuple[float, int, int]]:
    """Use Ψ_k = c1·λ1^(k-1) + c2·λ2^(k-1): Nakatani (2010), (4.12) and (4.13)."""
    if B.shape != (2, 2) or len(news) > 1:
        raise ValueError("method='closed' is for a GARCH(1,1) of two series")
    middle = B.trace() / 2
    discriminant = ((B[0, 0] - B[1, 1]) / 2) ** 2 + B[0, 1] * B[1, 0]
    if not 0 < discriminant < middle * abs(middle):
        raise ValueError(
            "method='closed' needs B to have two distinct positive eigenvalues (assumptions A4 and "
            f"A5), got {np.linalg.eigvals(B)}"
        )
    large, small = middle + np.sqrt(discriminant), middle - np.sqrt(discriminant)
    A = news[0]
    if A.min() < 0:
        return [(1, i, j) for i, j in np.argwhere(A < 0).tolist()]
    c1 = (B @ A - small * A) / (large - small)
    noise = ROUNDING * (np.abs(B) @ A + small * A) / (large - small)
    return [
        (2 + np.floor(np.log(1 - A[i, j] / c1[i, j]) / np.log(large / small)), i, j)
        for i, j in np.argwhere(c1 < -noise).tolist()
    ]
