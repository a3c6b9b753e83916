"""One fit by R's rules and by ours, side by side."""

from __future__ import annotations

import inspect
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

import ccgarch_py
from ccgarch_py.compat.dcc import dcc_estimation
from ccgarch_py.compat.eccc import eccc_estimation
from ccgarch_py.compat.formulas import is_positive_definite
from ccgarch_py.compat.search import check_method
from ccgarch_py.inference.layout import VarianceLayout, variance_layout
from ccgarch_py.models.dcc.recursion import LABELS

# Smaller differences do not show in a published table.
_ESTIMATE_GAP, _ERROR_GAP, _MAXIMUM_GAP = 0.01, 0.01, 1e-3  # in s.e.; relative; in log-likelihood


def compare(*args: Any, **kwargs: Any) -> pd.DataFrame:
    """Fit a model as R does and as `ccgarch_py` does, and name the defect behind each difference.

    Parameters
    ----------
    *args, **kwargs
        The arguments of a call of this module's `dcc_estimation` or `eccc_estimation`. Two
        numbers in the fourth place are read as `ini_dcc`, so pass such an `R` by name.

    Returns
    -------
    DataFrame
        A row for each parameter and for each maximised log-likelihood, with the columns
        "R estimate", "estimate", "R std.err", "std.err" (both robust) and "defects". A defect is
        named where it moves an estimate or its standard error by more than 1% of that error, or a
        maximum by more than 0.001. A parameter that R leaves at a start of 0 is marked D11. If it
        is not 0 at the maximum, the other differences are marked both D9 and D11.

    Examples
    --------
    >>> start = [0.05] * 4, 0.075 * np.eye(4), 0.845 * np.eye(4), [0.02, 0.9]
    >>> compat.compare(*start, returns, "diagonal").loc[["A11", "dcc alpha"], "defects"].tolist()
    ['D1, D9', 'D3, D9']
    """
    estimator = dcc_estimation if _is_dcc_call(args, kwargs) else eccc_estimation
    try:
        arguments = inspect.signature(estimator).bind(*args, **kwargs).arguments
    except TypeError as error:
        raise ValueError(
            "compare takes the arguments of R's dcc_estimation or eccc_estimation, starting "
            f"values and model included: {error}"
        ) from None
    arguments["method"] = check_method(arguments.get("method", "BFGS"))
    if estimator is dcc_estimation:
        return _compare_dcc(arguments)
    return _compare_ccc(arguments)


def _is_dcc_call(args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool:
    if len(args) > 3:
        return np.size(args[3]) == 2
    return "ini_dcc" in kwargs or "inia" in kwargs


def _compare_dcc(arguments: dict[str, Any]) -> pd.DataFrame:
    quiet: dict[str, Any] = {**arguments, "message": 0}
    theirs, ours = dcc_estimation(**quiet), ccgarch_py.dcc_estimation(**quiet)
    layout = variance_layout(ours.h.shape[1], arguments["model"])
    of_errors = _mislabelled(layout)
    for label in LABELS:
        of_errors[label].append("D3")
    maxima = {
        "first stage": (-theirs.first.value, -ours.first.value),
        "second stage": (-theirs.second.value, -ours.second.value),
        "loglik": (theirs.loglik, ours.loglik),
    }
    return _table(theirs.out, ours, layout, of_errors, ["D9"], maxima)


def _compare_ccc(arguments: dict[str, Any]) -> pd.DataFrame:
    theirs, ours = eccc_estimation(**arguments), ccgarch_py.eccc_estimation(**arguments)
    layout = variance_layout(ours.h.shape[1], arguments["model"])
    of_errors = _mislabelled(layout)
    if not layout.extended:
        for label in ours.params.index:
            of_errors[label].append("D2")
    of_search = ["D9"] if is_positive_definite(theirs.para_mat["R"]) else ["D9", "D10"]
    maxima = {"loglik": (-theirs.opt.value, ours.loglik)}
    return _table(theirs.out, ours, layout, of_errors, of_search, maxima)


def _mislabelled(layout: VarianceLayout) -> defaultdict[str, list[str]]:
    """Name D1 for each parameter that stands above another's standard error."""
    defects = defaultdict(list)
    for p, label in enumerate(layout.labels):
        if layout.equation_order[p] != p:
            defects[label].append("D1")
    return defects


def _table(
    theirs: pd.DataFrame,
    ours: ccgarch_py.Fit,
    layout: VarianceLayout,
    of_errors: defaultdict[str, list[str]],
    of_search: list[str],
    maxima: dict[str, tuple[float, float]],
) -> pd.DataFrame:
    """Take the defects in the formula of each standard error, and those that move the search."""
    # R's roots are exactly 0 only if they started there.
    stuck = [label for label in layout.labels if theirs[label].iloc[0] == 0]
    if ours.params[stuck].any():
        of_search = [*of_search, "D11"]

    rows: dict[str, list[Any]] = {}
    for label in ours.params.index:
        estimate, error = ours.params[label], ours.bse[label]
        r_estimate, r_error = theirs[label].iloc[0], theirs[label].iloc[-1]
        # Written so that a standard error of NaN counts as a difference.
        same_error = abs(r_error - error) <= _ERROR_GAP * error
        same_estimate = (
            r_estimate == estimate or abs(r_estimate - estimate) <= _ESTIMATE_GAP * error
        )
        defects = [] if same_error else of_errors[label]
        if label in stuck:
            defects = [*defects, "D11"]
        elif not same_estimate or not (same_error or defects):
            defects = [*defects, *of_search]
        rows[label] = [r_estimate, estimate, r_error, error, ", ".join(defects)]
    for name, (r_value, value) in maxima.items():
        defects = of_search if abs(r_value - value) > _MAXIMUM_GAP else []
        rows[name] = [r_value, value, np.nan, np.nan, ", ".join(defects)]
    columns = ["R estimate", "estimate", "R std.err", "std.err", "defects"]
    return pd.DataFrame(list(rows.values()), list(rows), columns)
