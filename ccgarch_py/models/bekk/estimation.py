"""Estimating Engle and Kroner's (1995) BEKK."""

from __future__ import annotations

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats, option, switch, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, Observations, observe
from ccgarch_py.data.screening import require_size
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.outcome import Outcome
from ccgarch_py.inference.execution.threads import core_threads
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.models.bekk.fit import BekkFit
from ccgarch_py.models.bekk.layout import FORMS, BekkLayout
from ccgarch_py.models.bekk.recursion import BekkRecursion
from ccgarch_py.models.bekk.search import BekkLikelihood, search_bekk
from ccgarch_py.models.bekk.stationarity import explosive_series, persistence
from ccgarch_py.models.bekk.status import BekkStatus
from ccgarch_py.parts.laws.elliptical import TAIL_LABEL, TAIL_LIMITS, EllipticalLaw
from ccgarch_py.parts.variance.estimation.prepared import (
    ROWS_PER_PARAMETER,
    Equation,
    PreparedReturns,
    prepare,
)

# A search's time grows as N⁶ or faster in the full form, and about as N⁴ in the others.
_MOST_SERIES_IN_FULL, _MOST_SERIES = 12, 60
# Below this share of what a series does not have in common with earlier ones, C_ii counts as zero.
_LEAST_ROOT = 3e-4
_MOST_STARTS = 10_000


def bekk_estimation(
    dvar: Data,
    form: str = "full",
    *,
    leverage: bool = False,
    dist: str = "normal",
    mean: str = "zero",
    lags: int | str | None = None,
    starts: int | None = None,
    n_jobs: int | None = None,
) -> BekkFit:
    """Fit a BEKK(1,1) by quasi-maximum likelihood.

    The covariance matrix follows H_{t+1} = CC' + A·ε_t·ε_t'·A' + B·H_t·B'. Entry (i, j) of A and B
    runs from series j into series i, so R's BEKKs and most papers report the transposes.

    Parameters
    ----------
    dvar : array_like
        Returns, T×N, in any unit.
    form : {"full", "diagonal", "scalar"}
        Only "full", for up to 12 series, has spillovers. "scalar" makes A and B multiples of the
        identity.
    leverage : bool
        Add G·η_t·η_t'·G', where η holds the negative residuals and zeros for the others.
    dist : {"normal", "t"}
        "t" is the multivariate Student t, whose degrees of freedom "nu" are estimated too.
    mean : {"zero", "constant", "var"}
        A mean to take out first, by least squares.
    lags : int, "aic" or "bic", optional
        The order of the VAR, 1 by default. That many first rows serve only as lags.
    starts : int, optional
        How many starts to try, since the likelihood has many maxima. By default they go on until
        at least five agree, up to 32 for a small model and fewer for a large one.
    n_jobs : int, optional
        Threads, of which four can be used; -1 for every core. The results do not depend on it.

    Returns
    -------
    BekkFit
        A `Fit` whose `para_mat` holds the matrices, and `covariance` each date's H.

    Examples
    --------
    >>> fit = cc.bekk_estimation(returns[["DAX", "FTSE"]])
    >>> fit.para_mat.A.round(2)  # -0.13 runs from the FTSE into the DAX
    array([[ 0.32, -0.13],
           [-0.  ,  0.17]])
    """
    data = observe(dvar, "dvar")
    layout = BekkLayout(
        data.series, option(form, "form", FORMS[::-1]), switch(leverage, "leverage")
    )
    count = None if starts is None else whole_number(starts, "starts", least=1)
    if count and count > _MOST_STARTS:
        raise ValueError(f"starts may be at most {_MOST_STARTS:,}, got {count:,}: 100 is thorough")
    with core_threads(n_jobs) as threads:
        _check_size(data, layout, threads)
        prepared = prepare(
            data, Equation(mean=mean, lags=lags, dist=dist), "bekk_estimation", series=2
        )
        _require_rows(prepared.data, layout, "bekk_estimation, after the mean's lags,")
        likelihood = BekkLikelihood(prepared.eps, layout, prepared.student)
        found, values = search_bekk(likelihood, count)
        covariance = likelihood.covariance(found.point)
    return _conclude(prepared, layout, found, values, covariance)


def _check_size(data: Observations, layout: BekkLayout, threads: int) -> None:
    n, size = data.series, layout.size
    require_size(data, n + 2, 2, "bekk_estimation")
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


def _conclude(
    prepared: PreparedReturns,
    layout: BekkLayout,
    found: Minimum,
    values: Floats,
    covariance: Floats,
) -> BekkFit:
    """Restate the results in the user's unit, and warn of what is amiss."""
    eps, scale, matrices = prepared.eps, prepared.scale, layout.unpack(found.point)
    products = eps.T @ eps / len(eps)
    bound = _restate_for_root(covariance, layout, matrices[0], products)
    if layout.form != "full":
        at_limit = (layout.cells[0] == 2) & (np.abs(found.point[: layout.size]) > 1 - 1e-6)
        bound += [layout.labels[p] for p in np.flatnonzero(at_limit)]
    labels, slopes, law = layout.labels, layout.units(scale), EllipticalLaw()
    estimates = theta = found.point[: layout.size] * slopes
    if prepared.student:
        law = EllipticalLaw(1 / float(found.point[-1]))
        labels, estimates = (*labels, TAIL_LABEL), np.append(theta, law.df)
        slopes = np.append(slopes, -(law.df**2))
        bound += [TAIL_LABEL] if np.isclose(found.point[-1], TAIL_LIMITS, 1e-4).any() else []
    covariance *= np.outer(slopes, slopes)

    rescaling = len(eps) * float(np.log(scale).sum())
    unknown = [labels[p] for p in np.flatnonzero(np.isnan(covariance.diagonal()))]
    status = BekkStatus(
        found.converged,
        persistence(matrices),
        on_bound=tuple(bound),
        unidentified=tuple(label for label in unknown if label not in bound),
        explosive=tuple(prepared.data.label_of(i) for i in explosive_series(matrices)),
        maxima=tuple((-values - rescaling).tolist()),
    )
    status.announce()
    recursion = BekkRecursion(
        prepared.mean, layout, theta, scale**2, products * np.outer(scale, scale)
    )
    loglik = -found.value - rescaling
    outcome = Outcome(labels, estimates, covariance, status, loglik, prepared.mean.params.size)
    return BekkFit(FilteredSample.of(prepared.returns, recursion, recursion, law), outcome)


def _restate_for_root(
    covariance: Floats, layout: BekkLayout, C: Floats, products: Floats
) -> list[str]:
    """Turn the rows and columns of CC' into those of C, and name the entries of C on a bound.

    From its first zero on the diagonal on, C is no smooth function of CC', and gets NaN.
    """
    matrices, rows, columns = layout.cells
    zero = C.diagonal() < _LEAST_ROOT * np.linalg.cholesky(products).diagonal()
    is_smooth = (matrices == 0) & (np.cumsum(zero)[columns] == 0)
    i, j, count = rows[is_smooth], columns[is_smooth], int(is_smooth.sum())
    if count:
        # ∂(CC')_ij/∂C_kl, which is lower triangular in this order.
        slopes = (i[:, None] == i) * C[j[:, None], j] + (j[:, None] == i) * C[i[:, None], j]
        for side in covariance, covariance.T:
            side[:count] = scipy.linalg.solve_triangular(
                slopes, side[:count], lower=True, check_finite=False
            )
    bound = np.flatnonzero((matrices == 0) & ~is_smooth)
    covariance[bound] = covariance[:, bound] = np.nan
    return [layout.labels[p] for p in bound]
