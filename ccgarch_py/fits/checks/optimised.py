"""An optimiser seeks out the errors of a covariance matrix, so its portfolio looks too safe."""

from __future__ import annotations

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.exceptions import ForecastWarning, warn
from ccgarch_py.fits.filtered import FilteredSample

# From here on, the forecast volatility of real stocks' safest portfolio is a fifth too low.
MANY_SERIES = 50
_NEARLY_LEAST = 1.5


def report_optimised(filtered: FilteredSample) -> None:
    """Say what to expect of a minimum-variance portfolio of many series."""
    if (n := filtered.returns.series) < MANY_SERIES:
        return
    has_factor = filtered.components is not filtered
    advice = "" if has_factor else " With factors=1 and shrinkage='nonlinear' the gap is smaller."
    warn(
        ForecastWarning(
            f"The forecast risk of a portfolio that was optimised over {n} series is too low. "
            "Out of sample, stocks' safest portfolios had RATIOS times their forecast volatility."
            f"{advice} backtest measures it for these series."
        )
    )


def is_optimised(weights: Floats, H: Floats) -> bool:
    """Tell whether some holdings have nearly the least variance that their sum allows."""
    try:
        least = weights.sum() ** 2 / np.linalg.solve(H, np.ones(len(H))).sum()
    except np.linalg.LinAlgError:
        return False
    return bool(weights @ H @ weights < _NEARLY_LEAST * least)
