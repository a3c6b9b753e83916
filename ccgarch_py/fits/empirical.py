"""Filtered historical simulation: the residuals that the estimates saw, in place of a law."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats, option
from ccgarch_py.exceptions import SmallSampleWarning, warn
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.matrices import cholesky

INNOVATIONS = ("model", "empirical")
_FEW_IN_TAIL = 5
_PORTFOLIOS_AT_ONCE = 128
# NumPy has no triangular solver for a stack, so larger matrices are solved one at a time.
_MOST_SERIES_STACKED = 128


def is_empirical(innovations: object) -> bool:
    """Read the keyword `innovations`."""
    return (
        innovations is not None and option(innovations, "innovations", INNOVATIONS) == "empirical"
    )


def check_tail_size(dates: int, alpha: float) -> None:
    """Refuse a quantile that lies beyond a sample, and warn of one that rests on a few dates."""
    if alpha * (dates + 1) < 1:
        raise ValueError(
            f"an empirical quantile at alpha={alpha:g} needs {np.ceil(1 / alpha - 1):,.0f} dates, "
            f"and the estimates saw {dates:,}: raise alpha, or use the model's law"
        )
    if alpha * (dates + 1) < _FEW_IN_TAIL:
        warn(
            SmallSampleWarning(
                f"the empirical tail at alpha={alpha:g} holds only {int(alpha * (dates + 1))} of "
                f"the {dates:,} dates, so its VaR and expected shortfall are very uncertain"
            )
        )


def sample_tail(history: Floats, alpha: float) -> Floats:
    """Give each column's quantile, and its mean below that, as the two columns of a row.

    A new value falls below the k-th of n with probability k/(n + 1), which Weibull's rule uses.
    """
    quantiles = np.quantile(history, alpha, axis=0, method="weibull")
    beyond = (history - quantiles).clip(max=0).mean(axis=0) / alpha
    return np.column_stack([quantiles, quantiles + beyond])


def empirical_tail(filtered: FilteredSample, weights: Floats, alpha: float) -> Floats:
    """Give `sample_tail` of each row's portfolio, whose residuals are over their own deviations."""
    portfolios, places = np.unique(weights, axis=0, return_inverse=True)
    held = np.flatnonzero(portfolios.any(axis=0)).tolist() or [0]
    parts = np.split(portfolios[:, held], range(0, len(portfolios), _PORTFOLIOS_AT_ONCE)[1:])
    tails = [sample_tail(_standardised(filtered, part.T, held), alpha) for part in parts]
    return np.vstack(tails)[places.ravel()]


def resampled(filtered: FilteredSample, count: int, rng: np.random.Generator) -> Floats:
    """Draw whole dates of the sample's uncorrelated shocks, restated to have unit second moments.

    With many series, the errors of P_t inflate those shocks, and so would inflate the paths.
    """
    draws = decorrelated(filtered)
    if len(draws) >= 2 * draws.shape[1]:
        values, vectors = np.linalg.eigh(draws.T @ draws / len(draws))
        draws = draws @ (vectors / np.sqrt(values)) @ vectors.T
    else:  # there are too few dates to mend their products too
        draws /= np.sqrt(np.mean(draws**2, axis=0))
    return np.asarray(draws[rng.integers(len(draws), size=count)])


def decorrelated(filtered: FilteredSample) -> Floats:
    """Give the draws from which a simulation would have made the sample's own shocks."""
    shocks, every = filtered.source.shocks.z, range(filtered.returns.series)
    draws = np.empty((filtered.estimated, len(every)))
    for rows, P in _estimated_blocks(filtered, every):
        if len(every) > _MOST_SERIES_STACKED:
            pairs = zip(cholesky(P), shocks[rows], strict=True)
            draws[rows] = [scipy.linalg.solve_triangular(L, z, lower=True) for L, z in pairs]
        else:
            draws[rows] = np.linalg.solve(cholesky(P), shocks[rows, :, None])[:, :, 0]
    return draws


def _standardised(filtered: FilteredSample, weights: Floats, held: list[int]) -> Floats:
    """Give the residuals of the portfolios in the columns of `weights`, over their deviations."""
    source, variances = filtered.source, np.empty((filtered.estimated, weights.shape[1]))
    for rows, P in _estimated_blocks(filtered, held):
        exposures = np.sqrt(source.h[rows, held])[:, :, None] * weights
        variances[rows] = np.sum(exposures * (source.law.correlations(P, held) @ exposures), axis=1)
    residuals = source.data.values[: filtered.estimated, held] @ weights
    return np.asarray(residuals / np.sqrt(np.where(variances > 0, variances, np.inf)))


def _estimated_blocks(
    filtered: FilteredSample, series: Sequence[int]
) -> Iterator[tuple[slice, Floats]]:
    for rows, P in filtered.source.correlation_blocks(series):
        if (left := filtered.estimated - rows.start) <= 0:
            return
        yield slice(rows.start, rows.start + min(left, len(P))), P[:left]
