"""A choice of mean, margins, correlations and law, which can be fitted to any sample."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

import pandas as pd

from ccgarch_py.data.observations import Data, Observations, listed, observe
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.data.tables import as_pandas
from ccgarch_py.fits.fit import Fit
from ccgarch_py.inference.execution.threads import core_threads
from ccgarch_py.inference.optimization.given import GivenParameters
from ccgarch_py.models.auto_links import auto_links
from ccgarch_py.models.bekk.estimation import fit_bekk
from ccgarch_py.models.ccc.estimation import fit_ccc
from ccgarch_py.models.dcc.estimation import fit_dcc
from ccgarch_py.models.factor.estimation import fit_factor
from ccgarch_py.models.filtering import check_unit, require_same_order
from ccgarch_py.models.options import TRANSITIONS, TWO_STEP, ModelOptions, check_options
from ccgarch_py.models.request import FitRequest
from ccgarch_py.models.stages.one_series import fit_one_series
from ccgarch_py.models.stcc.estimation import fit_stcc
from ccgarch_py.parts.means.regressors import on_shared_dates

_FAMILIES = {"ccc": fit_ccc, "stcc": fit_stcc, "dstcc": fit_stcc, "bekk": fit_bekk}


@stored("model")
class Model(ModelOptions):
    """A model of returns: mean × margins × correlations × law. It is frozen, and holds no data.

    Models compare equal when their options do, and each option is an attribute.

    Parameters
    ----------
    correlations : {"dcc", "cdcc", "adcc", "constant", "ccc", "stcc", "dstcc", "bekk"}
        The first four are fitted in two steps, as by `dcc_estimation`. The others estimate all
        their parameters jointly, unless the series have `margins`, `common_factor` or `long_run`.
    mean : {"constant", "zero", "var"}
        The mean, taken out first by least squares. With `margins` a constant is theirs to
        estimate, and a "var" of `lags` lags comes before them.
    margins : dict or list, optional
        Options of `garch_estimation` for every series, or a list or dict with options for each.
        `variance`, `ar`, `ma` and `in_mean` may also be given directly.
    spillovers : "all", "arch", "auto", Network, list of (from, to) pairs or mask, optional
        "all" is the extended model, and "arch" all of its A. "auto" chooses links in each sample.
    common_factor, long_run : bool
        Let every variance follow the other series' squares, and a slow average of its own.
    factors : {0, 1}
        Take a market factor out of the series, and fit the rest of the model to the residuals and
        the factor. It is each date's trimmed mean, unless `fit` is given one.
    stationary : bool
        Keep the variances' persistence below 1.
    **options
        `lags`, `order`, `leverage`, `negative_spillover`, `dist`, `copula`, `likelihood`, `pairs`
        and `shrinkage` are as in `dcc_estimation`, and `form` and `starts` as in `bekk_estimation`.

    Examples
    --------
    >>> model = cc.Model("dcc", margins={"variance": "gjr", "dist": "t"}, dist="t")
    >>> fit = model.fit(returns)
    >>> fit.model == model
    True
    >>> model.replace(correlations="adcc", margins=None)
    Model('adcc', dist='t')
    """

    def __init__(self, correlations: str = "dcc", **options: Any) -> None:
        super().__init__(**check_options(correlations, options))

    def fit(
        self,
        dvar: Data,
        *,
        exog: Data | None = None,
        variance_exog: Data | None = None,
        tr_var: Any = None,
        factor: Data | None = None,
        target: Data | None = None,
        start: Any = None,
        n_jobs: int | None = None,
    ) -> Fit:
        """Estimate the parameters, with robust standard errors.

        Parameters
        ----------
        dvar : array_like
            Returns, T×N, in any unit.
        exog, variance_exog : array_like, optional
            Regressors of every margin's mean and variance, as in `garch_estimation`.
        tr_var : array_like or "time", optional
            The transition variable of an "stcc". A "dstcc" takes a pair of them, or a dict of
            "tr_var1" and "tr_var2".
        factor : array_like, optional
            With ``factors=1``, the factor's own returns, such as those of an index.
        target : array_like, optional
            A correlation or covariance matrix, to which a DCC reverts instead of the sample's. With
            a weight as `shrinkage`, the sample's is shrunk towards it.
        start : Fit, Series, dict or array_like, optional
            An earlier fit or its `params`, tried besides the estimator's own starts. By label, it
            may come from a simpler model.
        n_jobs : int, optional
            Threads; -1 for every core. The results do not depend on it.

        Returns
        -------
        Fit
            A `GarchFit` for one series, and otherwise the fit of the model's family.
        """
        request = self._request(
            observe(dvar, "dvar"), "Model.fit", exog, variance_exog, tr_var, factor
        )
        return self._estimate(replace(request, target=target), start, n_jobs)

    def filter(
        self,
        dvar: Data,
        params: Any,
        *,
        exog: Data | None = None,
        variance_exog: Data | None = None,
        tr_var: Any = None,
        factor: Data | None = None,
        target: Data | None = None,
    ) -> Fit:
        """Run the model at given parameters, with no search and no standard errors.

        What `params` does not hold comes from `dvar`: a least-squares mean, the correlations'
        target and the values before the first date. `Fit.apply` keeps those of a fit instead.

        Parameters
        ----------
        dvar, exog, variance_exog, tr_var, factor, target
            As in `fit`.
        params : Series, dict, array_like or Fit
            Every parameter, by label or in the order of a fit's `params`.

        Returns
        -------
        Fit

        Examples
        --------
        >>> model = cc.Model("dcc", mean="zero")
        >>> round(model.filter(returns, model.fit(returns).params).loglik, 2)
        -7944.14
        """
        request = self._request(
            observe(dvar, "dvar"), "Model.filter", exog, variance_exog, tr_var, factor
        )
        fixed = GivenParameters(params, "params")
        require_same_order(request.data, params)
        fit: Fit = self._estimate(replace(request, fixed=fixed, target=target, with_errors=False))
        check_unit(fit, params)
        return fit

    def replace(self, **options: Any) -> Self:
        """Give a copy with some options changed, which may include `correlations`."""
        kept = self._chosen
        if "model" in options and self.spillovers == "all":
            del kept["spillovers"]
        return type(self)(**kept | options)

    def __repr__(self) -> str:
        chosen = [f"{name}={x!r}" for name, x in self._chosen.items() if name != "correlations"]
        return f"Model({', '.join([repr(self.correlations), *chosen])})"

    def _request(
        self,
        returns: Observations,
        purpose: str,
        exog: object,
        variance_exog: object,
        tr_var: object,
        factor: object = None,
    ) -> FitRequest:
        data = on_shared_dates(returns, exog=exog, variance_exog=variance_exog, factor=factor)
        takes_one = self.correlations in TRANSITIONS and data.series > 1
        if (tr_var is not None) != takes_one:
            verb = "needs a" if takes_one else "takes no"
            raise ValueError(f"{self!r:.80} of {data.series} series {verb} tr_var")
        tr_vars = two_variables(tr_var) if takes_one and self.correlations == "dstcc" else None
        return FitRequest(data, purpose, tr_vars or {"tr_var": tr_var}, exog, variance_exog, factor)

    def _estimate(self, request: FitRequest, start: Any = None, n_jobs: object = None) -> Any:
        """Fit the model, for every public way of asking."""
        self._refuse_unused(request)
        if self.factors:
            return fit_factor(self, request, start, n_jobs)
        given = None if start is None else GivenParameters(start, "start")
        family: Any = _FAMILIES.get(self.correlations, fit_dcc)
        if request.data.series == 1:
            family = fit_one_series
        elif self.dist not in ("normal", "t"):
            remedy = f": give margins={{'dist': {self.dist!r}}} and copula=True"
            raise ValueError(
                f"dist must be one of 'normal' and 't' for several series, got {self.dist!r}"
                + ("" if self.correlations == "bekk" else remedy)
            )
        elif self.correlations == "ccc" and self._has_separate_margins:
            family = fit_dcc
        with core_threads(n_jobs) as threads:
            request = replace(request, start=given, threads=threads)
            if self.spillovers != "auto" or request.data.series == 1:
                return family(self, request)
            fit = family(self.replace(spillovers=auto_links(self, request)), request)
        return type(fit)(self, fit._filtered, fit._outcome, fit._details)

    def _refuse_unused(self, request: FitRequest) -> None:
        if request.factor is not None and not self.factors:
            raise ValueError("factor holds the returns of a factor model's factor: pass factors=1")
        if request.target is not None and (
            self.correlations not in TWO_STEP or request.data.series == 1
        ):
            raise ValueError(f"target belongs to {listed(map(repr, TWO_STEP))} of several series")


def two_variables(tr_var: object) -> dict[str, object]:
    """Name the two transition variables of a "dstcc"."""
    names, both = ["tr_var1", "tr_var2"], as_pandas(tr_var, "tr_var")
    if isinstance(both, Mapping | pd.DataFrame) and set(both) == set(names):
        return {name: both[name] for name in names}
    if isinstance(both, list | tuple) and len(both) == 2:
        return dict(zip(names, both, strict=True))
    raise ValueError(
        "with two transition variables, tr_var must be a pair, or a dict of 'tr_var1' and 'tr_var2'"
    )
