"""``ccgarch backtest``."""

from __future__ import annotations

import functools
from argparse import Namespace
from typing import Any

import pandas as pd

import ccgarch_py as cc
from ccgarch_py.cli.messages import flag
from ccgarch_py.cli.model import chosen_model
from ccgarch_py.cli.output import Report
from ccgarch_py.cli.sample import Sample, chosen, read_sample, refuse
from ccgarch_py.diagnostics.backtesting import report
from ccgarch_py.diagnostics.backtesting.forecasters import Forecaster
from ccgarch_py.diagnostics.backtesting.menu import menu
from ccgarch_py.diagnostics.backtesting.run import usual_window

# So that the answer comes soon for any length of sample, but not from stale estimates.
_MOST_REFITS = 20
_SHORTEST_STEP = 21


def run(arguments: Namespace) -> Report:
    """Compare the menu of models out of sample, with the one that the flags describe."""
    if arguments.spillovers == "network":
        raise ValueError(
            "--spillovers network would choose links with hindsight: pass --spillovers auto, which "
            "chooses them inside each window"
        )
    if arguments.plot is None:
        refuse(arguments, ("loss",), "a backtest without --plot")
    sample = read_sample(arguments)
    dates, series = sample.returns.shape
    window = usual_window(dates) if arguments.window is None else arguments.window
    models, own = menu(series, window), chosen_model(sample, arguments)
    if own is not None:
        models["Your model"] = own
    options: dict[str, Any] = {"step": max(_SHORTEST_STEP, -((window - dates) // _MOST_REFITS))}
    options |= chosen(
        arguments, "step", "expanding", "horizon", "weights", "alpha", "innovations", "jobs"
    )
    tr_var = sample.tr_var if own is not None and own.correlations == "stcc" else None
    result = cc.backtest(
        sample.returns, models, window, **options, tr_var=tr_var, factor=sample.factor
    )

    comparisons, tail_tests = result._tables()
    spelled = functools.partial(_spelled, sample, own)
    summary = report.summary(result, comparisons, tail_tests, spelled)
    losses = pd.concat([x.add_prefix(f"{kind} ") for kind, x in comparisons.items()], axis=1)
    fields: dict[str, Any] = {
        "series": sample.returns.columns,
        "window": window,
        "step": options["step"],
        "forecasts": len(result.portfolio_returns),
        "best": report.best_model(comparisons),
        "losses": comparisons,
        "tail_tests": tail_tests,
        "failures": result.failures.astype(str).to_dict("records"),
    }
    figure = functools.partial(result.plot, arguments.loss or "qlike")
    table = losses.join(tail_tests)
    return Report(sample.source, summary.__str__, table, fields, figure, summary=lambda: summary)


def _spelled(sample: Sample, own: cc.Model | None, model: Forecaster) -> str:
    """Give the command that fits a model of the menu."""
    if isinstance(model, str):
        return "an exponential average" if model == "ewma" else "the window's covariance matrix"
    if model is own:
        return "the one that your options describe"
    options: dict[str, Any] = {"mean": model.mean} if model.mean != sample.usual_mean else {}
    options |= {
        name: x for name, x in model._chosen.items() if name not in ("correlations", "mean")
    }
    margins = dict(options.pop("margins", {}))
    if "dist" in margins:
        margins["margin_dist"] = margins.pop("dist")
    flags = [flag(name) + f" {x}" * (x is not True) for name, x in (margins | options).items()]
    return f"`{' '.join(['ccgarch fit', *flags])}`"
