"""Fitting an FDAR, and choosing its orders."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, option, switch, whole_number
from ccgarch_py.data.observations import Column, Data, Observations, observe_pair
from ccgarch_py.data.record import Record
from ccgarch_py.data.screening import screen_returns
from ccgarch_py.fits.univariate import UnivariateFit, regression_outcome
from ccgarch_py.inference.hypotheses.regression import quadratic_form, residuals
from ccgarch_py.inference.hypotheses.results import HypothesisTest, chi_squared_test
from ccgarch_py.models.fdar.equation import Orders, solve
from ccgarch_py.parts.univariate.regression import transformed
from ccgarch_py.spillovers.cross.cheung_ng import cheung_ng_test
from ccgarch_py.spillovers.cross.correlations import CrossCorrelationTest


class FdarFit(UnivariateFit, Record):
    """A fitted factor double autoregression of x on y.

    Results by date leave out the rows that serve only as lags. y has no model, so the fit does not
    forecast.

    Attributes
    ----------
    p, q : int
        The lags of x and of y.
    extended : bool
        Whether y enters at lag 0 too.
    """

    _components = ("out", "loglik", "h", "resid", "std_resid", "p", "q")

    def __init__(self, data: Observations, orders: Orders, zero: Collection[str] = ()) -> None:
        self._pair = data
        self.p, self.q, self.extended = orders.p, orders.q, orders.extended
        self._solution = solution = solve(data, orders, max(orders.p, orders.q), zero)
        model, found = solution.scaled.model, solution.found
        self._normal = _core.covariances(*_core.regression_derivatives(model, found.point))[0]
        meat = solution.score_variance(*solution.slopes(model.x, model.w))
        robust = transformed(
            self._normal @ meat @ self._normal, solution.scaled.jacobian(found.point)
        )
        self._outcome = outcome = regression_outcome(
            solution.scaled, found, solution.labels, robust
        )
        super().__init__(
            outcome.labels, outcome.values, outcome.covariance, len(model.y), outcome.status
        )

    @property
    def loglik(self) -> float:
        """The Gaussian log-likelihood at the estimates."""
        return cast(float, self._outcome.loglik)

    @cached_property
    def out(self) -> pd.DataFrame:
        """The estimates, with robust and normal-theory standard errors."""
        normal = transformed(
            self._normal, self._solution.scaled.jacobian(self._solution.found.point)
        )
        return self._out(np.sqrt(normal.diagonal()))

    @property
    def h(self) -> Column:
        """The conditional variances."""
        return self._by_date(self._solution.paths[1] * self._solution.scaled.scale**2)

    @property
    def resid(self) -> Column:
        """The residuals of the mean equation."""
        return self._by_date(self._solution.paths[0] * self._solution.scaled.scale)

    @property
    def std_resid(self) -> Column:
        """The residuals over their conditional standard deviations."""
        return self._by_date(self._z)

    def li_mak(self, lags: int = 6) -> HypothesisTest:
        """Test for autocorrelation left in the squared residuals, by Li and Mak's Q²(M).

        Parameters
        ----------
        lags : int
            The autocorrelations from 1 to this are tested.

        Returns
        -------
        HypothesisTest

        Examples
        --------
        >>> fit = cc.fdar_estimation(returns["CAC"], returns["FTSE"], 1, 1)
        >>> round(fit.li_mak().pvalue, 3)
        0.003
        """
        count = whole_number(lags, "lags", least=1)
        if count > self.nobs // 3:
            raise ValueError(
                f"{self.nobs} residuals carry lags up to {self.nobs // 3}, got {count}"
            )
        f = self._z**2 - 1
        past = np.array([np.append(np.zeros(k), f[:-k]) for k in range(1, count + 1)])
        slopes = self._solution.scaled.model.w.T / self._solution.paths[1]
        partial, total = residuals(past, slopes), f @ f
        statistic = self.nobs * quadratic_form(past @ f / total, partial @ partial.T / total)
        null = f"the squared residuals of {self._pair.columns[0]} have no autocorrelation"
        return chi_squared_test(statistic, count, null)

    def cross_test(self, other: UnivariateFit | None = None, lags: int = 6) -> CrossCorrelationTest:
        """Test for correlation left between the squared residuals of x and of y, by C(M).

        Parameters
        ----------
        other : fit, optional
            A model of y. By default an FDAR of y on the past of x, with max(p, q) lags of each.
        lags : int
            M: the lags from -M to M are tested.

        Returns
        -------
        CrossCorrelationTest

        Examples
        --------
        >>> fit = cc.fdar_estimation(returns["CAC"], returns["FTSE"], 1, 1)
        >>> round(fit.cross_test().parts["y->x"].pvalue, 2)
        0.02
        """
        if other is None:
            pair, longest = self._pair, max(self.p, self.q, 1)
            swapped = replace(pair, values=pair.values[:, ::-1], names=pair.columns[::-1])
            other = _announced(swapped, Orders(longest, longest, extended=False))
        return cheung_ng_test(self, other, lags, direction="both")

    @property
    def _series(self) -> Observations:
        return self._pair.column(0)

    @property
    def _z(self) -> Floats:
        return self._solution.surprises[0]

    @property
    def _explained(self) -> Floats:
        return self._series.values[-self.nobs :]

    def _by_date(self, values: Floats) -> Column:
        return self._series.rows(slice(-self.nobs, None)).as_column(values)

    def _heading(self) -> tuple[str, list[tuple[str, str]]]:
        title = f"{'Extended FDAR' if self.extended else 'FDAR'}({self.p},{self.q})"
        series, factor = map(str, self._pair.columns)
        return title, [("Series", series), ("Factor", factor)]

    def _remarks(self) -> list[str]:
        test = self.li_mak()
        return [f"Li-Mak Q²(6): {test.statistic:.2f} (p = {test.pvalue:.3f})."]


def fdar_estimation(
    x: Data,
    y: Data,
    p: int | None = None,
    q: int | None = None,
    *,
    extended: bool = False,
    max_order: int = 4,
    zero: Sequence[str] = (),
) -> FdarFit:
    """Fit a factor double autoregression by Gaussian quasi-maximum likelihood.

    The model is x_t = φ_0 + Σ φ_i·x_{t-i} + Σ ψ_j·y_{t-j} + η_t·√h_t, with
    h_t = α_0 + Σ α_i·x²_{t-i} + Σ β_j·y²_{t-j}. ψ is causality in mean, and β in variance.

    Parameters
    ----------
    x, y : array_like
        The series explained, and the factor, which needs no model.
    p, q : int, optional
        The lags of x and of y. One left out is chosen by AIC, with all candidates on the same rows.
    extended : bool
        Let y enter at lag 0 too.
    max_order : int
        AIC chooses from 1 to this.
    zero : list of str
        Parameters to fix at zero, such as ``["phi0", "psi1"]``.

    Returns
    -------
    FdarFit
        `out` holds the estimates and their standard errors.

    Examples
    --------
    >>> cc.fdar_estimation(returns["CAC"], returns["FTSE"], 1, 1).out.round(3)
                     phi0   phi1   psi1  alpha0  alpha1  beta1
    estimates      -0.000  0.034  0.036   1.061   0.064  0.113
    std.err         0.025  0.032  0.045   0.068   0.043  0.081
    normal std.err  0.025  0.032  0.045   0.047   0.029  0.055
    """
    data = observe_pair(x, y)
    orders = choose_orders(data, p, q, extended, max_order)
    allowed = [label for label in orders.labels if label != "alpha0"]
    names = [zero] if isinstance(zero, str) or not isinstance(zero, Collection) else zero
    return _announced(data, orders, [option(name, "each of zero", allowed) for name in names])


def choose_orders(
    data: Observations, p: object, q: object, extended: object, max_order: object
) -> Orders:
    """Check a pair of series against the orders given, and choose the others."""
    ranges = [
        range(1, whole_number(max_order, "max_order", least=1) + 1)
        if given is None
        else [whole_number(given, name, least=0)]
        for name, given in (("p", p), ("q", q))
    ]
    largest = Orders(ranges[0][-1], ranges[1][-1], switch(extended, "extended"))
    largest.require_rows(data)
    screen_returns(data, zero_mean=False)
    if p is not None and q is not None:
        return largest
    # On unequal samples the choice would depend on the unit of x.
    first = max(largest.p, largest.q)
    candidates = (Orders(i, j, largest.extended) for i, j in itertools.product(*ranges))
    return min(candidates, key=lambda orders: solve(data, orders, first).aic)


def _announced(data: Observations, orders: Orders, zero: Collection[str] = ()) -> FdarFit:
    orders.require_rows(data)
    fit = FdarFit(data, orders, zero)
    fit._status.announce()
    return fit
