"""A fitted univariate model."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeAlias, cast

import numpy as np
import pandas as pd

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Column, Observations
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.descriptive import portmanteau
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.fit import Fit
from ccgarch_py.fits.outcome import Outcome
from ccgarch_py.fits.univariate import UnivariateFit
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.inference.summary import Section
from ccgarch_py.parts.correlations.states import StateCorrelations
from ccgarch_py.parts.laws.copula import joint_law
from ccgarch_py.parts.means.var import VarMean
from ccgarch_py.parts.protocols import RegressorEffects
from ccgarch_py.parts.univariate.margin import Margin
from ccgarch_py.parts.univariate.margins import SeparateMargins
from ccgarch_py.parts.univariate.regression import ScaledRegression, transformed


@stored("garch details")
@dataclass(frozen=True, eq=False)
class GarchDetails:
    """What only a univariate fit reports. At given parameters it has none of them."""

    normal_errors: Floats | None  # from the information alone
    # The search, from which a joint model's sandwich takes this margin's derivatives.
    scaled: ScaledRegression | None
    found: Minimum | None

    @property
    def search(self) -> tuple[ScaledRegression, Floats]:
        """The regression that was searched, and the point found."""
        assert self.scaled
        assert self.found
        return self.scaled, self.found.point


MarginResults: TypeAlias = tuple[Outcome, GarchDetails]


@dataclass(frozen=True, eq=False)
class FittedMargin:
    """One series' frozen model, and how it was estimated."""

    margin: Margin
    effects: RegressorEffects
    link_weights: Floats  # the coefficients of the regressors that residuals make
    outcome: Outcome
    details: GarchDetails

    @property
    def options(self) -> dict[str, object]:
        """The margin's options, as `garch_estimation` takes them."""
        margin = self.margin
        return {
            "order": (len(margin.beta), margin.news.shape[1]),
            "variance": margin.variance,
            "dist": margin.dist,
            "mean": "constant" if self.outcome.labels[0] == "mu" else "zero",
            "ar": len(margin.mean.ar),
            "ma": len(margin.mean.ma),
            "in_mean": bool(len(margin.mean.in_mean)),
        }

    def with_errors(self) -> Self:
        """Add the standard errors, if the parameters were estimated and have none yet."""
        if self.details.scaled is None or self.details.normal_errors is not None:
            return self
        scaled, point = self.details.search
        normal, _, robust = _core.covariances(*_core.regression_derivatives(scaled.model, point))
        jacobian = scaled.jacobian(point)
        errors = np.sqrt(transformed(normal, jacobian).diagonal())
        outcome = self.outcome.with_covariance(transformed(robust, jacobian))
        return replace(self, outcome=outcome, details=replace(self.details, normal_errors=errors))

    def alone(self, series: Observations) -> FilteredSample:
        """Make the margin a model whose correlation matrix is 1×1."""
        margins = SeparateMargins((self.margin,), VarMean(np.empty((0, 1))))
        constant = StateCorrelations.constant(np.ones((1, 1)))
        return FilteredSample.of(
            series, margins, constant, joint_law(self.margin.law), self.effects
        )


class GarchFit(UnivariateFit, Fit):
    """A fitted univariate GARCH model. `bse` holds Bollerslev and Wooldridge's standard errors.

    Results by date are vectors, and leave out the rows that serve only as lags.
    """

    _kind = "garch"
    _components = ("out", "loglik", "h", "resid", "std_resid")
    _details: GarchDetails

    @cached_property
    def out(self) -> pd.DataFrame:
        """The estimates, with robust standard errors and those that assume the model's law."""
        errors = self._details.normal_errors
        return self._out(self._errors if errors is None else errors)

    @property
    def h(self) -> Column:
        """The conditional variances."""
        return self._data.as_column(self._filtered.h[:, 0].copy())

    @property
    def resid(self) -> Column:
        """The residuals of the mean equation."""
        return self._data.as_column(self._data.values[:, 0].copy())

    @property
    def std_resid(self) -> Column:
        """The residuals over their conditional standard deviations."""
        return self._data.as_column(self._z)

    def box_pierce(self, lags: int = 10) -> pd.DataFrame:
        """Give Box and Pierce's Q of the standardised residuals and of their squares.

        The p-values are from χ² with `lags` degrees of freedom, which is conservative for a fit.

        Parameters
        ----------
        lags : int
            The autocorrelations from 1 to this are tested.

        Returns
        -------
        DataFrame
            The "test stat" and "p-value" of "z" and of "z^2".

        Examples
        --------
        >>> cc.garch_estimation(returns["DAX"]).box_pierce().round(2)
             test stat  p-value
        z         3.18     0.98
        z^2       0.89     1.00
        """
        both = np.column_stack([self._z, self._z**2])
        cells = np.column_stack(portmanteau(both, lags, ljung_box=False))
        return pd.DataFrame(cells, index=["z", "z^2"], columns=["test stat", "p-value"])

    @property
    def _margin(self) -> Margin:
        return cast(SeparateMargins, self._filtered.margins).each[0]

    def _as_margin(self) -> FittedMargin:
        effects = self._filtered.effects
        return FittedMargin(self._margin, effects, np.empty(0), self._outcome, self._details)

    def _title(self) -> str:
        return self._filtered.margins.title("", "")

    @property
    def _series(self) -> Observations:
        return self._filtered.returns

    @property
    def _z(self) -> Floats:
        return self._filtered.z[:, 0]

    def _tables(self) -> list[Section]:
        return []

    def _remarks(self) -> list[str]:
        cells = [f"{q:.2f} (p = {p:.3f})" for q, p in self.box_pierce().to_numpy()]
        return [f"Box-Pierce Q(10): {cells[0]} for z, {cells[1]} for its square."]
