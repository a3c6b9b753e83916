"""From the command's files to returns."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Any

import pandas as pd

import ccgarch_py as cc
from ccgarch_py.cli.messages import flag
from ccgarch_py.cli.prices import are_prices, require_positive_prices
from ccgarch_py.data.observations import listed, observe
from ccgarch_py.data.screening import check_date_order, require_size
from ccgarch_py.reading.files import default_frame, read_series
from ccgarch_py.reading.series import TableSeries

BUNDLED = resources.files("ccgarch_py.data") / "eu_stock_markets.csv"
_FORM_OPTIONS = (
    "sep",
    "decimal",
    "encoding",
    "dayfirst",
    "date_format",
    "header",
    "sheet",
    "missing",
)
DATA_OPTIONS = ("columns", "start", "end", "kind", "tr_var", "factor", *_FORM_OPTIONS)
CHANGES = {"prices": "percentage log returns", "differences": "first differences"}
_FLAGS = {
    ("dayfirst", "False"): "--monthfirst",
    ("header", "False"): "--no-header",
    ("kind", "prices"): "--prices",
    ("kind", "differences"): "--differences",
    ("kind", "returns"): "--returns",
    ("kind", "ranges"): "--ranges",
    ("kind", "volatilities"): "--volatilities",
    ("log", "False"): "--no-log",
    ("garch", "False"): "--no-garch",
}


@dataclass(frozen=True)
class Sample:
    """Returns, and how they were made."""

    returns: pd.DataFrame
    first_price: object  # its date, or None if the data were returns
    tr_var: pd.Series[float] | str
    source: str
    factor: pd.Series[float] | None = None

    @property
    def from_prices(self) -> bool:
        """Whether the returns were computed here."""
        return self.first_price is not None

    @property
    def usual_mean(self) -> str:
        """The mean that a model takes out unless told otherwise."""
        return "constant" if self.from_prices else "zero"

    @property
    def centered(self) -> pd.DataFrame:
        """The returns for methods that assume a zero mean."""
        return self.returns - self.returns.mean() if self.from_prices else self.returns


def read_sample(arguments: Namespace, columns: list[str] | None = None) -> Sample:
    """Read the files, by default the bundled one."""
    columns = columns or arguments.columns
    if columns and arguments.factor is not None and arguments.factor not in columns:
        columns = [*columns, arguments.factor]
    variable = None if arguments.tr_var in (None, "time") else arguments.tr_var
    is_extra = variable is not None and variable not in (columns or ())
    frame = _read(arguments, [*columns, arguments.tr_var] if columns and is_extra else columns)
    if variable is not None and variable not in frame:
        raise ValueError(
            f"--tr-var must be time or one of {listed(map(repr, frame.columns), 12)}, got "
            f"{variable!r}"
        )
    series = frame.drop(columns=variable) if is_extra else frame

    kind = arguments.kind or ("prices" if are_prices(series) else "returns")
    returns = as_returns(series, kind)
    tr_var: pd.Series[float] | str = "time"
    if variable is not None:
        # By its values, since a modelled series may have been named in another way.
        modelled = [name for name in series if series[name].equals(frame[variable])]
        own = returns[modelled[0]] if modelled else frame[variable]
        tr_var = own.shift().iloc[1:].reindex(returns.index).dropna()
        returns = returns.loc[tr_var.index]
    first_price = series.index[0] if kind in CHANGES else None
    if arguments.factor is None:
        return Sample(returns, first_price, tr_var, _source(arguments, kind))
    if arguments.factor not in returns:
        raise ValueError(
            f"--factor must be one of {listed(map(repr, returns.columns), 12)}, got "
            f"{arguments.factor!r}"
        )
    others, factor = returns.drop(columns=arguments.factor), returns[arguments.factor]
    return Sample(others, first_price, tr_var, _source(arguments, kind), factor)


def as_returns(series: pd.DataFrame, kind: str) -> pd.DataFrame:
    """Give the changes of prices or of other levels. Returns stay as they are."""
    if kind == "prices":
        require_positive_prices(series)
        return cc.log_returns(series, demean=False)
    if kind == "differences":
        levels = observe(series, "the data")
        require_size(levels, rows=2, series=1, purpose="--differences")
        check_date_order(levels)
        return series.diff().iloc[1:]
    return series


def described_changes(kind: str) -> str:
    """Say what `as_returns` took the data for, and made of them."""
    if kind not in CHANGES:
        return "returns"
    return f"{'levels' if kind == 'differences' else kind}, and turned into {CHANGES[kind]}"


def chosen(arguments: Namespace, *names: str) -> dict[str, Any]:
    """Give the named flags that were set, as the library's keywords."""
    values = {name: getattr(arguments, name) for name in names}
    return {"n_jobs" if name == "jobs" else name: x for name, x in values.items() if x is not None}


def refuse(arguments: Namespace, names: Iterable[str], context: str) -> None:
    """Refuse options that would have no effect."""
    given = [name for name in names if getattr(arguments, name) is not None]
    if given:
        option = _FLAGS.get((given[0], str(getattr(arguments, given[0]))), flag(given[0]))
        raise ValueError(f"{option} does not go with {context}")


def read_tables(arguments: Namespace, columns: list[str] | None) -> list[TableSeries]:
    """Find the tables of the files, by default of the bundled one."""
    form = {name: getattr(arguments, name) for name in _FORM_OPTIONS}
    form["missing"] = arguments.missing or ()
    if not arguments.files:
        refuse(arguments, _FORM_OPTIONS, "the bundled data: name a file")
        with BUNDLED.open("rb") as bundled:
            return read_series(bundled, columns=columns, **form)
    if "-" in arguments.files and sys.stdin is None:
        raise ValueError("- stands for standard input, which is closed")
    if len(arguments.sheet or ()) == 1:
        form["sheet"] = arguments.sheet[0]
    files = [sys.stdin.buffer if name == "-" else name for name in arguments.files]
    return read_series(*files, columns=columns, **form)


def links_file(arguments: Namespace) -> Path | None:
    """Give the file that ``--spillovers`` names, if it names one."""
    path = Path(arguments.spillovers or "")
    return path.expanduser() if path.suffix.lower() in (".csv", ".json") else None


def origin(arguments: Namespace) -> str:
    """Name the input files, or the bundled data, for a message."""
    files = ["<stdin>" if name == "-" else name for name in arguments.files]
    return listed(files) if files else "the bundled European stock indices"


def _read(arguments: Namespace, columns: list[str] | None) -> pd.DataFrame:
    return default_frame(read_tables(arguments, columns), arguments.start, arguments.end)


def _source(arguments: Namespace, kind: str) -> str:
    """Say what was read, and what it was taken for."""
    reading = described_changes(kind)
    if arguments.files and arguments.kind is None:
        # What passed for returns is not all positive, so --prices would be refused.
        reading += f" (if not, pass {'--returns or ' * (kind == 'prices')}--differences)"
    return f"Data: {origin(arguments)}, taken for {reading}."
