"""One fit by R's rules and by ours, side by side."""

import inspect
from typing import Any

import numpy as np
import pandas as pd

import ccgarch_py
from ccgarch_py.compat.dcc import dcc_estimation
from ccgarch_py.compat.eccc import eccc_estimation
from ccgarch_py.inference.layout import variance_layout

# Smaller differences do not show in a published table.
_ESTIMATE_GAP, _ERROR_GAP, _MAXIMUM_GAP = 0.01, 0.01, 1e-3  # in s.e.; relative; in log-likelihood


def compare(*args: Any, **kwargs: Any) -> pd.DataFrame:
    """Fit a model as R does and as `ccgarch_py` does, and name the defect behind each difference.

    Parameters
    ----------
    *args, **kwargs
        The arguments of a call of this module's `dcc_estimation` or `eccc_estimation`.

    Returns
    -------
    DataFrame
        A row for each parameter and for each maximised log-likelihood, with the columns
        "R estimate", "estimate", "R std.err", "std.err" (both robust) and "defects". A defect is
        named where it moves an estimate or its standard error by more than 1% of that error, or a
        maximum by more than 0.001.

    Examples
    --------
    >>> start = [0.05] * 4, 0.075 * np.eye(4), 0.845 * np.eye(4), [0.02, 0.9]
    >>> compat.compare(*start, returns, "diagonal").loc[["A11", "dcc alpha"], "defects"].tolist()
    ['D1, D9', 'D3, D9']
    """
    dynamic = "ini_dcc" in kwargs or "inia" in kwargs or (len(args) > 3 and np.size(args[3]) == 2)
    try:
        bound = inspect.signature(dcc_estimation if dynamic else eccc_estimation).bind(
            *args, **kwargs
        )
    except TypeError as error:
        raise ValueError(
            "compare takes the arguments of R's dcc_estimation or eccc_estimation, starting "
            f"values and model included: {error}"
        ) from None
    return (_compare_dcc if dynamic else _compare_ccc)(bound.arguments)


def _compare_dcc(arguments: dict[str, Any]) -> pd.DataFrame:
    quiet: dict[str, Any] = {**arguments, "message": 0}
    theirs, ours = dcc_estimation(**quiet), ccgarch_py.dcc_estimation(**quiet)
    maxima = {
        "first stage": (-theirs.first.value, -ours.first.value),
        "second stage": (-theirs.second.value, -ours.second.value),
        "loglik": (theirs.loglik, ours.loglik),
    }
    formula = np.where(ours.params.index.str.startswith("dcc"), "D3", "")
    return _table(theirs.out, ours, arguments["model"], formula.tolist(), maxima)


def _compare_ccc(arguments: dict[str, Any]) -> pd.DataFrame:
    theirs, ours = eccc_estimation(**arguments), ccgarch_py.eccc_estimation(**arguments)
    formula = ["D2" if arguments["model"] == "diagonal" else ""] * len(ours.params)
    maxima = {"loglik": (-theirs.opt.value, ours.loglik)}
    return _table(theirs.out, ours, arguments["model"], formula, maxima)


def _table(
    theirs: pd.DataFrame,
    ours: ccgarch_py.Fit,
    model: str,
    formula: list[str],
    maxima: dict[str, tuple[float, float]],
) -> pd.DataFrame:
    """Take in `formula` the defect, if any, in the formula of each parameter's standard error."""
    order = variance_layout(ours.h.shape[1], model).equation_order
    cells = np.column_stack([theirs.iloc[0], ours.params, theirs.iloc[-1], ours.bse])
    rows: dict[str, list[Any]] = {}
    for p, (r_estimate, estimate, r_error, error) in enumerate(cells):
        defects = []
        if not abs(r_error - error) <= _ERROR_GAP * error:
            shuffled = p < len(order) and order[p] != p
            defects = [name for name in ("D1" * bool(shuffled), formula[p]) if name] or ["D9"]
        if not abs(r_estimate - estimate) <= _ESTIMATE_GAP * error and "D9" not in defects:
            defects.append("D9")
        rows[ours.params.index[p]] = [*cells[p], ", ".join(defects)]
    for name, (r_value, value) in maxima.items():
        rows[name] = [r_value, value, np.nan, np.nan, "D9" * (abs(r_value - value) > _MAXIMUM_GAP)]
    columns = ["R estimate", "estimate", "R std.err", "std.err", "defects"]
    return pd.DataFrame(list(rows.values()), list(rows), columns)
