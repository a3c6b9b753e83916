"""Fits on moving windows."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any

import pandas as pd

from ccgarch_py.data.arguments import switch, whole_number
from ccgarch_py.data.observations import Data, Table, observe
from ccgarch_py.data.screening import check_date_order, require_size
from ccgarch_py.diagnostics.windows import Windows, cut
from ccgarch_py.estimators.dcc import dcc_estimation
from ccgarch_py.inference.replications.batch import tabulate


def rolling(
    dvar: Data,
    window: int,
    step: int = 1,
    *,
    estimator: Callable[..., object] = dcc_estimation,
    expanding: bool = False,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Run an estimator or a test on each of a sequence of windows.

    Every window is fitted afresh, so its row depends on its own dates alone.

    Parameters
    ----------
    dvar : array_like
        Returns with mean zero, T×N.
    window : int
        The dates in a window.
    step : int
        The dates from one window's end to the next. The first window starts with the sample.
    estimator : callable
        Takes a window, as `dvar` if it has that argument: `eccc_estimation`, `nt_test`, or a
        function of your own that returns what `monte_carlo`'s experiment may.
    expanding : bool
        Start every window at the first date.
    n_jobs, progress
        As in `monte_carlo`.
    **options
        For the estimator, such as ``model="extended"``. Those with a row for each date are cut to
        each window, by date if they and `dvar` have dates, and otherwise by position. They are
        `tr_var`, `tr_var1`, `tr_var2`, `exog`, `variance_exog`, `factor`, the regressors in
        `margins`, and the second series of this library's tests, such as `y`. A function of your
        own gets its other options whole.

    Returns
    -------
    DataFrame
        A row for each window, labelled by its last date or row. A fit gives its parameters, their
        standard errors ("A11 std.err"), "loglik" and "converged". "warnings" and "error" are as in
        `monte_carlo`.

    Examples
    --------
    >>> cc.rolling(returns, 1000, step=400)[["dcc alpha", "dcc alpha std.err"]].round(3)
          dcc alpha  dcc alpha std.err
    day
    1001      0.025              0.008
    1401      0.049              0.016
    1801      0.023              0.008
    """
    data = observe(dvar, "dvar")
    length, stride = whole_number(window, "window", least=1), whole_number(step, "step", least=1)
    require_size(data, rows=length, series=1, purpose=f"a window of {length}")
    check_date_order(data)
    by_name, expands = _takes_dvar(estimator, options), switch(expanding, "expanding")
    if isinstance(estimator, functools.partial) and _is_library(estimator.func):
        options = estimator.keywords | options
    windows = Windows(data, None if expands else length, _is_library(estimator))
    dated = windows.matched(options)
    job = functools.partial(
        _on_window,
        functools.partial(estimator, **{k: x for k, x in options.items() if k not in dated}),
        by_name,
        data.by_series(data.values),
        dated,
        data.nobs if expands else length,
    )
    dates = pd.RangeIndex(data.nobs, name="row") if data.dates is None else data.dates
    ends = range(length, data.nobs + 1, stride)
    return tabulate(job, ends, dates[length - 1 :: stride], n_jobs, progress, "windows")


def _takes_dvar(estimator: Callable[..., object], options: dict[str, Any]) -> bool:
    """Tell how the estimator takes its window, and refuse options that it does not have."""
    try:
        signature = inspect.signature(estimator)
        signature.bind_partial(**options)
    except (TypeError, ValueError) as error:
        raise ValueError(f"the estimator cannot be called with these options: {error}") from None
    return "dvar" in signature.parameters


def _is_library(function: object) -> bool:
    if isinstance(function, functools.partial):
        return _is_library(function.func)
    return str(getattr(function, "__module__", "")).startswith("ccgarch_py.")


def _on_window(
    estimator: Callable[..., object],
    by_name: bool,
    returns: Table,
    dated: dict[str, Any],
    length: int,
    end: int,
) -> object:
    rows = slice(max(0, end - length), end)
    window = (returns.iloc[rows] if isinstance(returns, pd.DataFrame) else returns[rows]).copy()
    options = cut(dated, rows)
    return estimator(dvar=window, **options) if by_name else estimator(window, **options)
