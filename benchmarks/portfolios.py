"""Minimum-variance portfolios and values at risk, out of sample on real stocks and indices."""

import itertools
import resource
import time
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
from markets import read, usable_returns
from studies import data_folder, run

import ccgarch_py as cc

WINDOW, MONTH = 1000, 21
DCC = cc.Model(likelihood="composite")
NONLINEAR = DCC.replace(shrinkage="nonlinear")
FACTOR = NONLINEAR.replace(factors=1)
FOR_VAR = DCC.replace(leverage=True, dist="t")
TAILS = {
    "RiskMetrics": "ewma",
    "DCC": cc.Model(),
    "GJR-DCC-t, full": FOR_VAR.replace(likelihood="full"),
    "GJR-DCC-t, composite": FOR_VAR,
}
MANY = {
    "sample covariance": "sample",
    "DCC, weight 0.2": DCC.replace(shrinkage=0.2),
    "DCC, nonlinear": NONLINEAR,
    "factor, nonlinear": FACTOR,
}


def _simple(log_returns: pd.DataFrame) -> pd.DataFrame:
    return 100 * np.expm1(log_returns / 100)


def _stocks(folder: Path) -> pd.DataFrame:
    return _simple(cc.log_returns(read(folder, "us_stocks.csv.gz"), demean=False))


def _panels(folder: Path) -> dict[str, pd.DataFrame]:
    return {
        "Dow": _simple(read(folder, "dji30_returns.csv.gz")),
        "World": _simple(usable_returns(read(folder, "world_indices.csv.gz"), True)),
        "Hang Seng": _simple(usable_returns(read(folder, "hang_seng_stocks.csv.gz"), True)),
    }


def _monthly(returns: np.ndarray, model: cc.Model | str) -> tuple[float, float]:
    """Hold the safest portfolio of the next 21 dates' mean forecast, and then choose again."""
    earned, forecast = [], []
    for s in range(WINDOW, len(returns) - MONTH + 1, MONTH):
        past = returns[s - WINDOW : s]
        if isinstance(model, str):
            H = np.cov(past, rowvar=False)
        else:
            H = model.fit(past).forecast(MONTH).covariance.mean(axis=0)
        weights = np.linalg.solve(H, np.ones(len(H)))
        earned.append(returns[s : s + MONTH] @ weights / weights.sum())
        forecast.append(1 / weights.sum())
    return float(np.std(earned)) * 252**0.5, float(np.mean(forecast) * 252) ** 0.5


def monthly() -> None:
    """Annual volatility of minimum-variance portfolios that are chosen every 21 dates."""
    if (folder := data_folder()) is None:
        return
    stocks, others = _stocks(folder), _panels(folder)
    panels = {f"US {300 // k}": stocks.iloc[:, ::k] for k in (1, 3, 6)}
    for name, returns in (panels | {x: others[x] for x in ("Dow", "Hang Seng")}).items():
        rows = {label: _monthly(returns.to_numpy(), model) for label, model in MANY.items()}
        table = pd.DataFrame(rows, ["realised", "forecast"]).T.eval("ratio = forecast / realised")
        print(f"{name}, {returns.shape[1]} series\n{table.round(3).to_string()}", flush=True)


def daily() -> None:
    """Do the same for 300 stocks with `backtest`, which chooses the portfolio on every date."""
    if (folder := data_folder()) is None:
        return
    table = cc.backtest(_stocks(folder), MANY, WINDOW, MONTH, n_jobs=-1).compare("min-variance")
    print(table.assign(realised=np.sqrt(252 * table["loss"])).round(3).to_string())


def value_at_risk() -> None:
    """Test the 1% VaR of equal weights, with refits every 63 dates."""
    if (folder := data_folder()) is None:
        return
    for name, returns in _panels(folder).items():
        for innovations in "model", "empirical":
            result = cc.backtest(returns, TAILS, WINDOW, 63, innovations=innovations, n_jobs=-1)
            print(f"{name}, {returns.shape[1]} series, {innovations}")
            print(result.tail_tests().round(3).to_string(), flush=True)


def full_or_composite() -> None:
    """Which of the full likelihood's estimates costs its VaR the breaches on the Dow stocks."""
    if (folder := data_folder()) is None:
        return
    returns, rng = _panels(folder)["Dow"].to_numpy(), np.random.default_rng(0)
    models = {"full": FOR_VAR.replace(likelihood="full"), "composite": FOR_VAR}
    own, breaches, estimates = ["dcc alpha", "dcc beta", "nu"], Counter(), defaultdict(list)
    for s in range(WINDOW, len(returns), 63):
        past, later = returns[s - WINDOW : s], returns[s : s + 63]
        fits = {name: model.fit(past) for name, model in models.items()}
        for dynamics, tail in itertools.product(fits, repeat=2):
            params = dict(fits[dynamics].params) | {"nu": fits[tail].params["nu"]}
            var = FOR_VAR.filter(past, params).append(later).value_at_risk(alpha=0.01)[WINDOW:]
            breaches[f"{dynamics} α and β, {tail} ν"] += int(np.sum(-later.mean(axis=1) > var))
        simulated = fits["composite"].simulate(WINDOW, seed=rng).returns
        for name, model in models.items():
            estimates[name].append(fits[name].params[own])
            estimates[f"{name}, on the composite fit's paths"].append(
                model.fit(simulated).params[own]
            )
    print(pd.Series(breaches, name="breaches").to_string())
    print(
        pd.DataFrame({name: pd.DataFrame(x).median() for name, x in estimates.items()}).T.round(4)
    )


def ten_days() -> None:
    """Draw 10,000 ten-day paths of 300 stocks. Run this alone, to see its memory."""
    if (folder := data_folder()) is None:
        return
    returns = _stocks(folder).iloc[-WINDOW:]
    for model, innovations in itertools.product([NONLINEAR, FACTOR], ["model", "empirical"]):
        fit, start = model.replace(dist="t").fit(returns), time.process_time()
        ahead = fit.forecast(10, "simulation", paths=10_000, seed=1, innovations=innovations)
        var = ahead.value_at_risk(alpha=0.01, cumulative=True).iloc[-1]
        error = ahead.monte_carlo_error(alpha=0.01, cumulative=True)["VaR"].iloc[-1]
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
        print(
            f"  factors={model.factors}, {innovations}: {var:.2f} ± {error:.2f} in "
            f"{time.process_time() - start:.1f} s; the process's peak is {peak:.2f} GB"
        )
        del ahead


if __name__ == "__main__":
    run([ten_days, monthly, daily, value_at_risk, full_or_composite])
