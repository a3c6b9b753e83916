"""Variance forecasts out of sample on real panels, beside each series' own GJR-t."""

from pathlib import Path

import pandas as pd
from studies import data_folder, run

import ccgarch_py as cc

OWN = cc.Model(margins={"variance": "gjr", "dist": "t"})
EGARCH = OWN.replace(variance="egarch")
BOTH = OWN.replace(common_factor=True, long_run=True)
LINKED = BOTH.replace(spillovers="auto")
MODELS = {
    "GJR-t": OWN,
    "RiskMetrics": "ewma",
    "EGARCH-t": EGARCH,
    "auto": OWN.replace(spillovers="auto"),
    "market": OWN.replace(common_factor=True),
    "long run": OWN.replace(long_run=True),
    "both": BOTH,
    "both, auto": LINKED,
    "with EGARCH-t": [LINKED, EGARCH],
}


def read(folder: Path, name: str) -> pd.DataFrame:
    """Read a panel with its gaps."""
    return pd.read_csv(folder / name, index_col=0, parse_dates=True, na_values=".")


def usable_returns(table: pd.DataFrame, are_prices: bool) -> pd.DataFrame:
    """Keep the series that are nearly complete, liquid and free of gross errors."""
    table = table.loc[:, table.notna().mean() > 0.93].dropna()
    returns = cc.log_returns(table, demean=False) if are_prices else table
    return returns.loc[:, (returns.abs().max() <= 60) & ((returns == 0).mean() < 0.12)]


def _report(panels: dict[str, tuple[pd.DataFrame, int, int]]) -> None:
    differences, pvalues = {}, {}
    for name, (returns, window, step) in panels.items():
        result = cc.backtest(returns, MODELS, window, step, n_jobs=-1)
        table = result.compare().iloc[1:]
        differences[name], pvalues[name] = table["difference"], table["DM p-value"]
        print(f"  {name}: {returns.shape[1]} series, {result!r:.45}, {len(result.failures)} failed")
    table = pd.DataFrame(differences).T
    table.loc["mean"] = table.mean()
    table["auto adds"] = table["both, auto"] - table["both"]
    print(f"QLIKE less the GJR-t's\n{table.round(2).to_string()}")
    print(f"Diebold and Mariano's p-values\n{pd.DataFrame(pvalues).T.round(3).to_string()}")


def five_panels() -> None:
    """Forecast five panels of stocks and indices."""
    if (folder := data_folder()) is None:
        return
    hang_seng = usable_returns(read(folder, "hang_seng_stocks.csv.gz"), True).iloc[:, :20]
    stocks = usable_returns(read(folder, "us_stocks.csv.gz").iloc[:, ::10], True)
    _report(
        {
            "Dow stocks": (usable_returns(read(folder, "dji30_returns.csv.gz"), False), 2000, 500),
            "World indices": (
                usable_returns(read(folder, "world_indices.csv.gz"), True),
                1500,
                500,
            ),
            "Hang Seng stocks": (hang_seng, 1500, 500),
            "US stocks": (stocks, 1000, 250),
            "Weekly": (usable_returns(100 * read(folder, "global_weekly.csv.gz"), False), 800, 225),
        }
    )


def other_panels() -> None:
    """Forecast five more, with currencies, gold and bonds among them."""
    if (folder := data_folder()) is None:
        return
    rates = read(folder, "DEXJPUS.csv").join(read(folder, "DEXSZUS.csv")).iloc[-6000:]
    stocks = usable_returns(read(folder, "us_stocks.csv.gz").iloc[:, 5::15], True)
    _report(
        {
            "European indices": (usable_returns(cc.datasets.eu_stock_markets(), True), 1000, 250),
            "Yen and franc": (usable_returns(rates, True), 2000, 500),
            "Gold, stocks, bonds": (
                100 * cc.read_data(folder / "gold_stocks_bonds.csv"),
                2000,
                500,
            ),
            "Dow, weekly": (
                usable_returns(100 * read(folder, "dji30_weekly.csv.gz"), False),
                700,
                220,
            ),
            "Other US stocks": (stocks, 1000, 250),
        }
    )


if __name__ == "__main__":
    run([five_panels, other_panels])
