"""Whether estimates can filter new data, and the search among those that can.

Two kinds of feedback can make a variance overflow although every β is below 1. An EGARCH with |γ| >
α lowers its variance after residuals of one sign, which makes the next z larger, and its later lags
can overshoot in the same way. An in-mean term turns a high variance into a large residual. Both are
harmless in moderation, and common in real data, so they are tested rather than forbidden.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.parts.univariate.regression import Regression
from ccgarch_py.parts.univariate.volatility import MOST_MEMORY
from ccgarch_py.parts.variance.properties.stationarity import lag_radius

# The limits that an unstable model gets in turn: on |γ|/α, and on λ as a share of its free value.
# The last leaves no feedback.
_LIMITS = ((4, 1 / 2), (2, 1 / 4), (1, 1 / 8), (1, 0))
# The stress test replays the sample at three times its size, or less if it is longer than this and
# so has seen more. It also replays it with the mean off by three standard errors.
_SHORT_SAMPLE, _DRIFT = 500, 3
# The variance must then stay above this share of its lowest value, and below this multiple of the
# largest square.
_LEAST_SHARE, _MOST_MULTIPLE = 0.2, 100
_NUDGE = 1e-6


def is_stable(model: Regression, point: Floats) -> bool:
    """Tell whether the filter forgets its errors, in the sample and in wilder data."""
    groups = model.split(point)
    if model.garch > 1 and lag_radius(groups.beta[None]) >= 1:
        return False
    has_feedback = bool(model.in_mean and point[model.x.shape[1]])
    if model.volatility.signed:
        size, sign = groups.news
        has_later_lags = size[1:].any() or sign[1:].any() or groups.beta[1:].any()
        is_plain = abs(sign[0]) <= size[0] * (1 + 1e-12) and (groups.beta >= 0).all()
        has_feedback = bool(has_feedback or has_later_lags or not is_plain)
    return not has_feedback or _passes_stress_test(model, point)


def _passes_stress_test(model: Regression, point: Floats) -> bool:
    nobs, regressors = model.x.shape
    y, state = model.y - model.x @ point[:regressors], _core.regression_start(model, point)

    def replayed(*samples: Floats, nudge: float = 0) -> Floats:
        returns = y.mean() + np.concatenate(samples)[:, None]
        added = np.tile(model.w @ model.split(point).intercepts, len(samples))[:, None]
        margin = model._replace(x=model.x[:, :0]), point[regressors:], state + nudge
        first = np.zeros(1, np.intp)
        return _core.continue_margins(returns, False, added, [margin], first, None)[1][:, 0]

    calm = y - y.mean()
    wild, drift = calm * (1 + 2 * min(_SHORT_SAMPLE / nobs, 1)), _DRIFT * y.std() / nobs**0.5
    h = replayed(calm, calm + drift, calm - drift, wild, calm, -wild)
    nudged = replayed(calm, nudge=_NUDGE)[-1]
    return bool(
        np.isfinite(h).all()
        and abs(nudged - h[nobs - 1]) <= _NUDGE * nudged
        and h.min() > _LEAST_SHARE * h[:nobs].min()
        and h.max() < _MOST_MULTIPLE * np.max(wild**2)
    )


def restricted_fits(
    model: Regression, starts: Floats, free: Floats
) -> Iterator[tuple[Minimum, tuple[int, ...]]]:
    """Fit with ever less feedback than the point `free` has, if the model has any.

    Each fit comes with the places of the parameters that its limits hold back. An EGARCH is
    searched in the coordinates (α ± γ/limit)/2, in which |γ| ≤ limit·α is a box.
    """
    if not (model.in_mean or model.volatility.signed):
        return
    places, in_mean = model.split(np.arange(model.size)), model.x.shape[1]
    for asymmetry, share in _LIMITS if model.in_mean else _LIMITS[:-1]:
        (lower, upper), basis = model.bounds, np.eye(model.size)
        if model.in_mean:
            upper[in_mean] = share * abs(free[in_mean])
            lower[in_mean] = -upper[in_mean]
        if model.volatility.signed:
            size, sign = places.news
            basis[size, sign], basis[sign, size], basis[sign, sign] = 1, asymmetry, -asymmetry
            lower[size] = lower[sign] = lower[places.beta] = 0
            upper[places.beta] = MOST_MEMORY
        coordinates = np.linalg.solve(basis, starts.T).T.astype(float)
        found = Minimum(*_core.fit_regression(model, coordinates, lower, upper, basis))
        touching = (found.point == lower) | (found.point == upper)
        if model.volatility.signed:
            on_edge = touching[size] | touching[sign]
            touching[size], touching[sign] = touching[size] & touching[sign], on_edge
        yield found._replace(point=basis @ found.point), tuple(np.flatnonzero(touching).tolist())
