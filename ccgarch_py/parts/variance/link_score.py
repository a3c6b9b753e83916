"""The one-sided score test of a link, which is valid although its null lies on a bound."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import scipy

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.layout import FALL, RISE, SQUARE, VARIANCE, VarianceLayout


def link_statistics(
    layout: VarianceLayout,
    eps: Floats,
    h: Floats,
    target: int,
    sources: list[int],
    further: Sequence[Floats] = (),
) -> Floats:
    """Test each source's ε² in the target's equation, less all the terms of those sources.

    Other series' variances enter as they were fitted, and so do any `further` regressors, which
    must not be negative. NaN means that the search failed.
    """
    level = np.mean(eps**2, axis=0)
    squares = eps**2 / level
    values = {
        SQUARE: squares,
        VARIANCE: h / level,
        FALL: squares * (eps < 0),
        RISE: squares * (eps > 0),
    }
    own, others = [], []
    for kind, lag, series in layout.regressors_of(target):
        if series == target and kind != VARIANCE:
            own.append(_lagged(values[kind][:, series], lag))
        elif series != target and series not in sources:
            others.append(_lagged(values[kind][:, series], lag))
    regressors = np.column_stack(
        [np.ones(len(eps)), *own, *others, *(x / x.mean() for x in further)]
    )
    candidates = np.column_stack([_lagged(squares[:, j], 1) for j in sources])
    scaled = eps[:, target] / np.sqrt(level[target])
    return _core.link_statistics(scaled, regressors, len(own), layout.p, candidates)


def simes(statistics: Floats) -> float:
    """Combine one-sided normal statistics into one p-value: Simes (1986)."""
    # The smallest of Benjamini and Hochberg's adjusted p-values is Simes'.
    return float(scipy.stats.false_discovery_control(scipy.special.ndtr(-statistics)).min())


def _lagged(values: Floats, lag: int) -> Floats:
    return np.concatenate([np.full(lag, values.mean()), values[:-lag]])
