"""Vector autoregressions with a constant, by least squares on many windows at once."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.screening import LEAST_UNEXPLAINED
from ccgarch_py.parts.variance.properties.stationarity import companion

# A batch's cross products should stay in the processor's cache.
_FLOATS_AT_ONCE, _LEAST_WINDOWS, _MOST_WINDOWS = 2**17, 8, 100
_FIRST_POWER, _MOST_SQUARINGS = 8, 10


class Autoregressions(NamedTuple):
    """Estimates, with a window in each place of the first axis. Singular ones are NaN."""

    slopes: Floats  # [Φ_1 ... Φ_p]
    root: Floats  # the lower Cholesky factor of the residuals' cross products
    dependent: Indices  # a series that makes the window singular, or -1

    @property
    def singular(self) -> np.ndarray:
        return self.dependent >= 0

    def explosive(self) -> np.ndarray:
        """Tell which have a root on or outside the unit circle."""
        verdicts = np.zeros(len(self.slopes), dtype=bool)
        verdicts[~self.singular] = _reach_one(companion(self.slopes[~self.singular]))
        return verdicts


def least_rows(series: int, lags: int) -> int:
    """Count the rows below which the residuals' covariance matrix must be singular."""
    return lags + 1 + series * (lags + 1)


def floats_held(nobs: int, series: int, lags: int, horizon: int, edges: int) -> int:
    """Bound the numbers that one batch and its responses hold at a time."""
    columns = 1 + series * (lags + 1)
    each = 4 * columns**2 + (5 * horizon + 4 * edges) * series**2
    return 2 * nobs * columns + edges * horizon + _batch_size(columns, nobs) * each


def fit_windows(values: Floats, lags: int, window: int) -> Iterator[Autoregressions]:
    """Fit every run of `window` rows, a batch at a time."""
    n = values.shape[1]
    size = _batch_size(1 + n * (lags + 1), window - lags)
    for first in range(0, len(values) - window + 1, size):
        rows = values[first : first + window + size - 1]
        yield solved(_cross_products(rows, lags, window), n)


def fit_whole(values: Floats, lags: int) -> Autoregressions:
    """Fit all the rows, as one window."""
    return next(fit_windows(values, lags, len(values)))


def regression_rows(values: Floats, lags: int) -> Floats:
    """Give (1, y_{t-1}, ..., y_{t-p}, y_t) for each date after the lags."""
    dates = len(values) - lags
    shifted = [values[lags - lag :][:dates] for lag in (*range(1, lags + 1), 0)]
    return np.hstack([np.ones((dates, 1)), *shifted])


def _batch_size(columns: int, rows: int) -> int:
    size = min(max(_FLOATS_AT_ONCE // columns**2, _LEAST_WINDOWS), _MOST_WINDOWS)
    return max(1, min(size, rows // 2))


def _cross_products(values: Floats, lags: int, window: int) -> Floats:
    """Give the cross products of each window's regression rows.

    Neighbouring windows share most of their rows, whose products are formed once. None is ever
    subtracted, so an outlier leaves no rounding error in the windows that do not hold it.
    """
    extra, dates = len(values) - window, len(values) - lags
    rows = regression_rows(values - values[extra:window].mean(axis=0), lags)
    shared = rows[extra : dates - extra]
    own = sliding_window_view(np.vstack([rows[:extra], rows[dates - extra :]]), extra, axis=0)
    products = np.ascontiguousarray(own) @ own.swapaxes(1, 2)
    products += shared.T @ shared
    return products


def solved(products: Floats, n: int) -> Autoregressions:
    """Read the estimates off each Cholesky factor, for cross products that may be overwritten.

    NumPy's batched factorisation would stop at the first singular window.
    """
    count, k = len(products), products.shape[1] - n
    squares = products.diagonal(0, 1, 2).copy()
    slopes, root = np.empty((count, n, k - 1)), np.empty((count, n, n))
    pivots = np.empty_like(squares)
    for w, matrix in enumerate(products):
        factor, failed_at = scipy.linalg.lapack.dpotrf(matrix.T, lower=1, overwrite_a=1)
        pivots[w] = factor.diagonal()
        if failed_at:
            pivots[w, failed_at - 1 :] = 0
        else:
            solution, _ = scipy.linalg.lapack.dtrtrs(
                factor[:k, :k], factor[k:, :k].T, lower=1, trans=1
            )
            slopes[w], root[w] = solution[1:].T, factor[k:, k:]
    determined = pivots**2 <= LEAST_UNEXPLAINED * squares
    singular = determined.any(axis=1)
    slopes[singular] = root[singular] = np.nan
    dependent = np.where(singular, (determined.argmax(axis=1) - 1) % n, -1)
    return Autoregressions(slopes, root, dependent)


def _reach_one(matrices: Floats) -> np.ndarray:
    """Tell which spectral radii are 1 or more. Eigenvalues would cost ten times all the rest.

    A power with a norm below 1 proves a radius below 1, and one whose trace exceeds its order
    proves a radius above 1. Squaring in single precision soon gives one or the other, with room to
    spare, and only a radius within about 0.001 of 1 is left to the eigenvalues.
    """
    verdicts, order = np.zeros(len(matrices), dtype=bool), matrices.shape[-1]
    with np.errstate(over="ignore", invalid="ignore"):
        undecided = np.arange(len(matrices))
        powers = np.linalg.matrix_power(matrices.astype(np.float32), _FIRST_POWER)
        for _ in range(_MOST_SQUARINGS):
            powers = powers @ powers
            grows = np.abs(np.einsum("wii->w", powers)) > 2 * order
            decided = grows | (np.einsum("wij,wij->w", powers, powers) < 0.5)
            verdicts[undecided[grows]] = True
            if decided.all():
                return verdicts
            if decided.any():
                undecided, powers = undecided[~decided], powers[~decided]
    verdicts[undecided] = np.abs(np.linalg.eigvals(matrices[undecided])).max(axis=1) >= 1
    return verdicts
