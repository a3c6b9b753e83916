"""Moments and portmanteau tests of plain series."""

from __future__ import annotations

import numpy as np
import pandas as pd
import scipy

from ccgarch_py.data.arguments import Floats, whole_number
from ccgarch_py.data.observations import Data, observe
from ccgarch_py.data.screening import centered_series, require_size

# Moors' measure for the normal distribution, to the two decimals that R's ccgarch subtracts.
_NORMAL_MOORS = 1.23
_LJUNG_BOX_LAGS = np.arange(5, 51, 5)


def rob_sk(x: Data) -> pd.DataFrame:
    """Measure skewness by the third moment, and robustly by Bowley's quartile ratio.

    Parameters
    ----------
    x : array_like
        One series, or T×N.

    Returns
    -------
    DataFrame
        Rows "standard" and "robust", and a column for each series. The robust measure is NaN
        where the quartiles coincide.

    Examples
    --------
    >>> cc.rob_sk(returns).round(3)
              series 1  series 2  series 3  series 4
    standard    -0.554    -0.632    -0.177     0.110
    robust       0.066     0.051     0.079     0.081
    """
    z = _standardized(x, "rob_sk")
    q1, q2, q3 = np.quantile(z, [0.25, 0.5, 0.75], axis=1)
    return _table({"standard": _moment(z, 3), "robust": _ratio(q3 + q1 - 2 * q2, q3 - q1)})


def rob_kr(x: Data) -> pd.DataFrame:
    """Measure excess kurtosis by the fourth moment, and robustly by Moors' octile ratio.

    Parameters
    ----------
    x : array_like
        One series, or T×N.

    Returns
    -------
    DataFrame
        Rows "standard" and "robust", and a column for each series. The robust measure is NaN
        where the quartiles coincide.

    Examples
    --------
    >>> cc.rob_kr(returns["DAX"]).round(3)
              series 1
    standard     6.280
    robust       0.203
    """
    z = _standardized(x, "rob_kr")
    e1, e2, e3, e5, e6, e7 = np.quantile(z, np.array([1, 2, 3, 5, 6, 7]) / 8, axis=1)
    moors = _ratio((e7 - e5) + (e3 - e1), e6 - e2)
    return _table({"standard": _moment(z, 4) - 3, "robust": moors - _NORMAL_MOORS})


def jb_test(x: Data) -> pd.DataFrame:
    """Test normality by the Jarque-Bera statistic.

    Parameters
    ----------
    x : array_like
        One series, or T×N.

    Returns
    -------
    DataFrame
        Rows "test stat" and "p-value", and a column for each series.

    Examples
    --------
    >>> cc.jb_test(returns["DAX"]).round(1)
               series 1
    test stat    3149.6
    p-value         0.0
    """
    statistics, pvalues = scipy.stats.jarque_bera(_standardized(x, "jb_test"), axis=1)
    return _table({"test stat": statistics, "p-value": pvalues})


def ljung_box_test(x: Data) -> pd.DataFrame:
    """Test for serial correlation by the Ljung-Box statistic, up to lags 5, 10, ..., 50.

    Parameters
    ----------
    x : array_like
        One series of more than 50 observations, or T×N. Pass the squares to look for ARCH.

    Returns
    -------
    DataFrame
        A row for each lag, and the columns "test stat" and "p-value". With several series, each
        has these two columns under its name, or else its position.

    Examples
    --------
    >>> cc.ljung_box_test(returns["DAX"]).head(2).round(3)
            test stat  p-value
    Lag 5       3.416    0.636
    Lag 10      6.366    0.784
    >>> cc.ljung_box_test(returns)["SMI"].head(2).round(3)
            test stat  p-value
    Lag 5       9.429    0.093
    Lag 10     12.489    0.254
    """
    data = observe(x, "x")
    longest = int(_LJUNG_BOX_LAGS[-1])
    require_size(data, rows=longest + 1, series=1, purpose="ljung_box_test")
    rows, columns = [f"Lag {lag}" for lag in _LJUNG_BOX_LAGS], ["test stat", "p-value"]
    tables = [
        pd.DataFrame(_ljung_box(series, longest)[_LJUNG_BOX_LAGS - 1], rows, columns)
        for series in centered_series(data)
    ]
    return tables[0] if data.series == 1 else pd.concat(tables, axis=1, keys=list(data.columns))


def portmanteau(series: Floats, lags: object, ljung_box: bool = True) -> tuple[Floats, Floats]:
    """Give each column's Ljung-Box or Box-Pierce statistic, and its p-value."""
    nobs, count = len(series), whole_number(lags, "lags", least=1)
    if count >= nobs:
        raise ValueError(f"lags must be below the {nobs} dates, got {count}")
    if ljung_box:
        statistics, pvalues = np.transpose([_ljung_box(x, count)[-1] for x in series.T])
        return statistics, pvalues
    # statsmodels has this one in acorr_ljungbox alone, whose time is quadratic in the dates.
    statistics = nobs * np.array([np.sum(_autocorrelations(x, count) ** 2) for x in series.T])
    return statistics, scipy.special.chdtrc(count, statistics)


def hosking(series: Floats, lags: int) -> tuple[float, float]:
    """Give Hosking's (1980) portmanteau statistic of all auto- and cross-correlations.

    Also gives its variance over the orders of the rows, as a multiple of the χ² limit's. Under fat
    tails that is well above 1, since two outliers a few dates apart make one large product.
    """
    nobs, n = series.shape
    # In an orthonormal basis the products at each lag are the whitened autocorrelations.
    basis = np.linalg.qr(series - series.mean(axis=0))[0]
    squares = [np.sum((basis[k:].T @ basis[:-k]) ** 2) / (nobs - k) for k in range(1, lags + 1)]
    distances = nobs * np.sum(basis**2, axis=1)
    variance = distances.var() ** 2 / nobs + 2 * (n - np.mean(distances**2) / nobs) ** 2
    return nobs**2 * float(np.sum(squares)), float(variance) / (2 * n**2)


def _ljung_box(series: Floats, lags: int) -> Floats:
    """Give a row for each lag from 1: the statistic up to that lag, and its p-value."""
    from statsmodels.tsa.stattools import q_stat

    return np.column_stack(q_stat(_autocorrelations(series, lags), len(series)))


def _autocorrelations(series: Floats, lags: int) -> Floats:
    from statsmodels.tsa.stattools import acf

    return acf(series, nlags=lags, fft=True)[1:]


def _standardized(x: Data, purpose: str) -> Floats:
    data = observe(x, "x")
    # Many series on few dates are likelier a mistake than a wish for moments of a few numbers.
    require_size(data, rows=max(4, min(data.series, 20)), series=1, purpose=purpose)
    deviations = centered_series(data)
    return deviations / np.sqrt(_moment(deviations, 2))[:, None]


def _moment(series: Floats, order: int) -> Floats:
    return np.mean(series**order, axis=1)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return top / np.where(bottom > 0, bottom, np.nan)


def _table(rows: dict[str, Floats]) -> pd.DataFrame:
    table = np.array(list(rows.values()))
    columns = [f"series {i + 1}" for i in range(table.shape[1])]
    return pd.DataFrame(table, index=list(rows), columns=columns)
