"""The variance equations of one series: v_t = ω + Σ news·coefficients + Σ β_i·v_{t-i}.

The core holds their recursions. `news` has a row of coefficients for each kind of news, in the form
that is searched, and `power` holds the APARCH's δ or nothing.
"""

from __future__ import annotations

import math

import numpy as np
import scipy

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.parts.laws.marginal import half_moments
from ccgarch_py.parts.protocols import MarginalLaw

EXACT = "Means and variances are exact."
# From β = 1 on, the filter never forgets its start or its errors.
MOST_MEMORY = 1 - 1e-6


class Volatility:
    """Bollerslev's (1986) GARCH, v = h, from which the other equations depart."""

    name = "GARCH"
    kinds, powers = 1, 0
    linear = True  # in the squares, so that it can take other series' squares too
    signed = False  # whether ω and the regressors may be negative
    nests: str | None = None  # the equation that is its special case

    def limits(self, regressors: int, p: int, q: int) -> Floats:
        """Give a row of least values and a row of greatest, from ω on."""
        lower = np.zeros(regressors + self.kinds * q + p)
        lower[0] = _core.least_intercept
        upper = np.append(np.full(len(lower) - p, np.inf), np.full(p, MOST_MEMORY))
        return np.array([lower, upper])

    def start(self, omega: float, alpha: float, beta: float) -> tuple[float, Floats, float, Floats]:
        """Give ω, the news, β and the power that resemble a GARCH(1,1) of unit variance."""
        return omega, np.full(self.kinds, alpha), beta, np.full(self.powers, 2.0)

    def in_units(self, intercepts: Floats, beta: Floats, power: Floats, scale: float) -> Floats:
        """Restate ω and the regressors' coefficients for a series that is `scale` times larger."""
        return intercepts * scale**2

    def reported(self, news: Floats, power: Floats) -> Floats:
        """Give α, and then γ, by rows."""
        return news

    def searched(self, values: Floats, power: Floats) -> Floats:
        """Take the reported coefficients of the news to those that the core searches."""
        return values

    def mirrored(self, news: Floats) -> Floats:
        """Give the news' coefficients for the series with its sign changed."""
        return news[::-1]

    def inside(self, news: Floats, power: Floats, margin: float) -> Floats:
        """Move the news so far within the open limits that `reported` may have."""
        return news

    def bound(self, touching: np.ndarray) -> np.ndarray:
        """Tell which of α and γ lie on a bound, from which of the news' coefficients do."""
        return touching

    def mean_news(self, law: MarginalLaw, power: Floats) -> Floats:
        """Give each kind of news' expected value, over v."""
        return np.ones(1)

    def surprise(self, fall: float) -> Floats:
        """Give the news' response, in units of h, to a typical e² that is 1 higher."""
        return np.ones(1)

    def forecast(self, v: Floats, responses: Floats, law: MarginalLaw, power: Floats) -> Floats:
        """Forecast h from E v. `responses` are those of v to each kind of news, by horizon."""
        return v

    def forecast_note(self, law: MarginalLaw) -> str:
        """Say how exact the forecast of h is."""
        return EXACT


class Gjr(Volatility):
    """Glosten, Jagannathan and Runkle's (1993). The news is a rise's square and a fall's."""

    name, kinds, nests = "GJR-GARCH", 2, "garch"

    def reported(self, news: Floats, power: Floats) -> Floats:
        return np.array([news[0], news[1] - news[0]])

    def searched(self, values: Floats, power: Floats) -> Floats:
        return values.cumsum(axis=0)

    def mean_news(self, law: MarginalLaw, power: Floats) -> Floats:
        if law.mode == 0:
            return np.full(2, 0.5)
        moments = half_moments(law, 2)
        return moments / moments.sum()

    def surprise(self, fall: float) -> Floats:
        return np.array([1 - fall, fall])


class Aparch(Gjr):
    """Ding, Granger and Engle's (1993): v = σ^δ, with α·(1 ∓ γ)^δ on a rise or a fall."""

    name, powers, nests = "APARCH", 1, "gjr"
    linear = False

    def limits(self, regressors: int, p: int, q: int) -> Floats:
        return np.column_stack([super().limits(regressors, p, q), [0.1, 6]])

    def start(self, omega: float, alpha: float, beta: float) -> tuple[float, Floats, float, Floats]:
        power, mean_size = 1.5, 0.83
        return omega, np.full(2, alpha / mean_size), beta, np.array([power])

    def in_units(self, intercepts: Floats, beta: Floats, power: Floats, scale: float) -> Floats:
        return intercepts * scale ** power[0]

    def reported(self, news: Floats, power: Floats) -> Floats:
        rise, fall = news ** (1 / power[0])
        total = rise + fall
        return np.array([(total / 2) ** power[0], (fall - rise) / np.where(total == 0, 1, total)])

    def searched(self, values: Floats, power: Floats) -> Floats:
        alpha, gamma = values
        with np.errstate(invalid="ignore"):  # beyond |γ| = 1 there is no such model
            return alpha * np.array([1 - gamma, 1 + gamma]) ** power[0]

    def inside(self, news: Floats, power: Floats, margin: float) -> Floats:
        ratio = (margin / (2 - margin)) ** power[0]
        return np.maximum(news, ratio * news[::-1]).clip(min=1e-4 * margin)

    def bound(self, touching: np.ndarray) -> np.ndarray:
        return np.array([touching.all(axis=0), touching.any(axis=0)])

    def mean_news(self, law: MarginalLaw, power: Floats) -> Floats:
        return half_moments(law, float(power[0]))

    def forecast(self, v: Floats, responses: Floats, law: MarginalLaw, power: Floats) -> Floats:
        return v ** (2 / power[0])

    def forecast_note(self, law: MarginalLaw) -> str:
        return "Beyond horizon 1, an APARCH's variance is approximated by (E σ^δ)^(2/δ)."


class Egarch(Volatility):
    """Nelson's (1991): v = ln h, with α on |z| - E|z| and γ on z."""

    name, kinds, signed = "EGARCH", 2, True
    linear = False

    def limits(self, regressors: int, p: int, q: int) -> Floats:
        upper = np.full(regressors + 2 * q + p, np.inf)
        lower = -upper
        if p == 1:
            lower[-1], upper[-1] = 0, MOST_MEMORY
        if q == 1:  # below zero the filter amplifies its own errors, and has false maxima
            lower[regressors] = 0
        return np.array([lower, upper])

    def start(self, omega: float, alpha: float, beta: float) -> tuple[float, Floats, float, Floats]:
        return 0, np.array([min(2 * alpha, 0.4), 0]), min(alpha + beta, 0.995), np.empty(0)

    def in_units(self, intercepts: Floats, beta: Floats, power: Floats, scale: float) -> Floats:
        shifted = intercepts.copy()
        shifted[0] += 2 * math.log(scale) * (1 - beta.sum(axis=0))
        return shifted

    def mirrored(self, news: Floats) -> Floats:
        return np.array([news[0], -news[1]])

    def mean_news(self, law: MarginalLaw, power: Floats) -> Floats:
        return np.zeros(2)

    def surprise(self, fall: float) -> Floats:
        return np.array([0.5, 0.5 - fall])

    def forecast(self, v: Floats, responses: Floats, law: MarginalLaw, power: Floats) -> Floats:
        if not law.is_normal:
            return np.exp(v)
        size, sign = responses[:, :-1]
        rise, fall = (x * x / 2 + scipy.special.log_ndtr(x) for x in (size + sign, size - sign))
        log_means = np.logaddexp(rise, fall) - size * math.sqrt(2 / math.pi)
        return np.exp(v + np.append(0, log_means.cumsum()))

    def forecast_note(self, law: MarginalLaw) -> str:
        if law.is_normal:
            return EXACT
        return (
            "Beyond horizon 1, an EGARCH under a t law has no finite expected variance, so its "
            "forecast is exp(E ln h)."
        )


# The core knows each equation by the same name.
VARIANCES = {"garch": Volatility(), "gjr": Gjr(), "egarch": Egarch(), "aparch": Aparch()}
