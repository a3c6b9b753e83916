"""Reading a saved fit of any family."""

from __future__ import annotations

import os
from typing import cast

from ccgarch_py.data.saving.archive import reported_as_damage
from ccgarch_py.fits.fit import Fit
from ccgarch_py.fits.storage import read_fit
from ccgarch_py.models.bekk.fit import BekkFit
from ccgarch_py.models.ccc.fit import CccFit
from ccgarch_py.models.dcc.fit import DccFit
from ccgarch_py.models.garch.fit import GarchFit
from ccgarch_py.models.model import Model
from ccgarch_py.models.stcc.fit import DstccFit, StccFit

_KINDS: dict[str, type[Fit]] = {
    kind._kind: kind for kind in (BekkFit, CccFit, DccFit, DstccFit, GarchFit, StccFit)
}


def load(path: str | os.PathLike[str]) -> Fit:
    """Read a fit that `save` wrote. It forecasts and appends as the original did.

    Parameters
    ----------
    path : str or Path

    Returns
    -------
    Fit

    Examples
    --------
    >>> cc.dcc_estimation(dvar=returns).save("stocks.ccgarch")
    >>> round(cc.load("stocks.ccgarch").loglik, 2)
    -7944.14
    """
    kind, (model, *parts) = read_fit(path)
    with reported_as_damage(path):
        fit = _KINDS[kind](cast(Model, model), *parts)
        # Parts that do not belong together fail here rather than at some later use.
        _ = fit.params, fit._filtered.correlation_path(sorted({0, fit._data.series - 1}))
    return fit
