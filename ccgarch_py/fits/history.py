"""The returns that a fit has seen, and what its frozen mean and variance equations make of them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.continuation import joined, observe_later
from ccgarch_py.data.observations import Observations, observe, require_same_dates
from ccgarch_py.data.tables import as_pandas
from ccgarch_py.exceptions import UnitWarning, warn
from ccgarch_py.inference.layout import FALL, SQUARE, VARIANCE, Garch, VarianceLayout, by_lag
from ccgarch_py.parts.means.var import Mean

# Percent and decimal returns differ by a factor of 100.
_OTHER_UNIT = 20
_TWO_VARIABLES = ("tr_var1", "tr_var2")


@dataclass(frozen=True, eq=False)
class History:
    """Everything is in the user's unit."""

    returns: Observations
    mean: Mean
    layout: VarianceLayout
    theta: Floats
    level: Floats  # the pre-sample ε² and h
    variables: Floats  # the transition variables, on the residuals' dates
    is_time: tuple[bool, ...]  # which of them count the dates
    estimated: int  # the residuals that the estimates saw

    @cached_property
    def data(self) -> Observations:
        """The residuals of the mean."""
        return self.mean.residuals(self.returns)

    @property
    def garch(self) -> Garch:
        """The variance equation."""
        return self.layout.unpack(self.theta)

    @cached_property
    def h(self) -> Floats:
        """The conditional variances."""
        start = self.layout.state(self.level)
        return _positive(
            _core.continue_variances(self.data.values, self.layout.terms, self.theta, start)
        )

    @property
    def z(self) -> Floats:
        """The standardised residuals."""
        return self.data.values / np.sqrt(self.h)

    def extended(self, new: object, tr_var: object) -> Self:
        """Add later returns."""
        later = observe_later(new, "new", self.returns)
        size = np.sqrt(np.mean(later.values**2, axis=0) / self.level)
        # One row may be a holiday, or one series' crash.
        large = (
            size > _OTHER_UNIT if later.nobs >= 5 else np.full(len(size), size.min() > _OTHER_UNIT)
        )
        for i in np.flatnonzero(large | ((size < 1 / _OTHER_UNIT) & (later.nobs >= 5)))[:1]:
            warn(
                UnitWarning(
                    f"{later.name_of(i)} is {size[i]:.2g} times the size of the returns fitted: "
                    "pass returns, in the same unit"
                )
            )
        variables = np.vstack([self.variables, self.later_variables(tr_var, later)])
        return replace(self, returns=joined(self.returns, later), variables=variables)

    def later_variables(self, tr_var: object, like: Observations) -> Floats:
        """Give the transition variables on further dates. Time runs on by itself."""
        given = np.flatnonzero(np.logical_not(self.is_time))
        counts = self.data.nobs + np.arange(1.0, like.nobs + 1)
        values = np.tile(counts[:, None] / self.estimated, len(self.is_time))
        if not len(given):
            if tr_var is not None:
                raise ValueError(
                    "this model takes no tr_var: it has no transition variable but time"
                )
            return values
        if tr_var is None:
            raise ValueError(
                f"this model needs tr_var, its transition variable for {like.argument}"
            )
        values[:, given] = _checked_variables(tr_var, len(given), like)
        return values

    def simulated(self, z: Floats) -> tuple[Floats, Floats]:
        """Give h and ε after the last date, for innovations by path, date and series."""
        rows, terms = z.reshape(-1, z.shape[-1]), self.layout.terms
        h, eps = _core.simulate_variances(rows, terms, self.theta, self._state, z.shape[1])
        return _positive(h).reshape(z.shape), eps.reshape(z.shape)

    def expected_variances(self, horizon: int) -> Floats:
        """Forecast h exactly: its mean follows a VAR, which the known surprises still push."""
        recent = self._state[1:].reshape(self.layout.lags, -1, self.layout.series)
        h = recent[:, VARIANCE]
        pushes = self._pushes(recent[:, SQUARE] - h, recent[:, FALL] - h / 2, horizon)
        return _positive(self._propagated(pushes + self.garch.a, h))

    def responses(self, horizon: int, fall: float) -> Floats:
        """Give the effect on E h of a unit surprise in ε², by horizon, receiver and source."""
        n, lags = self.layout.series, self.layout.lags
        surprises = np.zeros((n, lags, n))
        surprises[:, 0] = np.eye(n)
        paths = [self._propagated(self._pushes(x, fall * x, horizon), 0 * x) for x in surprises]
        return np.stack(paths, axis=-1)

    @property
    def _state(self) -> Floats:
        return self.layout.state(self.level, self.data.values, self.h)

    def _pushes(self, squares: Floats, falls: Floats, horizon: int) -> Floats:
        """Give what past surprises, the latest first, add to each later variance directly."""
        garch, pushes = self.garch, np.zeros((horizon, self.layout.series))
        terms = [(garch.A, squares)] + ([] if garch.G is None else [(garch.G, falls)])
        for matrices, surprises in terms:
            for k in range(min(horizon, self.layout.q)):
                pushes[k] += np.einsum(
                    "lij,lj->i", by_lag(matrices)[k:], surprises[: self.layout.q - k]
                )
        return pushes

    def _propagated(self, pushes: Floats, recent: Floats) -> Floats:
        _, A, B, _ = self.garch.expected()
        return _core.continue_autoregression(pushes, A + B, recent.ravel(), len(pushes))


def _checked_variables(tr_var: object, count: int, like: Observations) -> Floats:
    """Check transition variables on further dates. Two must say which is which."""
    tr_var = as_pandas(tr_var, "tr_var")
    if count == 2:
        if not isinstance(tr_var, Mapping | pd.DataFrame) or set(tr_var) != set(_TWO_VARIABLES):
            raise ValueError(
                "with two transition variables, tr_var must be a dict of 'tr_var1' and 'tr_var2'"
            )
        return np.hstack([_checked_variables(tr_var[name], 1, like) for name in _TWO_VARIABLES])
    variable = observe([tr_var] * like.nobs if np.isscalar(tr_var) else tr_var, "tr_var", series=1)
    require_same_dates(variable, like)
    return variable.values


def _positive(h: Floats) -> Floats:
    if not (h.min() > 0 and h.max() < np.inf):
        raise ValueError(
            "a variance is not positive and finite: the fit is explosive, or a return huge"
        )
    return h
