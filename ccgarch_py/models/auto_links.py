"""The links of `spillovers="auto"`: chosen in the sample, or read from given parameters."""

from __future__ import annotations

import numpy as np

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.exceptions import collected_warnings
from ccgarch_py.inference.layout import entry_label
from ccgarch_py.models.garch.equation import GarchEquation
from ccgarch_py.models.link_evidence import (
    FEWEST_ROWS_FOR_EVIDENCE,
    HALF_LEVEL,
    ROBUST_RATE,
    link_evidence,
)
from ccgarch_py.models.options import ModelOptions
from ccgarch_py.models.request import FitRequest
from ccgarch_py.models.stages.equation_by_equation import margins_of
from ccgarch_py.models.stages.separate import short_names
from ccgarch_py.parts.univariate.links import CHANNELS
from ccgarch_py.parts.univariate.volatility import VARIANCES
from ccgarch_py.parts.variance.estimation.prepared import ROWS_PER_PARAMETER, VectorOptions, prepare
from ccgarch_py.parts.variance.link_equations import LinkModel
from ccgarch_py.parts.variance.link_selection import link_tests
from ccgarch_py.parts.variance.shared_volatility import controlled_if_shared

# A link with at most this adjusted p-value need only hold in the later half of the sample.
_CLEAR_RATE = 0.01


def auto_links(model: ModelOptions, request: FitRequest) -> np.ndarray:
    """Give a mask whose row receives."""
    if request.fixed:
        return _among_labels(model, request, request.fixed.labels)
    data = request.data
    receivers = {
        i: margin
        for i, margin in enumerate(request.margins or margins_of(model, request))
        if isinstance(margin, GarchEquation) and VARIANCES[margin.variance].linear
    }
    if not receivers:
        raise ValueError(
            "spillovers='auto' finds no margin that can take a link: one that is fitted already, "
            "or is not linear in squared returns, takes none. Give margins the 'variance' 'gjr'"
        )
    if data.nobs < FEWEST_ROWS_FOR_EVIDENCE:
        return np.zeros((data.series, data.series), bool)
    options = VectorOptions(mean=model.mean, lags=model.lags)
    with collected_warnings():  # the fit gives the same ones
        rules = {"full_rank": False, "of_factor": request.of_factor}
        eps = prepare(data, options, request.purpose, series=2, **rules).eps
    most = np.zeros(data.series, np.intp)
    for i, margin in receivers.items():
        spare = (len(eps) - margin.ar) // ROWS_PER_PARAMETER - len(margin.labels) - len(CHANNELS)
        # The market is the sum of the other series, so links from all of them would repeat it.
        most[i] = min(spare // max(margin.order[1], 1), data.series - 1 - model.common_factor)
    return _links_to_forecast_with(eps, most)


def _links_to_forecast_with(eps: Floats, most: Indices) -> np.ndarray:
    """Choose the links that are robust, or very clear and still there in the later half.

    A false or faded link harms a forecast more than a weak true one helps it, so this asks more
    than the network does. Each series keeps no more than its `most` strongest sources.
    """
    model = controlled_if_shared(LinkModel.plain(eps, leverage=True))
    statistics, adjusted = link_tests(model)
    evidence = link_evidence(model, adjusted, ROBUST_RATE)
    chosen = evidence.robust | ((adjusted <= _CLEAR_RATE) & (evidence.second_half <= HALF_LEVEL))
    ranks = np.where(chosen, -statistics, np.inf).argsort(axis=1).argsort(axis=1)
    return chosen & (ranks < most[:, None])


def _among_labels(model: ModelOptions, request: FitRequest, labels: list[str]) -> np.ndarray:
    if not labels:
        raise ValueError("with spillovers='auto', params needs its labels, which name the links")
    names, n, given = short_names(request.data), request.data.series, set(labels)

    def label(i: int, j: int) -> str:
        if model._has_separate_margins:
            return f"{names[i]} from {names[j]}"
        return entry_label("A", i, j, n)

    return np.array([[label(i, j) in given for j in range(n)] for i in range(n)])
