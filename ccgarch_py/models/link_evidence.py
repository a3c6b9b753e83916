"""Whether a chosen link holds in each half of the sample, and whether it helps a forecast."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.parts.univariate.links import long_run_average
from ccgarch_py.parts.univariate.regression import Regression
from ccgarch_py.parts.variance.link_equations import FEWEST_ROWS_FOR_LINKS, LinkModel, lagged

# A robust link's largest adjusted p-value, and its largest p-value in each half.
ROBUST_RATE, HALF_LEVEL = 0.05, 0.1
FEWEST_ROWS_FOR_EVIDENCE = 2 * FEWEST_ROWS_FOR_LINKS
_TIE = 1e-3


class LinkEvidence(NamedTuple):
    """N×N matrices whose row receives. Their numbers are NaN where there is no link, or no fit."""

    first_half: Floats  # p-values
    second_half: Floats
    gain: Floats  # by how much the link lowers the receiver's QLIKE
    robust: np.ndarray


def link_evidence(model: LinkModel, adjusted: Floats, rate: float) -> LinkEvidence:
    """Judge each link whose adjusted p-value is within `rate`, given the receiver's others."""
    first, second, gain = _halves_and_gains(model, adjusted <= rate)
    robust = (adjusted <= ROBUST_RATE) & (np.maximum(first, second) <= HALF_LEVEL) & (gain > 0)
    return LinkEvidence(first, second, gain, robust)


def _halves_and_gains(model: LinkModel, links: np.ndarray) -> Floats:
    evidence = np.full((3, *links.shape), np.nan)
    if len(model.eps) < FEWEST_ROWS_FOR_EVIDENCE:
        return evidence
    middle = len(model.eps) // 2
    halves = model.tested.rows(slice(middle)), model.tested.rows(slice(middle, None))
    for to in np.flatnonzero(links.any(axis=1)).tolist():
        sources = np.flatnonzero(links[to]).tolist()
        loss = _later_loss(model, to, sources, middle)
        for source in sources:
            others = [j for j in sources if j != source]
            for pvalues, half in zip(evidence[:2], halves, strict=True):
                if not half.eps[:, source].any():
                    continue
                (statistic,) = half.statistics(to, others, half.squares([source]))
                pvalues[to, source] = scipy.special.ndtr(-statistic)
            gain = _later_loss(model, to, others, middle) - loss
            # A link estimated at zero gains nothing, whatever the searches' last digits say.
            evidence[2, to, source] = 0 if abs(gain) < _TIE else gain
    return evidence


def _later_loss(model: LinkModel, to: int, sources: list[int], middle: int) -> float:
    """Fit an equation on the rows before `middle`, and give its mean QLIKE on the others."""
    scale = np.sqrt(np.mean(model.eps[:middle, to] ** 2))
    if not scale > 0:
        return np.nan
    e = model.eps[:, to] / scale
    slow = lagged(1 + long_run_average(np.minimum(e**2, _core.largest_square) - 1))
    w = np.column_stack([np.ones(len(e)), slow, model.common, model.squares(sources)])
    variance = "gjr" if model.leverage else "garch"
    equation = Regression(e[:middle], w[:middle, :0], w[:middle], 0, 0, 1, 1, variance, "t")
    starts = []
    for arch, memory in (0.05, 0.9), (0.1, 0.6):
        start = equation.split(np.zeros(equation.size))
        start.intercepts[0], start.news[:], start.beta[:] = 1 - arch - memory, arch, memory
        start.shape[:] = equation.family.start
        starts.append(start.joined())
    found = equation.fit(np.array(starts))
    if not found.converged:
        return np.nan
    _, intercepts, news, (beta,), *_ = equation.split(found.point)
    pushes = w @ intercepts + lagged(e**2 * np.where(e < 0, news[-1], news[0]), news.mean())
    h = scipy.signal.lfilter([1], [1, -beta], pushes, zi=[beta])[0]
    return float(100 * np.mean((np.log(h) + e**2 / h)[middle:]))
