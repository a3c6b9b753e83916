"""A volatility that all series share: how to control for it, and whether the data have one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import scipy

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.parts.variance.link_equations import LinkModel, lagged, unit_mean, unit_mean_square

# With two series, what they share cannot be told from links in both directions.
_FEWEST_FOR_CHANNELS = 3
# The mean square leaves fewer series no way to tell a link from the factor.
FEWEST_FOR_MEAN_SQUARE = 5
_RECENT_MEMORY = 0.94
# A date on which no price moved counts as this calm, since its logarithm is taken.
_CALMEST = 0.01
# What a channel's median statistic must pass, alone and beside each series' best sender. Both rise
# by _NOISE over the number of series. Without a factor, a few simulated samples in a hundred pass.
_ALONE, _BESIDE_A_SENDER, _NOISE = 1.65, 0.5, 3
# The statistic from which a series' best sender is taken as its source.
_LIKELY_SENDER = 2


def with_mean_square(model: LinkModel) -> LinkModel:
    """Give every equation the mean of all the series' squares."""
    return replace(model, common=lagged(np.mean(model.eps**2, axis=1, keepdims=True)))


def with_channels(model: LinkModel) -> LinkModel:
    """Give every equation two channels, and test links in residuals over their recent volatility.

    A shared volatility multiplies the variances, which regressors alone cannot follow.
    """
    if model.eps.shape[1] < _FEWEST_FOR_CHANNELS:
        return model
    channels = _channels(model.eps)
    squares = lagged(np.mean(np.minimum(model.eps**2, _core.largest_square), axis=1))
    logs = np.log(_CALMEST + (squares + channels[:, 0]) / 2)
    eps = unit_mean_square(model.eps * np.exp(-_recent(logs - logs.mean()) / 2)[:, None])
    return replace(model, common=channels, deflated=LinkModel(eps, model.leverage, _channels(eps)))


def controlled_if_shared(plain: LinkModel) -> LinkModel:
    """Add the channels if one of them raises most variances, and no single sender explains that."""
    n, controlled = plain.eps.shape[1], with_channels(plain)
    if not controlled.controlled:
        return plain
    channels, noise = controlled.common, _NOISE / n
    own = replace(plain, leverage=True)  # or a series' own falls would pass for the market's
    raising = _median([own.statistics(i, [], channels) for i in range(n)]) > _ALONE + noise
    if not raising.any():
        return plain
    squares = own.squares(range(n))
    beside = [own.statistics(i, _best_sender(own, i, squares), channels) for i in range(n)]
    unexplained = _median(beside) > _BESIDE_A_SENDER + noise
    return controlled if np.any(raising & unexplained) else plain


def _channels(eps: Floats) -> Floats:
    """Give the date before's dispersion of the series around the market, and mean square of falls.

    The dispersion averages N nearly independent terms, where the mean square is mostly the
    market's one. So it measures a shared volatility better, and resembles any one sender less.
    """
    cap = _core.largest_square
    variances = 1 + _recent(np.minimum(eps**2, cap) - 1)
    capped = np.sign(eps) * np.sqrt(np.minimum(eps**2, cap * variances.clip(min=0)))
    market = np.linalg.eigh(capped.T @ capped)[1][:, -1]
    own = unit_mean_square(capped - np.outer(capped @ market, market))
    dispersion, falls = np.mean(np.abs(own), axis=1) ** 2, np.mean(capped.clip(max=0) ** 2, axis=1)
    return lagged(unit_mean(np.column_stack([dispersion, falls])))


def _recent(values: Floats) -> Floats:
    memory = _RECENT_MEMORY
    return np.asarray(scipy.signal.lfilter([1 - memory], [1, -memory], values, axis=0))


def _best_sender(model: LinkModel, to: int, squares: Floats) -> list[int]:
    statistics = np.nan_to_num(model.statistics(to, [], squares))
    statistics[to] = 0
    return [int(statistics.argmax())] if statistics.max() > _LIKELY_SENDER else []


def _median(statistics: list[Floats]) -> Floats:
    """Count an equation that cannot be fitted as no evidence."""
    return np.asarray(np.median(np.nan_to_num(statistics), axis=0))
