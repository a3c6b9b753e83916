"""From the command's flags to a `Model`."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

import ccgarch_py as cc
from ccgarch_py.cli.messages import flag
from ccgarch_py.cli.network import chosen_links
from ccgarch_py.cli.sample import Sample, chosen, refuse

MODELS = ("ccc", "eccc", "dcc", "edcc", "stcc", "estcc", "garch", "bekk")
_OF_EVERY_MODEL = ("mean", "lags", "leverage", "dist", "stationary")
_OF_VARIANCES = ("order", "negative_spillover", "spillovers", "common_factor", "long_run")
_OF_MARGINS = ("variance", "ar", "ma", "in_mean", "margin_dist", "copula")
_OF_DCC = ("dynamics", "likelihood", "pairs", "shrinkage", "factors")
_OF_BEKK = ("form", "starts")
_BETWEEN_SERIES = ("negative_spillover", "spillovers", "common_factor", "copula")
# What may be given besides --model.
MODEL_OPTIONS = (*_OF_EVERY_MODEL, *_OF_VARIANCES, *_OF_MARGINS, *_OF_DCC, *_OF_BEKK)


def chosen_model(sample: Sample, arguments: Namespace) -> cc.Model | None:
    """Give the model that the flags describe, or None if none of them was given."""
    if not chosen(arguments, "model", "tr_var", "factor", *MODEL_OPTIONS):
        return None
    family, extended = chosen_family(sample, arguments)
    options = {"mean": sample.usual_mean} | chosen(arguments, *MODEL_OPTIONS)
    if arguments.factor is not None:
        options.setdefault("factors", 1)
    correlations = options.pop("dynamics", "dcc" if family == "garch" else family)
    if chosen(arguments, *_OF_MARGINS):
        options["margins"] = _pop_margins(options)
    if arguments.spillovers not in (None, "all", "auto"):
        options["spillovers"] = chosen_links(sample, arguments)
    return cc.Model(correlations, model="extended" if extended else "diagonal", **options)


def chosen_family(sample: Sample, arguments: Namespace) -> tuple[str, bool]:
    """Give the family of ``--model`` and whether it is extended, and refuse the flags it lacks."""
    series = sample.returns.shape[1]
    name = arguments.model or ("garch" if series == 1 else "dcc")
    family, context = name.removeprefix("e"), f"--model {name}"
    if family == "garch":
        _check_one_series(series, arguments)
    elif series == 1:
        raise ValueError(f"{context} needs at least 2 series, got 1")
    elif arguments.dist not in (None, "normal", "t"):
        remedy = "--dist t" if family == "bekk" else f"--margin-dist {arguments.dist} --copula"
        raise ValueError(f"several series have no joint {arguments.dist} law: pass {remedy}")
    if family != "dcc":
        refuse(arguments, (*_OF_DCC, "factor", "target"), context)
    if family != "stcc":
        refuse(arguments, ("tr_var",), context)
    refuse(arguments, (*_OF_VARIANCES, *_OF_MARGINS) if family == "bekk" else _OF_BEKK, context)
    if family != name or arguments.spillovers == "all":
        extended = context if family != name else "--spillovers all"
        reason = "whose B ties the variances together (--spillovers arch has no such B)"
        refuse(arguments, (*_OF_MARGINS, "common_factor", "long_run"), f"{extended}, {reason}")
    if own := list(chosen(arguments, *_OF_MARGINS)):
        refuse(arguments, ("leverage",), f"{flag(own[0])}: pass --variance gjr instead")
    return family, family != name


def _check_one_series(series: int, arguments: Namespace) -> None:
    if series > 1:
        raise ValueError(f"--model garch takes one series, not {series}: choose it with --columns")
    if arguments.mean == "var" or arguments.lags is not None:
        raise ValueError("one series has no VAR: give its lags with --ar")
    refuse(arguments, _BETWEEN_SERIES, "one series")
    if arguments.dist is not None:
        refuse(arguments, ("margin_dist",), "--dist for one series, which has one law")


def _pop_margins(options: dict[str, Any]) -> dict[str, Any]:
    """Take the options of each series' own model out of those of the whole."""
    names = [name for name in ("order", *_OF_MARGINS) if name in options and name != "copula"]
    return {name.removeprefix("margin_"): options.pop(name) for name in names}
