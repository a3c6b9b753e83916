"""Estimating Engle and Kroner's (1995) BEKK."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.screening import require_size
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.outcome import outcome_of
from ccgarch_py.inference.optimization.given import GivenParameters
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.models.bekk.fit import BekkFit
from ccgarch_py.models.bekk.layout import BekkLayout
from ccgarch_py.models.bekk.recursion import BekkRecursion
from ccgarch_py.models.bekk.search import BekkLikelihood, search_bekk
from ccgarch_py.models.bekk.stationarity import explosive_series, persistence
from ccgarch_py.models.bekk.status import BekkStatus
from ccgarch_py.models.request import FitRequest
from ccgarch_py.models.stages.assembly import (
    finish_parameters,
)
from ccgarch_py.models.stages.second_stage import (
    checked_tail,
)
from ccgarch_py.models.stages.vector import prepare_vector
from ccgarch_py.parts.laws.elliptical import EllipticalLaw
from ccgarch_py.parts.variance.estimation.prepared import (
    ROWS_PER_PARAMETER,
)

if TYPE_CHECKING:
    from ccgarch_py.models.model import Model

# A search's time grows as N⁶ or faster in the full form, and about as N⁴ in the others.
_MOST_SERIES_IN_FULL, _MOST_SERIES = 12, 60
# Below this share of what a series does not have in common with earlier ones, C_ii counts as zero.
_LEAST_ROOT = 3e-4


def fit_bekk(model: Model, request: FitRequest) -> BekkFit:
    """Estimate the matrices, or take those that are given."""
    layout = BekkLayout(request.data.series, model.form, model.leverage)
    _check_size(request.data, layout, request.threads, request.fixed is None)
    prepared = prepare_vector(model.replace(leverage=False), request)
    likelihood = BekkLikelihood(prepared.eps, layout, prepared.student)
    units, held = layout.units(prepared.scale), False
    if params := request.fixed:
        eta = [checked_tail(params)] if prepared.student else []
        point = np.append(params.take(layout.labels) / units, eta)
        found, values = Minimum(point, likelihood.objective(point), True, 0, 0), np.empty(0)
        if not np.isfinite(found.value):
            raise ValueError("params gives a covariance matrix that is not positive definite")
    else:
        _require_rows(prepared.data, layout, f"{request.purpose}, after the mean's lags,")
        start = _starting_theta(request.start, layout)
        found, values = search_bekk(
            likelihood, model.starts, None if start is None else start / units
        )
        if held := model.stationary and persistence(layout.unpack(found.point)) >= 1:
            found = likelihood.stationary(found)
    finish_parameters(request, prepared.student)

    eps, scale, matrices = prepared.eps, prepared.scale, layout.unpack(found.point)
    products, covariance, bound = eps.T @ eps / len(eps), None, []
    slopes = np.append(units, [1] * prepared.student)
    if request.with_errors:
        covariance = likelihood.covariance(found.point)
        bound = _restate_for_root(covariance, layout, matrices[0], products)
        covariance *= np.outer(slopes, slopes)
    if layout.form != "full" and not request.fixed:
        at_limit = (layout.cells[0] == 2) & (np.abs(found.point[: layout.size]) > 1 - 1e-6)
        bound += [layout.labels[p] for p in np.flatnonzero(at_limit)]
    rescaling, point = len(eps) * float(np.log(scale).sum()), found.point * slopes
    status = BekkStatus(
        found.converged,
        persistence(matrices),
        on_bound=tuple(bound),
        explosive=tuple(prepared.data.label_of(i) for i in explosive_series(matrices)),
        held_stationary=held,
        given=request.fixed is not None,
        maxima=tuple((-values - rescaling).tolist()),
    )
    theta, tail = np.split(point.copy(), [layout.size])
    first = products * np.outer(scale, scale)
    recursion = BekkRecursion(prepared.mean, layout, theta, scale**2, first)
    law, loglik = EllipticalLaw(*(1 / tail).tolist()), -found.value - rescaling
    outcome = outcome_of(
        layout.labels,
        point,
        covariance,
        status,
        loglik,
        prepared.student,
        prepared.mean.params.size,
    )
    return BekkFit(model, FilteredSample.of(prepared.returns, recursion, recursion, law), outcome)


def _starting_theta(start: GivenParameters | None, layout: BekkLayout) -> Floats | None:
    """Read the user's start. What a simpler form lacks starts at 0."""
    if start is None:
        return None
    theta = start.find(layout.labels)
    return None if np.isnan(theta[layout.cells[0] == 0]).any() else np.nan_to_num(theta)


def _check_size(data: Observations, layout: BekkLayout, threads: int, searched: bool) -> None:
    n, size = data.series, layout.size
    require_size(data, n + 2, 2, "bekk_estimation")
    if not searched:
        return
    if n > (most := _MOST_SERIES_IN_FULL if layout.form == "full" else _MOST_SERIES):
        instead = "dcc_estimation"
        if layout.form == "full":
            instead = f"form='diagonal' (up to {_MOST_SERIES} series) or {instead}"
        raise ValueError(
            f"a {layout.form} BEKK of {n} series has {size:,} parameters, too many to estimate: it "
            f"takes at most {most} series. Use {instead}, and spillover_network to find who moves "
            "whom"
        )
    _require_rows(data, layout, f"a {layout.form} BEKK of {n} series")
    # The scalar form is differentiated as a diagonal one.
    each_thread = 5 * data.nobs * (size + 3 * n) + 8 * size**2
    check_memory(
        min(threads, 4) * each_thread, "bekk_estimation", "use fewer series, dates or n_jobs"
    )


def _require_rows(data: Observations, layout: BekkLayout, purpose: str) -> None:
    require_size(data, ROWS_PER_PARAMETER * layout.size // layout.series, 2, purpose)


def _restate_for_root(
    covariance: Floats, layout: BekkLayout, C: Floats, products: Floats
) -> list[str]:
    """Turn the rows and columns of CC' into those of C, and name the entries of C on a bound.

    From its first zero on the diagonal on, C is no smooth function of CC', and gets NaN.
    """
    matrices, _, columns = layout.cells
    zero = C.diagonal() < _LEAST_ROOT * np.linalg.cholesky(products).diagonal()
    is_smooth = (matrices == 0) & (np.cumsum(zero)[columns] == 0)
    if count := int(is_smooth.sum()):
        slopes = layout.root_slopes(C)[:count, :count]
        for side in covariance, covariance.T:
            side[:count] = scipy.linalg.solve_triangular(
                slopes, side[:count], lower=True, check_finite=False
            )
    bound = np.flatnonzero((matrices == 0) & ~is_smooth)
    covariance[bound] = covariance[:, bound] = np.nan
    return [layout.labels[p] for p in bound]
