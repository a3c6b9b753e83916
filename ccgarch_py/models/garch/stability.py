"""Whether estimates can filter new data, and the search among the EGARCHs that can.

An EGARCH with |γ| > α lowers its variance after large residuals of one sign. That makes the next z
larger, and so a run of such residuals can drive the variance to zero, and the first of the other
sign to infinity. Indices do have |γ| a little above α, so it is tested rather than forbidden.
"""

from __future__ import annotations

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.optimum import Minimum
from ccgarch_py.parts.univariate.regression import Regression
from ccgarch_py.parts.univariate.volatility import MOST_MEMORY
from ccgarch_py.parts.variance.stationarity import lag_radius

# The limits on |γ|/α that an unstable EGARCH gets in turn. At 1 no residual lowers the variance.
ASYMMETRY_LIMITS = (4, 2, 1)
# The stress test replays the residuals at this multiple of their size, and with their mean off by
# as many standard errors. The variance must then stay above a share of its lowest value, and below
# a multiple of the largest squared residual.
_STRESS, _LEAST_SHARE, _MOST_MULTIPLE = 3, 0.2, 100
_NUDGE = 1e-6


def is_stable(model: Regression, point: Floats) -> bool:
    """Tell whether the filter forgets its errors, in the sample and in wilder data."""
    groups = model.split(point)
    if model.garch > 1 and lag_radius(groups.beta[None]) >= 1:
        return False
    if not model.volatility.signed:
        return True
    size, sign = groups.news
    if (np.abs(sign) <= size * (1 + 1e-12)).all() and (groups.beta >= 0).all():
        return True
    return _passes_stress_test(model, point)


def _passes_stress_test(model: Regression, point: Floats) -> bool:
    e, h = _core.regression_filter(model, point)
    own = point[model.means :]

    def replayed(*samples: Floats, nudge: float = 0) -> Floats:
        y, w = np.concatenate(samples), np.tile(model.w, (len(samples), 1))
        without_mean = model._replace(y=y, x=np.empty((len(y), 0)), w=w, in_mean=0, ma=0)
        return _core.continue_regression(without_mean, own, state + nudge)[1]

    state = _core.regression_start(model, point)[model.ma :]
    drift = _STRESS * e.std() / len(e) ** 0.5
    stressed = replayed(e, e + drift, e - drift, _STRESS * e, e, -_STRESS * e)
    nudged = replayed(e, nudge=_NUDGE)
    forgets = abs(nudged[-1] - stressed[len(e) - 1]) <= _NUDGE * nudged[-1]
    return bool(
        forgets
        and stressed.min() > _LEAST_SHARE * h.min()
        and stressed.max() < _MOST_MULTIPLE * (_STRESS * np.abs(e).max()) ** 2
    )


def fit_with_limited_asymmetry(model: Regression, starts: Floats, limit: float) -> Minimum:
    """Fit an EGARCH with |γ| ≤ limit·α at each lag, and with no β below zero.

    In the coordinates (α ± γ/limit)/2 those conditions are a box.
    """
    places = model.split(np.arange(starts.shape[1]))
    (size, sign), (lower, upper) = places.news, model.bounds
    basis = np.eye(len(lower))
    basis[size, sign], basis[sign, size], basis[sign, sign] = 1, limit, -limit
    lower[size] = lower[sign] = lower[places.beta] = 0
    upper[places.beta] = MOST_MEMORY
    coordinates = np.linalg.solve(basis, starts.T).T
    found = Minimum(*_core.fit_regression(model, coordinates, lower, upper, basis))
    return found._replace(point=basis @ found.point)


def on_asymmetry_limit(model: Regression, point: Floats) -> list[int]:
    """Find the places of an EGARCH's γ that lie on one of those limits."""
    if not model.volatility.signed:
        return []
    size, sign = model.split(np.arange(model.size)).news
    gaps = np.abs(point[sign]) - np.outer(ASYMMETRY_LIMITS, point[size])
    return sign[(np.abs(gaps) < 1e-14).any(axis=0)].tolist()
