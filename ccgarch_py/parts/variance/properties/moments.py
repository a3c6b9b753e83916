"""The unconditional moments of a Gaussian constant-correlation model: Nakatani (2010), 2.2.2."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py.data.arguments import Floats, correlation_matrix, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.record import Record
from ccgarch_py.inference.layout import Garch, by_lag, padded
from ccgarch_py.parts.variance.coefficients import check_equation
from ccgarch_py.parts.variance.properties.positivity import decide
from ccgarch_py.parts.variance.properties.stationarity import (
    long_run_variances,
    require_stationary,
    spectral_radius,
)

# The system for the fourth moments has the square of this many unknowns.
_LARGEST_STATE = 50


@dataclass(frozen=True, eq=False, repr=False)
class Moments(Record):
    """The unconditional moments of returns. Asking for one that is infinite raises a ValueError.

    Attributes
    ----------
    variance : ndarray
        E ε², for each series.
    """

    _components = ("variance", "fourth", "kurtosis", "autocorrelation")

    variance: Floats
    _garch: Garch
    _R: Floats
    _lags: int

    @property
    def fourth(self) -> Floats:
        """E ε_i²·ε_j², N×N."""
        return (self._autocovariances[0] + 1) * np.outer(self.variance, self.variance)

    @property
    def kurtosis(self) -> Floats:
        """E ε⁴ over the squared variance, which is 3 without ARCH."""
        return self._autocovariances[0].diagonal() + 1

    @property
    def autocorrelation(self) -> Floats:
        """Entry [k, i, j] is the correlation of ε²_{i,t} with ε²_{j,t-k}, from k = 0."""
        spread = np.sqrt(self._autocovariances[0].diagonal())
        return self._autocovariances / np.outer(spread, spread)

    @cached_property
    def _autocovariances(self) -> Floats:
        """The autocovariances of ε²/variance.

        With u_t the surprises in the squares, h_t - E h is the top of s_t = F·s_{t-1} + K·u_{t-1},
        and u_t's covariance is linear in E h·h'.
        """
        n = len(self.variance)
        F, K = _state_space(self._garch, self.variance)
        m, copies = len(F), K.shape[1] // n
        if m > _LARGEST_STATE:
            raise ValueError(
                f"fourth moments take at most {_LARGEST_STATE} series times lags, got {m}: use "
                "fewer series"
            )
        surprises = _surprise_covariances(self._R)[: n * copies, : n * copies]
        parts = K.reshape(m, copies, n)
        fed = np.einsum("aci,cidj,bdj->abij", parts, surprises.reshape((copies, n) * 2), parts)
        response = np.linalg.solve(np.eye(m * m) - np.kron(F, F), fed.reshape(m * m, -1))
        loop = response.reshape(m, m, -1)[:n, :n].reshape(n * n, -1)
        if (gain := spectral_radius(loop)) >= 1:
            raise ValueError(
                f"these parameters give infinite fourth moments: their feedback is {gain:.6g}, and "
                "must be below 1; only variance exists"
            )
        products = np.linalg.solve(np.eye(n * n) - loop, np.ones(n * n))
        state = (response @ products).reshape(m, m)
        noise = surprises * np.tile(products.reshape(n, n), (copies, copies))
        found, ahead = [state[:n, :n] + noise[:n, :n]], F @ state[:, :n] + K @ noise[:, :n]
        for _ in range(self._lags):
            found.append(ahead[:n])
            ahead = F @ ahead
        return np.array(found)


def implied_moments(
    a: ArrayLike,
    A: ArrayLike,
    B: ArrayLike | None,
    R: ArrayLike,
    lags: int = 10,
    *,
    order: tuple[int, int] | None = None,
    leverage: ArrayLike | None = None,
) -> Moments:
    """Give a CCC or ECCC model's unconditional moments. All but the variance assume normality.

    Parameters
    ----------
    a, A, B, R, order, leverage
        As in `eccc_sim`.
    lags : int
        The longest lag of the squares' autocorrelations.

    Returns
    -------
    Moments

    Examples
    --------
    >>> moments = cc.implied_moments(a, A, B, R)
    >>> moments.kurtosis.round(3), moments.autocorrelation[1].round(3)
    (array([3.353, 3.353]), array([[0.14 , 0.032],
           [0.032, 0.14 ]]))
    """
    garch = check_equation(a, A, B, order, leverage)
    return moments_of(garch, correlation_matrix(R, "R", len(garch.a)), lags)


def moments_of(garch: Garch, R: Floats, lags: object) -> Moments:
    """Check that the model has moments, and set them up."""
    count = whole_number(lags, "lags", least=0)
    check_memory(20 * count * R.size, "the autocorrelations", "ask for fewer lags")
    require_stationary(garch)
    if not (verdict := decide(garch)):
        raise ValueError(f"a, A and B do not keep the variances positive: {verdict}")
    return Moments(long_run_variances(garch), garch, R, count)


def _state_space(garch: Garch, variance: Floats) -> tuple[Floats, Floats]:
    """Give F and K for series of unit variance."""
    n, lags = len(variance), max(garch.order)

    def column(matrices: Floats) -> Floats:
        return (by_lag(padded(matrices, lags)) * variance / variance[:, None]).reshape(-1, n)

    _, A, B, _ = garch.expected()
    F = np.hstack([column(A + B), np.eye(n * lags, n * lags - n)])
    return F, np.hstack([column(x) for x in (garch.A, garch.G) if x is not None])


def _surprise_covariances(R: Floats) -> Floats:
    """Give the covariances of z² and of z²·1(z < 0), for normal z."""
    falls = (1 + 2 * R**2) * (np.pi / 2 + np.arcsin(R)) + 3 * R * np.sqrt(1 - R**2)
    return np.block([[2 * R**2, R**2], [R**2, falls / (2 * np.pi) - 1 / 4]])
