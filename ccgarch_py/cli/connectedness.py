"""``ccgarch connectedness``."""

from __future__ import annotations

from argparse import Namespace
from functools import partial
from typing import Any

import pandas as pd

import ccgarch_py as cc
from ccgarch_py.cli.output import Report
from ccgarch_py.cli.sample import DATA_OPTIONS, chosen, refuse
from ccgarch_py.cli.volatilities import read_series
from ccgarch_py.fits.connectedness.intervals import MEASURES
from ccgarch_py.reading.options import shown

_OF_VAR = ("lags", "horizon", "method", "window", "bands", "bootstrap", "seed", "jobs")


def run(arguments: Namespace) -> Report:
    """Tabulate the connectedness of the files' series, or a saved fit's own."""
    if arguments.plot is None:
        refuse(arguments, ["draw"], "a command without --plot")
    if not arguments.bootstrap:
        refuse(arguments, ["seed", "jobs"], "a table without --bootstrap")
    if arguments.load is None:
        if arguments.window is None and arguments.draw in ("total", "net"):
            raise ValueError(f"--draw {arguments.draw} needs --window")
        series, source = read_series(arguments)
        result = cc.connectedness(series, **chosen(arguments, *_OF_VAR))
    else:
        refuse(arguments, [*_OF_VAR, *DATA_OPTIONS, "log", "garch"], "--load")
        if arguments.files:
            raise ValueError("--load gives the saved fit's own table, and takes no files of data")
        result, source = cc.load(arguments.load).connectedness(), f"Fit: {arguments.load}."

    summary = result.summary()
    fields: dict[str, Any] = {"series": result.table.index, "nobs": result._data.nobs}
    if arguments.json:
        fields |= {"lags": result.lags, "horizon": result.horizon}
        fields |= _fields(result, bool(arguments.bootstrap))
    figure = partial(result.plot, arguments.draw)
    return Report(source, summary.as_text, _table(result), fields, figure, summary=lambda: summary)


def _table(result: cc.Connectedness) -> pd.DataFrame:
    """Give the indices by date, or without dates the table. Bands follow the whole."""
    parts = {"all": result, **result.by_band}
    tables = [part.table if part.by_date is None else _by_date(part) for part in parts.values()]
    return pd.concat(tables, keys=list(parts), names=["periods"]) if result.by_band else tables[0]


def _by_date(result: cc.Connectedness) -> pd.DataFrame:
    table = pd.DataFrame(result.by_date)
    table.columns = table.columns.map(lambda x: f"{x[0]} {x[1]}".strip())
    table["flag"] = result.flags.reindex(table.index) if len(result.flags) else None
    return table.rename_axis("date")


def _fields(result: cc.Connectedness, has_intervals: bool) -> dict[str, Any]:
    fields: dict[str, Any] = {name: result[name] for name in MEASURES}
    fields["within"] = result.within
    fields |= {name: fields[name].to_numpy() for name in ("table", "pairwise")}
    if has_intervals:
        ends = {name: result.conf_int(of=name) for name in MEASURES}
        fields["intervals"] = {k: x.set_axis(["lower", "upper"], axis=1) for k, x in ends.items()}
    if result.by_date is not None:
        fields["by_date"] = _by_date(result).rename(index=shown)
    if result.by_band:
        fields["by_band"] = {k: _fields(x, has_intervals) for k, x in result.by_band.items()}
    return fields
