"""An optimiser seeks out the errors of a covariance matrix, so its portfolio looks too safe."""

from __future__ import annotations

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.exceptions import ForecastWarning, warn
from ccgarch_py.fits.filtered import FilteredSample

MANY_SERIES = 50
# Realised over forecast volatility, out of sample, for so many US stocks and 1,000 dates.
_SERIES, _WITHOUT_FACTOR, _WITH_FACTOR = (50, 100, 300), (1.2, 1.4, 1.8), (1.1, 1.2, 1.4)
_NEARLY_LEAST = 1.5


def report_optimised(filtered: FilteredSample) -> None:
    """Say what to expect of a minimum-variance portfolio of many series."""
    if (n := filtered.returns.series) < MANY_SERIES:
        return
    has_factor = filtered.components is not filtered
    ratio = np.interp(n, _SERIES, _WITH_FACTOR if has_factor else _WITHOUT_FACTOR)
    advice = "" if has_factor else " With factors=1 the gap is smaller."
    warn(
        ForecastWarning(
            f"The forecast understates the risk of a portfolio that was optimised over {n} series. "
            f"Expect a realised volatility of about {ratio:.1f} times the forecast one, as for "
            f"{min(n, _SERIES[-1])} stocks with 1,000 dates and nonlinear shrinkage, and more with "
            f"fewer dates or no shrinkage.{advice} A backtest measures it."
        )
    )


def is_optimised(weights: Floats, H: Floats) -> bool:
    """Tell whether some holdings have nearly the least variance that their sum allows."""
    try:
        least = weights.sum() ** 2 / np.linalg.solve(H, np.ones(len(H))).sum()
    except np.linalg.LinAlgError:
        return False
    return bool(weights @ H @ weights < _NEARLY_LEAST * least)
