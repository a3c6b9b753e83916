"""Whether a forecast's risk in closed form is near that of its paths.

Beyond one date, the closed form takes the forecast variance as known. Where rare paths make up most
of that forecast, the tail of the returns is much nearer than it says.
"""

from __future__ import annotations

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.exceptions import ForecastWarning, warn
from ccgarch_py.fits.paths import Future
from ccgarch_py.parts.protocols import RegressorEffects

# The closed form's 5% VaR may be these multiples of the paths'.
_LEAST, _MOST = 2 / 3, 1.3
# With many series or dates the pilot has fewer paths, and then stops short of the horizon.
_MOST_PATHS, _FEWEST_PATHS, _FEWEST_DATES, _MOST_DRAWS = 1000, 200, 10, 2 * 10**6
_HORIZONS_COMPARED = 6


class ClosedFormCheck:
    """A small pilot simulation of the variances, the same at every call."""

    def __init__(self, future: Future, h: Floats) -> None:
        (horizon, n), filtered = future.shape, future.filtered
        dates = min(horizon, max(_FEWEST_DATES, _MOST_DRAWS // (_FEWEST_PATHS * n)))
        paths = min(max(_MOST_DRAWS // (dates * n), _FEWEST_PATHS), _MOST_PATHS)
        # The next date's correlations serve for all, since moving them costs N³ for every draw.
        self._P = filtered.next_correlations.expected(future.variables[:1])[0]
        values, vectors = np.linalg.eigh(self._P)
        draws = filtered.law.draws(paths * dates, n, np.random.default_rng(0))
        shocks = draws @ (vectors * np.sqrt(values.clip(min=0))).T
        z = filtered.law.innovations(shocks.reshape(paths, dates, n))
        _, eps = filtered.next_margins.simulated(
            z, RegressorEffects(*(x[:dates] for x in future.effects))
        )

        self._rows = np.unique(np.geomspace(2, dates, _HORIZONS_COMPARED).round().astype(int)) - 1
        self._closed = np.sqrt(h[self._rows])
        # The same z on both sides cancels most of the noise.
        self._simulated = _tail(eps[:, self._rows]) / _tail(z[:, self._rows])
        self._returns = filtered.returns

    def report(self, holdings: Floats) -> None:
        """Warn if the closed form and the pilot differ on a portfolio, held by horizon."""
        held = holdings[self._rows]
        closed, simulated = held * self._closed, held * self._simulated
        with np.errstate(all="ignore"):  # on a date without holdings
            ratios = np.nan_to_num(self._spread(closed) / self._spread(simulated), nan=1)
        doubtful = (ratios < _LEAST) | (ratios > _MOST)
        if not doubtful.any():
            return
        k = np.flatnonzero(doubtful)[-1]
        name = self._returns.label_of(np.abs(closed[k] - simulated[k]).argmax())
        warn(
            ForecastWarning(
                f"At horizon {self._rows[k] + 1}, risk in closed form is about {ratios[k]:.2g} "
                f"times that of simulated paths, because the variance of {name} differs so much "
                "between them. Take the VaR and the expected shortfall from "
                "forecast(horizon, 'simulation'), and other risk figures from horizon 1."
            )
        )

    def _spread(self, exposures: Floats) -> Floats:
        return np.sqrt(np.sum(exposures @ self._P * exposures, axis=1))


def _tail(draws: Floats) -> Floats:
    """Give the size that a tenth of the paths exceed, 5% on either side."""
    return np.quantile(np.nan_to_num(np.abs(draws), nan=1e100), 0.9, axis=0).clip(max=1e100)
