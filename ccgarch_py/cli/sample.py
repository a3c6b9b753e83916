"""From the command's files to returns."""

from __future__ import annotations

import os
import select
import stat
import sys
from argparse import Namespace
from dataclasses import dataclass
from importlib import resources
from typing import Any

import pandas as pd

import ccgarch_py as cc
from ccgarch_py.data.observations import listed

_PATIENCE = 2  # seconds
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
DATA_OPTIONS = ("columns", "start", "end", "kind", "tr_var", *_FORM_OPTIONS)
_FLAGS = {
    ("dayfirst", "False"): "monthfirst",
    ("header", "False"): "no-header",
    ("kind", "prices"): "prices",
    ("kind", "returns"): "returns",
}


@dataclass(frozen=True)
class Sample:
    """Returns, and how they were made."""

    returns: pd.DataFrame
    first_price: object  # its date, or None if the data were returns
    tr_var: pd.Series[float] | str
    source: str

    @property
    def from_prices(self) -> bool:
        """Whether the returns were computed here."""
        return self.first_price is not None

    @property
    def centered(self) -> pd.DataFrame:
        """The returns for methods that assume a zero mean."""
        return self.returns - self.returns.mean() if self.from_prices else self.returns


def given_files(arguments: Namespace) -> list[Any]:
    """List the files named, or standard input if something is piped or redirected into it."""
    if arguments.files:
        return [sys.stdin.buffer if name == "-" else name for name in arguments.files]
    mode = _input_mode()
    # A script may hand down a pipe that it never writes to. A slow source needs "-".
    fed = stat.S_ISREG(mode) or (stat.S_ISFIFO(mode) and _pipe_has_data())
    return [sys.stdin.buffer] if fed else []


def _input_mode() -> int:
    try:
        return os.fstat(sys.stdin.fileno()).st_mode
    except (OSError, ValueError, AttributeError):
        return 0


def _pipe_has_data() -> bool:
    stream: Any = sys.stdin.buffer
    try:
        return bool(select.select([stream], [], [], _PATIENCE)[0] and stream.peek(1))
    except OSError:  # Windows cannot wait on a pipe
        return False


def _origin(files: list[Any]) -> str:
    if files:
        return listed([getattr(x, "name", x) for x in files])
    idle = " (nothing came through the pipe; - waits for it)" * stat.S_ISFIFO(_input_mode())
    return f"the bundled European stock indices{idle}"


def read_sample(arguments: Namespace, columns: list[str] | None = None) -> Sample:
    """Read the files, by default the bundled one."""
    files, columns = given_files(arguments), columns or arguments.columns
    variable = None if arguments.tr_var in (None, "time") else arguments.tr_var
    wanted = columns and list(dict.fromkeys([*columns, *([variable] if variable else [])]))
    if not files:
        refuse(arguments, _FORM_OPTIONS, "the bundled data: name a file")
    options = chosen(arguments, "start", "end", *_FORM_OPTIONS)
    with (resources.files("ccgarch_py.data") / "eu_stock_markets.csv").open("rb") as bundled:
        frame = cc.read_data(*files or [bundled], columns=wanted, **options)
    if variable is not None and variable not in frame:
        raise ValueError(
            f"--tr-var must be time or one of {listed(frame.columns, 12)}, got {variable!r}"
        )
    series = frame[columns or [name for name in frame.columns if name != variable]]

    kind = arguments.kind or _guess(series)
    returns = cc.log_returns(series, demean=False) if kind == "prices" else series
    tr_var: pd.Series[float] | str = "time"
    if variable is not None:
        own = returns[variable] if variable in returns else frame[variable]
        tr_var = own.shift().iloc[1:].reindex(returns.index).dropna()
        returns = returns.loc[tr_var.index]
    reading = "prices, and turned into percentage log returns" if kind == "prices" else "returns"
    doubt = (
        ""
        if arguments.kind or not files
        else f" (if not, pass --{'returns' if kind == 'prices' else 'prices'})"
    )
    source = f"Data: {_origin(files)}, taken for {reading}{doubt}."
    return Sample(returns, series.index[0] if kind == "prices" else None, tr_var, source)


def chosen(arguments: Namespace, *names: str) -> dict[str, Any]:
    """Give those of some options that were set, under the library's names."""
    values = {name: getattr(arguments, name) for name in names}
    return {"n_jobs" if name == "jobs" else name: x for name, x in values.items() if x is not None}


def refuse(arguments: Namespace, names: tuple[str, ...], context: str) -> None:
    """Refuse options that would have no effect."""
    for name in (name for name in names if getattr(arguments, name) is not None):
        flag = _FLAGS.get((name, str(getattr(arguments, name))), name.replace("_", "-"))
        raise ValueError(f"--{flag} does not go with {context}")


def _guess(series: pd.DataFrame) -> str:
    """Tell returns, which change sign, from prices."""
    positive = (series > 0).all()
    if positive.all():
        deviations = series - series.mean()
        lively = (deviations * deviations.shift()).sum() < 0.2 * (deviations**2).sum()
        if len(series) > 30 and lively.any():
            raise ValueError(
                f"{lively.idxmax()} is positive, but does not move as a price does: pass "
                "--prices or --returns"
            )
        return "prices"
    mostly = (series > 0).mean() > 0.9
    if mostly.any() and len(series) > 30:
        raise ValueError(
            f"{mostly.idxmax()} looks like prices, but {positive.idxmin()} is not positive "
            "throughout: choose series with --columns, or pass --prices or --returns"
        )
    return "returns"
