"""The search for a univariate model's highest stable maximum."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.models.garch.stability import is_stable, restricted_fits
from ccgarch_py.models.garch.starts import arch_gain, embedded, guesses, nested_models
from ccgarch_py.parts.univariate.regression import EDGE, Regression
from ccgarch_py.parts.variance.estimation.search import CLEAR_GAIN, fit_univariate

_TIE = 1e-6
_GRID = 2.0**30


class Estimate(NamedTuple):
    """The best point, and whether a higher likelihood was given up for a stable filter."""

    found: Minimum
    restricted: bool = False
    held: tuple[int, ...] = ()  # the places of the parameters that the restriction holds back


def search_garch(model: Regression) -> Estimate:
    """Maximise the likelihood of one series' model.

    Which maximum a start leads to can turn on the last digit. So the search sees the data rounded
    and with signs of their own, and neither a series' unit nor its sign changes the result.
    """
    y, x = _rounded(model.y), _rounded(model.x)
    sign = -1.0 if np.dot(y * y, y) > 0 else 1.0
    x_signs = np.sign(x[np.abs(x).argmax(axis=0), np.arange(x.shape[1])])
    signed = model._replace(y=sign * model.y, x=x_signs * model.x)
    estimate = _Search(sign * y, x_signs * x, _rounded(model.w)).best(signed)

    point = estimate.found.point.copy()
    point[: len(x_signs)] *= x_signs
    found = estimate.found._replace(point=point if sign > 0 else model.mirrored(point))
    return estimate._replace(found=_off_the_edge(model, found))


def search_from(model: Regression, start: Floats) -> Estimate:
    """Find the stable maximum that one start leads to."""
    estimate = _stable(model, model, start[None])
    return estimate._replace(found=_off_the_edge(model, estimate.found))


class _Search:
    """Searches the rounded data, and judges each result on the exact data."""

    def __init__(self, y: Floats, x: Floats, w: Floats) -> None:
        self._y, self._x, self._w = y, x, w
        self._simple = fit_univariate(y[:, None])
        self._known: dict[tuple[object, ...], Estimate] = {}

    def best(self, model: Regression) -> Estimate:
        """Fit a model, and in a case of doubt those that it nests, so that it ends above them."""
        key = model.w.shape[1], *model[3:]
        if key not in self._known:
            estimate = self._stable(model, guesses(model, self._simple))
            if self._is_doubtful(model, estimate):
                for inner in nested_models(model):
                    estimate = self._at_least(model, estimate, inner)
            self._known[key] = estimate
        return self._known[key]

    def _is_doubtful(self, model: Regression, estimate: Estimate) -> bool:
        """Tell whether the likelihood may have maxima that the guesses do not lead to."""
        found = estimate.found
        return bool(
            arch_gain(model, self._simple) < 2 * CLEAR_GAIN
            or max(model.arch, model.garch, model.ma) > 1
            or estimate.restricted
            or not found.converged
            or (model.split(found.point).power < 1).any()
        )

    def _at_least(self, model: Regression, estimate: Estimate, inner: Regression) -> Estimate:
        nested = self.best(inner)
        start = embedded(nested.found.point, inner, model)
        value = model.objective(start)
        # A further lag of the moving average has maxima that only this start leads to.
        if estimate.found.value < value + _TIE and (inner.ma == model.ma or model.ma == 1):
            return estimate
        rival = self._stable(model, start[None])
        if rival.found.value > value + _TIE and is_stable(model, start):
            rival = Estimate(nested.found._replace(point=start, value=value), rival.restricted)
        return rival if rival.found.value < estimate.found.value - _TIE else estimate

    def _stable(self, model: Regression, starts: Floats) -> Estimate:
        rounded = model._replace(y=self._y, x=self._x, w=self._w[:, : model.w.shape[1]])
        return _stable(model, rounded, starts)


def _stable(model: Regression, searched: Regression, starts: Floats) -> Estimate:
    """Search from some starts, and within ever tighter limits until the filter is stable."""

    def is_sound(found: Minimum) -> bool:
        # An EGARCH that does not converge is running towards lags that cancel at a unit root.
        converged = found.converged or not model.volatility.signed
        return converged and np.isfinite(found.value) and is_stable(searched, found.point)

    def exact(found: Minimum) -> Minimum:
        return found._replace(value=model.objective(found.point))

    found = searched.fit(starts)
    if is_sound(found):
        return Estimate(exact(found))
    if not np.isfinite(found.value):
        return Estimate(found)
    held: tuple[int, ...] = ()
    fits = restricted_fits(searched, starts, found.point)
    for found, held in fits:
        if is_sound(found):
            # The unstable maximum may have hidden a stable one just beyond the limits.
            free = searched.fit(found.point[None])
            return Estimate(exact(free)) if is_sound(free) else Estimate(exact(found), True, held)
    if not is_stable(searched, found.point):  # which leaves the models that this one nests
        return Estimate(found._replace(value=np.inf), True)
    return Estimate(exact(found), True, held)


def _rounded(values: Floats) -> Floats:
    return np.round(values * _GRID) / _GRID


def _off_the_edge(model: Regression, found: Minimum) -> Minimum:
    """Keep an APARCH's |γ| below 1 where that costs nothing, as it does from δ = 1 on."""
    power = model.split(found.point).power
    if not len(power) or power[0] < 1:
        return found
    point = model.inside(found.point, EDGE)
    return found._replace(point=point, value=model.objective(point))
