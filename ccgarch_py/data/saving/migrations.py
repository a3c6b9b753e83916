"""From the tree of each earlier version of a saved fit to that of the next."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ccgarch_py.data.saving.stored import decode, encode

Tree = dict[str, Any]


def from_version_1(old: Tree) -> Tree:
    """Version 1 held the CCC, DCC and STCC families, each on a vector equation."""
    returns, variance, estimates = old["returns"], dict(old["variance"]), old["estimates"]
    is_dcc, no_regressors = old["model"] == "dcc", np.empty((len(returns["values"]), 0))
    theta, level = variance.pop("theta"), variance.pop("presample")
    df = float(estimates["values"][-1]) if estimates["labels"][-1] == "nu" else math.inf
    labels = {name: {"$index": returns[name]} for name in ("dates", "names")}
    sample = _node(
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
        shifts=_node("shifts", mean=no_regressors, variance=no_regressors),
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
    return {"model": old["model"], "parts": [sample, outcome, details]}


def from_version_2(old: Tree) -> Tree:
    """Version 2 held no model, and knew variance equations and laws by their numbers."""
    sample, outcome, details = old["parts"]
    laws = {"elliptical law": "t", "skewed t": "skew-t"}
    for node in _nodes(old["parts"]):
        match node["$class"]:
            case "regression":
                node["variance"] = ("garch", "gjr", "egarch", "aparch")[node["variance"]]
                node["dist"] = ("normal", "t", "skew-t")[node.pop("shapes")]
            case "margin":
                node["dist"] = "normal" if _is_normal(node["law"]) else laws[node["law"]["$class"]]
            case "separate margins":
                node["first_mean"] = _node("var mean", params=np.empty((0, len(node["each"]))))
    model = _node("model", **_model_options(old["model"], sample, outcome, details))
    if old["model"] == "dcc":
        details["$class"], model["correlations"] = "two-step details", details.pop("dynamics")
    return {"kind": old["model"], "parts": [model, sample, outcome, details]}


def _model_options(kind: str, sample: Tree, outcome: Tree, details: Tree) -> Tree:
    """Work out the options that give a fit's parts. An estimated shrinkage becomes its weight."""
    margins, law, n = sample["margins"], sample["law"], sample["returns"]["values"].shape[1]
    if kind == "garch":
        return {"margins": encode(_margin_options(margins["each"][0], outcome))}
    copula = law["$class"] == "copula"
    dist = "normal" if _is_normal(law["base"] if copula else law) else "t"
    options = {"correlations": kind, "dist": dist, "copula": copula}
    if kind == "dcc":
        options["shrinkage"] = details["shrinkage"]
        if details["pairs"]:
            pairs = "contiguous" if details["pairs"] == n - 1 else "all"
            options |= {"likelihood": "composite", "pairs": pairs}
    if margins["$class"] == "separate margins":
        outcomes = (own for own, _ in details["margins"])
        each = tuple(map(_margin_options, margins["each"], outcomes))
        return options | {"margins": encode(each[0] if each.count(each[0]) == n else each)}
    rows, layout = len(margins["mean"]["params"]), margins["layout"]
    options["mean"] = "var" if rows > 1 else "constant" if rows else "zero"
    options |= {"lags": (rows - 1) // n if rows > 1 else None, "leverage": layout["leverage"]}
    if kind == "bekk":
        return options | {"form": layout["form"]}
    options["order"] = [layout["p"], layout["q"]]
    if layout["extended"]:
        of_B = slice(n + n * n * layout["q"], n + n * n * (layout["q"] + layout["p"]))
        B = margins["theta"][of_B]
        # R's parameters hold the roots of B, unless it may be negative.
        search = details and details.get("first", details.get("search"))
        signed = (B < 0).any() or (search and B.any() and np.allclose(search["point"][of_B], B))
        return options | {"spillovers": "all", "negative_spillover": bool(signed)}
    links, names = layout.get("links", ()), decode(sample["returns"]["names"])
    if len(links) == n * (n - 1):
        return options | {"spillovers": "arch"}
    if names is None or not names.is_unique:
        names = range(n)
    return options | {"spillovers": encode(tuple((names[j], names[i]) for i, j in links))}


def _margin_options(margin: Tree, outcome: Tree) -> Tree:
    mean = margin["mean"]
    return {
        "order": (len(margin["beta"]), margin["news"].shape[1]),
        "variance": margin["variance"],
        "dist": margin["dist"],
        "mean": "constant" if outcome["labels"][0] == "mu" else "zero",
        "ar": len(mean["ar"]),
        "ma": len(mean["ma"]),
        "in_mean": len(mean["in_mean"]) > 0,
    }


def _is_normal(law: Tree) -> bool:
    return math.isinf(decode(law["df"]))


def _nodes(tree: Any) -> Iterator[Tree]:
    """Find the records in a tree."""
    if isinstance(tree, dict) and "$class" in tree:
        parts = list(tree.values())
        yield tree
    else:
        parts = tree if isinstance(tree, list) else []
    for part in parts:
        yield from _nodes(part)


def _node(name: str, /, **fields: Any) -> Tree:
    return {"$class": name, **fields}
