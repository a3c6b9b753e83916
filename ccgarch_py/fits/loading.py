"""From a saved file to a fit of its model."""

import os
from collections.abc import Callable

from ccgarch_py.data.archive import read_archive, reported_as_damage
from ccgarch_py.fits.fit import Fit
from ccgarch_py.fits.storage import VERSION, read_parts
from ccgarch_py.models.ccc.estimation import CccFit
from ccgarch_py.models.dcc.dynamics import Motion
from ccgarch_py.models.dcc.estimation import DccFit
from ccgarch_py.models.stcc.estimation import DstccFit, StccFit
from ccgarch_py.parts.correlations.mixture import Mixture
from ccgarch_py.parts.protocols import Correlations

_MODELS: dict[str, tuple[type[Fit], Callable[..., Correlations]]] = {
    CccFit._kind: (CccFit, Mixture),
    DccFit._kind: (DccFit, Motion),
    StccFit._kind: (StccFit, Mixture),
    DstccFit._kind: (DstccFit, Mixture),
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
    tree = read_archive(path, VERSION)
    with reported_as_damage(path):
        model, correlations = _MODELS[tree["model"]]
        fit = model(*read_parts(tree), correlations(**tree["correlations"]))
        # Parts that do not belong together fail here rather than at some later use.
        _ = fit.out, fit.h, fit._correlations([0, fit._data.series - 1])
    return fit
