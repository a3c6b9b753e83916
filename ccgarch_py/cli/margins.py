"""The options that give a series a model of its own."""

from __future__ import annotations

import argparse
from typing import Any

import ccgarch_py as cc
from ccgarch_py.cli.messages import flag
from ccgarch_py.cli.sample import Sample, chosen, refuse
from ccgarch_py.parts.laws.marginal import DISTS
from ccgarch_py.parts.univariate.volatility import VARIANCES

_OF_EQUATION = ("variance", "ar", "ma", "in_mean")
OPTIONS = (*_OF_EQUATION, "margin_dist", "copula")
_OF_VECTORS = ("negative_spillover", "spillovers")


def add_options(parser: argparse.ArgumentParser) -> None:
    """Offer them."""
    add = parser.add_argument_group("a model for each series, alone or under a DCC").add_argument
    add("--variance", choices=list(VARIANCES), help="the variance equation (default: garch)")
    add("--margin-dist", choices=DISTS, help="each series' own law (default: normal)")
    add("--ar", type=int, metavar="P", help="lags of the returns in the mean")
    add("--ma", type=int, metavar="Q", help="lags of the residuals in the mean")
    add("--in-mean", action="store_const", const=True, help="add the variance to the mean")
    add(
        "--copula",
        action="store_const",
        const=True,
        help="keep each series' own law, and join them by the copula that --dist names",
    )


def are_asked_for(arguments: argparse.Namespace) -> bool:
    """Tell whether any of them was given."""
    return bool(chosen(arguments, *OPTIONS))


def fit_alone(sample: Sample, arguments: argparse.Namespace) -> cc.GarchFit:
    """Fit the only series."""
    n = sample.returns.shape[1]
    if n > 1:
        raise ValueError(f"--model garch takes one series, not {n}: choose it with --columns")
    refuse(arguments, (*_OF_VECTORS, "copula"), "one series")
    if arguments.dist is not None:
        refuse(arguments, ("margin_dist",), "--dist for one series, which has one law")
    options = _options(sample, arguments) | chosen(arguments, "dist")
    return cc.garch_estimation(sample.returns.iloc[:, 0], **options)


def fit_together(sample: Sample, arguments: argparse.Namespace, *of_dcc: str) -> cc.DccFit:
    """Fit a DCC on such margins."""
    refuse(arguments, _OF_VECTORS, f"{flag(next(iter(chosen(arguments, *OPTIONS))))}")
    given = chosen(arguments, "copula", "dist", "jobs", *of_dcc)
    return cc.dcc_estimation(dvar=sample.returns, margins=_options(sample, arguments), **given)


def _options(sample: Sample, arguments: argparse.Namespace) -> dict[str, Any]:
    if arguments.mean == "var" or arguments.lags is not None:
        raise ValueError("a series with a model of its own has no VAR: give its lags with --ar")
    if arguments.leverage:
        raise ValueError("for a series with a model of its own, leverage is --variance gjr")
    options = chosen(arguments, "mean", "order", *_OF_EQUATION)
    options.setdefault("mean", sample.usual_mean)
    if arguments.margin_dist is not None:
        options["dist"] = arguments.margin_dist
    return options
