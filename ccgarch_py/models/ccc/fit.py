"""A CCC- or ECCC-GARCH whose parameters were estimated jointly."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import pandas as pd

from ccgarch_py.data.arguments import (
    Floats,
)
from ccgarch_py.data.labels import table
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.fits.fit import Fit
from ccgarch_py.inference.optimization.optimum import Minimum, Optimum, optim_fields
from ccgarch_py.parts.laws.elliptical import EllipticalLaw
from ccgarch_py.parts.variance.margins import VectorMargins
from ccgarch_py.parts.variance.properties.moments import Moments, moments_of

OUT_ROWS = ("para.estimates", "Inv. Hessian", "Outer Prod.", "Robust")


@stored("ccc details")
@dataclass(frozen=True, eq=False)
class CccDetails:
    """What only a CCC fit reports."""

    other_errors: Floats  # from the information, and from the outer product
    search: Minimum  # in R's parameters


class CccFit(Fit):
    """A fitted CCC- or ECCC-GARCH model."""

    _kind = "ccc"
    _components = ("out", "h", "std_resid", "opt", "para_mat")
    _details: CccDetails

    @cached_property
    def out(self) -> pd.DataFrame:
        """The estimates, and standard errors from the information, the outer product and both."""
        rows = [self._values, *self._details.other_errors, self._errors]
        return table(rows, OUT_ROWS, self._labels)

    @cached_property
    def opt(self) -> Optimum:
        """The search, as R's optim reports it."""
        return Optimum(*optim_fields(self._details.search))

    def moments(self, lags: int = 10) -> Moments:
        """Give the unconditional moments that the estimates imply, as `implied_moments` does."""
        if self._law != EllipticalLaw():
            raise ValueError("moments assumes normal innovations, and this fit has dist='t'")
        equation = cast(VectorMargins, self._filtered.margins).equation()
        return moments_of(equation, cast(Floats, self._filtered.correlations.typical), lags)
