"""A fitted univariate model."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Column, Observations
from ccgarch_py.data.stored import stored
from ccgarch_py.descriptive import portmanteau
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.fit import Fit
from ccgarch_py.fits.univariate import UnivariateFit
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.inference.summary import Section
from ccgarch_py.parts.correlations.states import StateCorrelations
from ccgarch_py.parts.laws.copula import Copula
from ccgarch_py.parts.laws.elliptical import EllipticalLaw
from ccgarch_py.parts.protocols import RegressorEffects
from ccgarch_py.parts.univariate.margins import Margin, SeparateMargins
from ccgarch_py.parts.univariate.regression import ScaledRegression


@stored("garch details")
@dataclass(frozen=True, eq=False)
class GarchDetails:
    """What only a univariate fit reports."""

    normal_errors: Floats  # from the information alone
    # The search, from which a joint model's sandwich takes this margin's derivatives.
    scaled: ScaledRegression
    found: Minimum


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
        return self._out(self._details.normal_errors)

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

    def _title(self) -> str:
        return str(self._margin)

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


def filtered_alone(
    series: Observations, margin: Margin, effects: RegressorEffects
) -> FilteredSample:
    """Make one series a model whose correlation matrix is 1×1."""
    law = margin.law
    joint = law if isinstance(law, EllipticalLaw) else Copula(EllipticalLaw(), (law,))
    alone = StateCorrelations.constant(np.ones((1, 1)))
    return FilteredSample.of(series, SeparateMargins((margin,)), alone, joint, effects)
