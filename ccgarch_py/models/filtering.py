"""Whether the parameters that `Model.filter` is given belong to its data."""

from __future__ import annotations

import numpy as np

from ccgarch_py.data.observations import Observations, listed
from ccgarch_py.exceptions import UnitWarning, warn
from ccgarch_py.fits.checks.appended import OTHER_UNIT, TELLING_ROWS
from ccgarch_py.fits.fit import Fit


def require_same_order(data: Observations, params: object) -> None:
    """Refuse a fit that has the data's series in other places, since labels such as A11 count."""
    if not isinstance(params, Fit) or data.names is None or params._data.names is None:
        return
    fitted = list(params._data.names)
    if any(x != y and x in fitted for x, y in zip(data.names, fitted, strict=False)):
        raise ValueError(
            f"params is a fit of {listed(map(str, fitted))}, but dvar has "
            f"{listed(map(str, data.names))}: put each series in the place that it has in the fit"
        )


def check_unit(fit: Fit, params: object) -> None:
    """Warn of returns far from the size of those fitted, or of that which bare values imply."""
    filtered = fit._filtered
    if filtered.nobs < TELLING_ROWS:
        return
    if isinstance(params, Fit) and params._data.series == fit._data.series:
        expected = np.mean(params._data.values**2, axis=0)
        sizes = np.sqrt(np.mean(fit._data.values**2, axis=0) / expected)
    else:
        sizes = np.abs(filtered.z).mean(axis=0)
    if (suspect := (sizes > OTHER_UNIT) | (sizes < 1 / OTHER_UNIT)).any():
        i = int(suspect.argmax())
        warn(
            UnitWarning(
                f"{fit._data.name_of(i)} is {sizes[i]:.2g} times the size that params implies: "
                "pass returns, in the unit that params was estimated in"
            )
        )
