"""Data to try the library on."""

from __future__ import annotations

from importlib import resources

import pandas as pd

__all__ = ["eu_stock_markets"]


def eu_stock_markets() -> pd.DataFrame:
    """Load the daily closes of the DAX, SMI, CAC and FTSE, 1991 to 1998.

    These are ``EuStockMarkets`` of R's datasets package, to which Erste Bank AG supplied them.

    Returns
    -------
    DataFrame
        1,860 rows, indexed by business day from 1: the source has no calendar dates.

    Examples
    --------
    >>> cc.datasets.eu_stock_markets().shape
    (1860, 4)
    """
    with resources.files("ccgarch_py.data").joinpath("eu_stock_markets.csv").open() as file:
        return pd.read_csv(file, index_col="day")
