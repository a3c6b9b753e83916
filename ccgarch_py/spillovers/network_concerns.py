"""Signs in the data, and in a network's statistics, that its links cannot be taken as they are."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations, listed
from ccgarch_py.exceptions import (
    CcgarchWarning,
    ConvergenceWarning,
    FalseLinksWarning,
    SmallSampleWarning,
)

_ENOUGH_ROWS = 1000
# In a sparse network most statistics are standard normal. Links cannot widen their lower half.
_SHIFTED, _WIDENED, _FEWEST_TO_JUDGE = 0.2, 1.2, 12
# Fewer series measure what they share too roughly to take all of it out.
_FEWEST_TO_MEASURE_A_FACTOR = 10
# The chance of a needless warning of closing hours, or of a hub.
_HOURS_LEVEL, _HUB_LEVEL = 0.001, 0.01
# Stocks of one exchange seldom lead each other by these correlations. Late news is rarely negative.
_LEAST_LEAD, _LEAST_NEGATIVE_LEAD = 0.12, 0.2
# A pair leans towards a link below this p-value. A hub has this share of such pairs, and this many.
_LEANING, _HUB_SHARE, _FEWEST_SPOKES = 0.1, 0.25, 5


def concerns(
    data: Observations, statistics: Floats, found: np.ndarray, controlled: bool
) -> list[CcgarchWarning]:
    """List the warnings for these residuals, their statistics and the mask of links found."""
    listing = [*_untested(data, statistics), *_closing_hours(data)]
    if data.nobs < _ENOUGH_ROWS:
        listing.append(
            SmallSampleWarning(
                f"{data.nobs} dates reveal only very strong links, and below {_ENOUGH_ROWS:,} the "
                "share of false ones may exceed fdr."
            )
        )
    if found.any() and controlled and data.series < _FEWEST_TO_MEASURE_A_FACTOR:
        listing.append(
            FalseLinksWarning(
                f"{data.series} series measure their shared volatility only roughly, so more links "
                "than fdr allows may be its echoes. Add series, or rely on the robust links."
            )
        )
    if data.series >= _FEWEST_TO_JUDGE:
        listing += _unlike_chance(statistics, controlled)
    # Each of those causes makes hubs of its own.
    if not any(isinstance(x, FalseLinksWarning) for x in listing):
        listing += _hub(data, statistics)
    return listing


def _untested(data: Observations, statistics: Floats) -> Iterator[CcgarchWarning]:
    names = [data.name_of(i) for i in np.flatnonzero(np.isnan(statistics).sum(axis=1) > 1)]
    if np.isnan(statistics).all():
        raise ValueError(f"no variance could be fitted to {listed(names)}: look for stale prices")
    if names:
        yield ConvergenceWarning(
            f"The variance of {listed(names)} could not be fitted, so links into it are "
            "untested (NaN). The other tests stand. Look for outliers and stale prices."
        )


def _closing_hours(data: Observations) -> Iterator[CcgarchWarning]:
    """Look for a return that foretells another series' next one, and not the other way round."""
    ranks = scipy.stats.zscore(scipy.stats.rankdata(data.values, axis=0))
    follows = ranks[1:].T @ ranks[:-1] / data.nobs
    # Volatility that clusters widens the correlations' errors.
    errors = np.sqrt((ranks[1:] ** 2).T @ ranks[:-1] ** 2) / data.nobs
    critical = -scipy.special.ndtri(_HOURS_LEVEL / (2 * data.series * (data.series - 1)))
    leads = np.abs(follows) - np.abs(follows.T)
    large = leads > np.where(follows > 0, _LEAST_LEAD, _LEAST_NEGATIVE_LEAD)
    leads *= large & (np.abs(follows) > critical * errors)
    if leads.any():
        late, early = divmod(int(leads.argmax()), data.series)
        yield FalseLinksWarning(
            f"The returns of {data.name_of(early)} foretell the next of {data.name_of(late)} (rank "
            f"correlation {follows[late, early]:.2f}), as when markets close at different hours. "
            "News that is recorded a date later passes for a link: take it out with mean='var'."
        )


def _hub(data: Observations, statistics: Floats) -> Iterator[CcgarchWarning]:
    leaning, others = np.sum(scipy.special.ndtr(-statistics) < _LEANING, axis=0), data.series - 1
    hub, count = int(leaning.argmax()), int(leaning.max())
    chance = data.series * scipy.special.bdtrc(count - 1, others, _LEANING)
    if count >= max(_HUB_SHARE * others, _FEWEST_SPOKES) and chance < _HUB_LEVEL:
        yield FalseLinksWarning(
            f"{count} of the {others} other series lean towards a link from {data.name_of(hub)}. "
            "Many links of such a hub are missed, and series that move with it may be reported in "
            "its place, so more links than fdr allows may be false."
        )


def _unlike_chance(statistics: Floats, controlled: bool) -> Iterator[CcgarchWarning]:
    low, median = np.nanquantile(statistics, [scipy.special.ndtr(-1), 0.5])
    noise = 3 / len(statistics)  # two standard errors of either quantile
    if median > _SHIFTED + noise and not controlled:
        yield FalseLinksWarning(
            f"Most pairs lean towards a link (the median statistic is {median:.2f}), as when "
            "the series share a volatility factor. The links may then be its echoes: compare "
            "with common_factor=True."
        )
    if median - low > _WIDENED + noise:
        yield FalseLinksWarning(
            f"The statistics spread {median - low:.2f} times as widely as chance would have "
            "them, as when volatility has breaks. More links than fdr allows may be false: "
            "see which of them hold in each half of the sample."
        )
