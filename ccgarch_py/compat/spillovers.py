"""The NT and HH tests on R's GARCH fits."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ccgarch_py.compat.search import prepare_as_r, search
from ccgarch_py.data.observations import Data
from ccgarch_py.data.screening import require_size
from ccgarch_py.inference.layout import variance_layout
from ccgarch_py.spillovers.auxiliary import NullFit
from ccgarch_py.spillovers.lagrange import (
    hh_statistics,
    hh_table,
    nt_statistics,
    nt_table,
    with_pvalues,
)


def nt_test(dvar: Data) -> pd.DataFrame:
    """Run the NT test on GARCH fits that stop where R's stop (D9).

    Parameters
    ----------
    dvar
        As in `ccgarch_py.nt_test`.

    Returns
    -------
    DataFrame
        "Test stat" and "p-value" of "NT" and of "robNT".

    Examples
    --------
    >>> compat.nt_test(returns).round(2)
           Test stat  p-value
    NT         34.86     0.07
    robNT      38.63     0.03
    """
    null = _fit_null(dvar, "nt_test")
    return nt_table(with_pvalues(nt_statistics(null), null.series))


def hh_test(dvar: Data) -> pd.Series[float]:
    """Run the HH test on GARCH fits that stop where R's stop (D9).

    Parameters
    ----------
    dvar
        As in `ccgarch_py.hh_test`.

    Returns
    -------
    Series
        "Test Stat" and "p-Value".

    Examples
    --------
    >>> compat.hh_test(returns).round(2).to_dict()
    {'Test Stat': 22.79, 'p-Value': 0.53}
    """
    null = _fit_null(dvar, "hh_test")
    return hh_table(with_pvalues(hh_statistics(null), null.series))


def _fit_null(dvar: object, purpose: str) -> NullFit:
    prepared = prepare_as_r(dvar, "diagonal", purpose, series=2)
    regressors = 2 * prepared.data.series + 1
    require_size(prepared.data, regressors + 1, series=2, purpose=purpose)
    layout, start = variance_layout(1, "diagonal"), np.sqrt([0.01, 0.1, 0.85])
    roots = [
        search(series[:, None], layout, start, 1e-15, most_steps=10_000).par
        for series in prepared.data.values.T
    ]
    return NullFit.at(prepared, np.ravel(roots, order="F") ** 2 / prepared.units)
