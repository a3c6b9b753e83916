"""The saved form of a fit, and the migrations from earlier forms."""

from __future__ import annotations

import math
import os
from typing import Any

import numpy as np

from ccgarch_py.data.archive import read_archive, reported_as_damage, write_archive
from ccgarch_py.data.stored import decode, encode

VERSION = 2


def write_fit(path: str | os.PathLike[str], model: str, parts: tuple[object, ...]) -> None:
    """Write a fit's history, outcome and details."""
    write_archive(path, VERSION, {"model": model, "parts": encode(parts)})


def read_fit(path: str | os.PathLike[str]) -> tuple[str, tuple[Any, ...]]:
    """Read the name of a fit's model, and its parts."""
    version, tree = read_archive(path, VERSION)
    with reported_as_damage(path):
        if version == 1:
            tree = _from_version_1(tree)
        return tree["model"], decode(tree["parts"])


def _from_version_1(old: dict[str, Any]) -> dict[str, Any]:
    """Version 1 held the CCC, DCC and STCC families, each on a vector equation."""
    returns, variance, estimates = old["returns"], dict(old["variance"]), old["estimates"]
    is_dcc, no_regressors = old["model"] == "dcc", np.empty((len(returns["values"]), 0))
    theta, level = variance.pop("theta"), variance.pop("presample")
    df = float(estimates["values"][-1]) if estimates["labels"][-1] == "nu" else math.inf
    labels = {name: {"$index": returns[name]} for name in ("dates", "names")}
    filtered = _node(
        "history",
        returns=_node("observations", values=returns["values"], argument="dvar", **labels),
        margins=_node(
            "vector margins",
            mean=_node("var mean", params=old["mean"]),
            layout=_node("variance layout", **variance),
            theta=theta,
            level=level,
        ),
        correlations=_node("dcc dynamics" if is_dcc else "mixture", **old["correlations"]),
        law=_node("elliptical law", df=df),
        effects=_node("shifts", mean=no_regressors, variance=no_regressors),
        variables=old["transitions"]["values"],
        is_time=old["transitions"]["is_time"],
        estimated=returns["estimated"],
    )
    outcome = _node("outcome", status=_node("status", **old["status"]), **estimates)
    fields = {
        name: _node("minimum", **value) if name in ("search", "first", "second") else value
        for name, value in old["details"].items()
    }
    details = _node(f"{old['model']} details", **fields) if fields else None
    return {"model": old["model"], "parts": [filtered, outcome, details]}


def _node(name: str, /, **fields: Any) -> dict[str, Any]:
    return {"$class": name, **fields}
