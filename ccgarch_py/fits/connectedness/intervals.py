"""Bootstrap intervals for what is read off a connectedness table."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.fits.connectedness import measures


class _Measure(NamedTuple):
    of: Callable[[Floats], Floats]
    lowest: float
    highest: float


MEASURES = {
    "total": _Measure(measures.total, 0, 100),
    "to_others": _Measure(measures.to_others, 0, np.inf),
    "from_others": _Measure(measures.from_others, 0, 100),
    "net": _Measure(measures.net, -100, np.inf),
    "table": _Measure(np.asarray, 0, 100),
    "pairwise": _Measure(measures.pairwise, -100, 100),
}


def interval(name: str, table: Floats, draws: Floats, alpha: float) -> Floats:
    """Give a measure's lower and upper ends, along the first axis.

    Shares are sums of squares, so noise raises them: the estimate lies above the truth, and the
    draws as far above the estimate. Their percentiles are therefore moved by twice the bias.
    """
    measure = MEASURES[name]
    drawn = measure.of(draws)
    bias = drawn.mean(axis=0) - measure.of(table)
    ends = np.quantile(drawn, [alpha / 2, 1 - alpha / 2], axis=0, method="weibull") - 2 * bias
    return ends.clip(measure.lowest, measure.highest)
