"""The forms that only R's estimators take: starting values first, and data inside `margins`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from ccgarch_py.data.observations import Data, Observations
from ccgarch_py.models.garch.fit import GarchFit
from ccgarch_py.models.model import Model
from ccgarch_py.models.options import REGRESSORS, is_for_all_series, margin_mean
from ccgarch_py.models.stages.equation_by_equation import check_margins
from ccgarch_py.parts.means.var import check_mean

MarginChoice: TypeAlias = Mapping[Any, Any] | Sequence[Mapping[str, Any] | GarchFit]


def find_returns(
    dvar: Data | None, starts: Sequence[Any], function: str
) -> tuple[Data, Sequence[Any]]:
    """Give the returns and R's starting values. A lone table in first place is the returns."""
    if dvar is not None:
        return dvar, starts
    first, *others = starts
    if all(x is None for x in others) and _is_table(first):
        return first, [None, *others]
    reason = "" if first is None else ": as in R, its first arguments are starting values"
    raise ValueError(f"write {function}(dvar=returns){reason}")


def _is_table(value: Any) -> bool:
    """Tell a table from starting intercepts, which are numbers in a row or in a column."""
    try:
        return sum(size > 1 for size in np.shape(value)) > 1 or isinstance(value, Mapping)
    except ValueError:  # series of unequal length
        return True


def margin_options(
    margins: Any, data: Observations, mean: object
) -> tuple[dict[str, Any], list[Any] | None]:
    """Give a model's `mean` and `margins`, and the checked margins with the data that they hold.

    The estimators' default mean is zero, but their margins have always had a constant.
    """
    if margins is None:
        return {"mean": mean}, None
    kind = "var" if check_mean(mean, None) == "var" else "constant"
    checked = check_margins(margins, data, margin_mean(kind))

    def options(choice: Any) -> Mapping[str, Any]:
        if isinstance(choice, GarchFit):
            return choice._as_margin().options
        return {name: value for name, value in choice.items() if name not in REGRESSORS}

    if is_for_all_series(margins):
        return {"mean": kind, "margins": options(margins)}, checked
    if isinstance(margins, Mapping):
        return {"mean": kind, "margins": {key: options(x) for key, x in margins.items()}}, checked
    return {"mean": kind, "margins": list(map(options, margins))}, checked


def refuse_starts(
    model: Model, start: object, of_variances: Mapping[str, object], **others: object
) -> None:
    """Refuse R's starting values where the model has no such parameters, or beside `start`."""
    for name, value in {**of_variances, **others}.items():
        if value is not None and start is not None:
            raise ValueError(f"{name} does not go with start: give one of the two")
        if value is not None and name in of_variances and model._has_separate_margins:
            raise ValueError(
                f"{name} does not go with margins, common_factor or long_run, which fit each "
                "series by itself: give start, or nothing"
            )
