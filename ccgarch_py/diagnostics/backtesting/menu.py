"""The models of a backtest: as the user names them, or a short menu."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any, TypeAlias

from ccgarch_py.data.record import Record
from ccgarch_py.diagnostics.backtesting.forecasters import BENCHMARKS, Forecaster
from ccgarch_py.models.model import Model

Entries: TypeAlias = dict[Hashable, tuple[Forecaster, ...]]

_FORMS = "a Model, 'ewma', 'sample' or a list of those"
# With more series the full likelihood is slow, and its correlations move too little.
_MOST_IN_FULL = 10


def check_models(models: Any, series: int, window: int) -> Entries:
    """Give each name its models. Those that come without a name are called what they are."""
    if models is None:
        models = menu(series, window)
    elif isinstance(models, Record) or not isinstance(models, Mapping):
        given = models if isinstance(models, list | tuple) else [models]
        models = {x if isinstance(x, str) else repr(x): x for x in given}
    if not models:
        raise ValueError(f"models must name at least one: each is {_FORMS}")
    return {name: _members(entry, name) for name, entry in models.items()}


def menu(series: int, window: int) -> dict[str, Any]:
    """Give both benchmarks, the usual model, and those that have forecast best."""
    joint: dict[str, Any] = {}
    if series > _MOST_IN_FULL:
        joint["likelihood"] = "composite"
    if series > _MOST_IN_FULL or 2 * series > window:
        joint["shrinkage"] = "nonlinear"
    own_law = {"dist": "t"} if series > 1 else {}  # one series has only one
    gjr = Model(margins={"variance": "gjr", **own_law}, dist="t", **joint)
    rich = gjr.replace(common_factor=series > 1, long_run=True)
    egarch = gjr.replace(variance="egarch")
    models = {
        "RiskMetrics": "ewma",
        "Sample": "sample",
        "DCC" if series > 1 else "GARCH": Model(**joint),
        "GJR-t": gjr,
        "GJR-t, market, long run" if series > 1 else "GJR-t, long run": rich,
        "Average with EGARCH-t": [rich, egarch],
    }
    if series > _MOST_IN_FULL:
        models["Factor DCC"] = Model(factors=1, dist="t", **joint)
    return models


def _members(entry: object, name: Hashable) -> tuple[Forecaster, ...]:
    members = tuple(entry) if isinstance(entry, list | tuple) else (entry,)
    for member in members or [entry]:
        if not (isinstance(member, Model) or (isinstance(member, str) and member in BENCHMARKS)):
            hint = ": a fit has seen later dates, so give its model" * isinstance(member, Record)
            raise ValueError(f"models[{name!r:.40}] must be {_FORMS}, got {member!r:.60}{hint}")
    return members
