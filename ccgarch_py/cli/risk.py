"""The tables of risk that ``ccgarch forecast`` adds to its forecasts."""

from __future__ import annotations

import csv
from argparse import Namespace
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

import ccgarch_py as cc
from ccgarch_py.data.observations import listed
from ccgarch_py.fits.forecast import horizon_index

MEASURES = ["VaR", "ES"]


def portfolio_risk(ahead: cc.Forecast, arguments: Namespace, cumulative: bool) -> pd.DataFrame:
    """Give the portfolio's VaR and expected shortfall, with their errors if they are simulated."""
    choice = arguments.weights, arguments.alpha, cumulative
    measures = ahead.value_at_risk, ahead.expected_shortfall
    losses = np.column_stack([x(*choice, innovations=arguments.innovations) for x in measures])
    risk = pd.DataFrame(losses, horizon_index(arguments.horizon), MEASURES)
    if arguments.paths is None:
        return risk
    return risk.join(ahead.monte_carlo_error(*choice).add_suffix(" std.err"))


def contagion(ahead: cc.Forecast, names: pd.Index, arguments: Namespace) -> dict[str, pd.DataFrame]:
    """Give the series' risk when the series or portfolio of ``--given`` is in distress."""
    if arguments.given is None:
        return {}
    measures = {
        "CoVaR": ahead.covar,
        "delta-CoVaR": ahead.delta_covar,
        "MES": ahead.marginal_expected_shortfall,
    }
    given: Any = next((name for name in names if str(name) == arguments.given), None)
    if len(names) == 1 or (given is None and arguments.given != "portfolio"):
        raise ValueError(
            f"--given must name one of at least two series, {listed(map(str, names), 12)}, or be "
            f"portfolio, got {arguments.given!r}"
        )
    if given is None:
        given = arguments.weights or [1 / len(names)] * len(names)
        measures = {"MES": measures["MES"]}
    else:
        names = names.drop([given])
    return {
        title: pd.DataFrame(
            {x: np.asarray(measure(x, given, arguments.alpha)) for x in names},
            horizon_index(arguments.horizon),
        )
        for title, measure in measures.items()
    }


def by_series(ahead: cc.Forecast, names: pd.Index, arguments: Namespace) -> dict[str, pd.DataFrame]:
    """Give the first date's "contributions" and "stress", if they were asked for."""
    tables, choice = {}, (arguments.weights, arguments.alpha)
    if arguments.contributions:
        tables["contributions"] = ahead.risk_contributions(
            *choice, innovations=arguments.innovations
        )
    if arguments.stress is not None:
        stress = ahead.stress(_scenario(arguments.stress, names))
        w = np.array(arguments.weights or [1 / len(names)] * len(names))
        spread = np.sqrt(max(w @ stress.covariance.to_numpy() @ w, 0))
        own = (
            w @ stress.mean,
            spread,
            stress.value_at_risk(*choice),
            stress.expected_shortfall(*choice),
        )
        table = stress.table(arguments.alpha)
        tables["stress"] = pd.concat([table, pd.DataFrame([own], ["portfolio"], table.columns)])
    return {name: x.rename_axis("series") for name, x in tables.items()}


def _scenario(text: str, names: pd.Index) -> pd.Series[float]:
    known: dict[str, Hashable] = {str(name): name for name in names}
    cells = [x.rpartition("=") for x in next(csv.reader([text], skipinitialspace=True), [])]
    try:
        fixed = [known[name.strip()] for name, _, _ in cells]
        return pd.Series([float(value) for *_, value in cells], fixed, dtype=float)
    except (KeyError, ValueError):
        raise ValueError(
            f"--stress must be NAME=RETURN,NAME=RETURN for some of {listed(known, 12)}, "
            f"got {text!r}"
        ) from None
