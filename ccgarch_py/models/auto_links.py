"""The links of `spillovers="auto"`: chosen in the sample, or read from given parameters."""

from __future__ import annotations

import numpy as np

from ccgarch_py.data.screening import require_size
from ccgarch_py.exceptions import collected_warnings
from ccgarch_py.inference.layout import entry_label
from ccgarch_py.models.garch.equation import GarchEquation
from ccgarch_py.models.options import ModelOptions
from ccgarch_py.models.request import FitRequest
from ccgarch_py.models.stages.equation_by_equation import margins_of
from ccgarch_py.models.stages.separate import short_names
from ccgarch_py.parts.univariate.volatility import VARIANCES
from ccgarch_py.parts.variance.estimation.prepared import VectorOptions, prepare
from ccgarch_py.parts.variance.link_selection import FEWEST_ROWS_FOR_LINKS, links_to_forecast_with


def auto_links(model: ModelOptions, request: FitRequest) -> np.ndarray:
    """Give a mask whose row receives."""
    if request.fixed:
        return _among_labels(model, request, request.fixed.labels)
    data = request.data
    require_size(data, FEWEST_ROWS_FOR_LINKS, 2, "spillovers='auto'")
    receives = [
        isinstance(margin, GarchEquation) and VARIANCES[margin.variance].linear
        for margin in request.margins or margins_of(model, request)
    ]
    if not any(receives):
        raise ValueError(
            "spillovers='auto' finds no margin that can take a link: one that is fitted already, "
            "or is not linear in squared returns, takes none. Give margins the 'variance' 'gjr'"
        )
    options = VectorOptions(mean=model.mean, lags=model.lags)
    with collected_warnings():  # the fit gives the same ones
        eps = prepare(data, options, request.purpose, series=2, full_rank=False).eps
    chosen = links_to_forecast_with(eps) & np.array(receives)[:, None]
    # With two series, the market is the other series.
    return chosen & (data.series > 2 or not model.common_factor)


def _among_labels(model: ModelOptions, request: FitRequest, labels: list[str]) -> np.ndarray:
    if not labels:
        raise ValueError("with spillovers='auto', params needs its labels, which name the links")
    names, n, given = short_names(request.data), request.data.series, set(labels)

    def label(i: int, j: int) -> str:
        if model._has_separate_margins:
            return f"{names[i]} from {names[j]}"
        return entry_label("A", i, j, n)

    return np.array([[label(i, j) in given for j in range(n)] for i in range(n)])
