"""The groups of flags that the commands take."""

from __future__ import annotations

import argparse
import csv
from collections.abc import Callable, Mapping

from ccgarch_py.cli import (
    testing,
)
from ccgarch_py.cli.model import MODELS
from ccgarch_py.diagnostics.backtesting.scores import LOSSES
from ccgarch_py.fits.empirical import INNOVATIONS
from ccgarch_py.parts.laws.marginal import DISTS
from ccgarch_py.parts.univariate.volatility import VARIANCES


def _names(text: str) -> list[str]:
    first_line = text.splitlines()[0] if text else ""
    return [name.strip() for name in next(csv.reader([first_line], skipinitialspace=True))]


def numbers(text: str) -> list[float]:
    """Read numbers between commas."""
    try:
        return [float(x) for x in _names(text)]
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected numbers between commas, got {text!r}") from None


def _number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def add_data(parser: argparse.ArgumentParser, kinds: Mapping[str, str]) -> None:
    """Add the files, and how they are to be read."""
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="text, Excel, Parquet, R or Stata data, joined on their dates; - is standard input "
        "(default: the bundled prices)",
    )
    group = parser.add_argument_group("data")
    group.add_argument(
        "--columns",
        type=_names,
        metavar="A,B",
        help='the series to use; a name with a comma goes in "quotes"',
    )
    group.add_argument("--start", metavar="DATE", help="the first date, year first")
    group.add_argument("--end", metavar="DATE", help="the last date")
    kind = group.add_mutually_exclusive_group().add_argument
    for name, meaning in kinds.items():
        kind(f"--{name}", dest="kind", action="store_const", const=name, help=meaning)

    group = parser.add_argument_group("where a file is ambiguous")
    group.add_argument("--sep", help="the separator: a character, tab or space")
    group.add_argument("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument("--encoding", help="such as cp1251")
    order = group.add_mutually_exclusive_group().add_argument
    order("--dayfirst", action="store_const", const=True, help="01/02/2003 is in February")
    order(
        "--monthfirst", dest="dayfirst", action="store_const", const=False, help="it is in January"
    )
    group.add_argument("--date-format", metavar="FORMAT", help="such as %%Y%%m")
    group.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns"
    )
    group.add_argument(
        "--sheet",
        action="append",
        help="a workbook's sheet or an .rda file's object, by name or position from 0; repeat it "
        "to join several",
    )
    group.add_argument(
        "--missing",
        action="append",
        metavar="MARK",
        help="a further mark of a missing value; it may be repeated",
    )


def _add_mean(add: Callable[..., object]) -> None:
    add(
        "--mean",
        choices=["zero", "constant", "var"],
        help="default: constant for prices, zero for returns",
    )
    add("--lags", type=_number_or_word, help="the VAR's: a number, aic or bic (default: 1)")


def add_network(parser: argparse.ArgumentParser) -> None:
    """Add the options of a network."""
    add = parser.add_argument_group("network").add_argument
    add("--fdr", type=float, help="the share of reported links that may be false (default: 0.1)")
    _add_mean(add)
    add(
        "--leverage",
        action=argparse.BooleanOptionalAction,
        help="let a series' own falls count more than its rises, as they do by default",
    )
    add(
        "--common-factor",
        action=argparse.BooleanOptionalAction,
        help="always, or never, control for a volatility that all series share (default: where "
        "the data show one)",
    )
    add("--jobs", type=int, metavar="N", help="threads; -1 for every core")


def add_model(parser: argparse.ArgumentParser, one_fit: bool) -> None:
    """Add the options of a model, and with `one_fit` those that suit only a single fit."""
    add = parser.add_argument_group("model").add_argument
    add(
        "--model",
        choices=MODELS,
        help="constant, dynamic or smooth-transition correlations; a leading e adds spillovers; "
        "or a BEKK (default: dcc)",
    )
    _add_mean(add)
    add(
        "--order",
        type=numbers,
        metavar="P,Q",
        help="lags of the variances and the squares (default: 1,1)",
    )
    add(
        "--leverage",
        action="store_const",
        const=True,
        help="let falls raise variances more than rises",
    )
    add(
        "--negative-spillover",
        action="store_const",
        const=True,
        help="let B be negative while variances stay positive",
    )
    add(
        "--spillovers",
        metavar="LINKS",
        help="fit just these links: FROM:TO,FROM:TO; network, to find them first; a file that "
        "ccgarch network wrote; auto, for those that help to forecast; or arch, for every pair",
    )
    switches = {
        "--common-factor": "let every variance follow the other series' squares",
        "--long-run": "let every variance follow a slow average of its own squares",
        "--stationary": "keep the variances' persistence below 1",
    }
    for name, meaning in switches.items():
        add(name, action="store_const", const=True, help=meaning)
    add("--dist", choices=DISTS, help="the joint law, or one series' own (default: normal)")
    add(
        "--dynamics",
        choices=["dcc", "cdcc", "adcc", "constant"],
        help="Engle's, corrected or asymmetric DCC, or none",
    )
    add("--likelihood", choices=["full", "composite"], help="composite suits hundreds of series")
    add("--pairs", choices=["contiguous", "all"], help="those of the composite likelihood")
    add(
        "--shrinkage",
        type=_number_or_word,
        metavar="W",
        help="of the DCC's target: nonlinear, ledoit-wolf, or 0 to 1",
    )
    add("--factors", type=int, metavar="1", help="take the series' trimmed mean out as a factor")
    add("--factor", metavar="NAME", help="use this column as the factor, and not as a series")
    add("--form", choices=["full", "diagonal", "scalar"], help="of the BEKK (default: full)")
    add("--starts", type=int, metavar="N", help="of the BEKK's search (default: until five agree)")
    add(
        "--tr-var",
        metavar="NAME",
        help="the STCC's transition variable: time (the default), or a column, lagged one date",
    )
    add("--jobs", type=int, metavar="N", help="threads; -1 for every core")
    if one_fit:
        add("--target", metavar="FILE", help="the DCC's target, as a file of a labelled matrix")
        add("--save", metavar="FILE", help="keep the fit, for --load or ccgarch_py.load")
    _add_margins(parser)


def _add_margins(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("a model for each series").add_argument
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


def add_test(parser: argparse.ArgumentParser) -> None:
    """Add the options of the tests."""
    add = parser.add_argument_group("test").add_argument
    add(
        "--method",
        choices=testing.METHODS,
        metavar="NAME",
        help=f"{', '.join(testing.METHODS)} (default: nt and hh)",
    )
    add(
        "--lags",
        type=int,
        help="of hong, cheung-ng, engle-sheppard (default: 5) and fdar (default: by AIC)",
    )
    add("--kernel", help="of hong (default: daniell)")
    add("--moment", choices=["variance", "mean"], help="of hong and cheung-ng (default: variance)")
    add(
        "--tr-var", metavar="NAME", help="of stcc: time (the default), or a column, lagged one date"
    )
    add(
        "--bootstrap",
        type=int,
        metavar="N",
        help="samples for a p-value of nt, hh, lm-eccc or comovement",
    )
    add("--seed", type=int, help="of the bootstrap")
    add("--jobs", type=int, metavar="N", help="its processes; -1 for every core")


def add_connectedness(parser: argparse.ArgumentParser) -> None:
    """Add the options of a connectedness table."""
    add = parser.add_argument_group("connectedness").add_argument
    switch = argparse.BooleanOptionalAction
    add("--garch", action=switch, help="use GARCH(1,1) variances, not returns (default: of prices)")
    add("--log", action=switch, help="take logarithms (default: of variances that are made here)")
    add("--lags", type=_number_or_word, help="the VAR's: a number, aic or bic (default: 4)")
    add("--horizon", type=int, metavar="N", help="in dates (default: 10, or 100 with --bands)")
    add("--method", choices=["generalized", "cholesky"], help="default: generalized")
    add("--window", type=int, metavar="N", help="add the indices of every run of so many rows")
    add("--bands", type=numbers, metavar="P,P", help="split by frequency at these periods")
    add("--bootstrap", type=int, metavar="N", help="samples for the table's 95%% intervals")
    add("--seed", type=int, help="of the bootstrap")
    add("--jobs", type=int, metavar="N", help="its processes; -1 for every core")
    add("--load", metavar="FILE", help="give a saved fit's own table, instead of a VAR's")
    add(
        "--draw",
        choices=["total", "net", "graph"],
        help="for --plot (default: the total by date, or without dates the graph)",
    )


def _add_innovations(add: Callable[..., object]) -> None:
    meaning = "take tails and paths from the fitted law (the default) or from the residuals"
    add("--innovations", choices=INNOVATIONS, help=meaning)


def add_backtest(parser: argparse.ArgumentParser) -> None:
    """Add the options of a backtest."""
    about = "A short menu of models is compared. Any option of a model adds yours to it."
    add = parser.add_argument_group("backtest", about).add_argument
    add("--window", type=int, metavar="N", help="dates of each fit (default: 1000, or half of all)")
    add(
        "--step",
        type=int,
        metavar="N",
        help="dates between refits (default: 21, or more if that makes over 20 refits)",
    )
    add("--expanding", action="store_const", const=True, help="start each fit at the first date")
    add("--horizon", type=int, metavar="N", help="forecast sums of so many returns (default: 1)")
    add("--weights", type=numbers, metavar="W,W", help="the portfolio (default: equal weights)")
    add("--alpha", type=float, help="the VaR's tail probability (default: 0.01)")
    _add_innovations(add)
    add("--loss", choices=LOSSES, help="the one that --plot draws (default: qlike)")


def add_future(parser: argparse.ArgumentParser, length: str, default: int) -> Callable[..., object]:
    """Add a model and the dates after it. Gives the function that adds to their group."""
    add_model(parser, one_fit=True)
    add = parser.add_argument_group("what follows the last date").add_argument
    add("--load", metavar="FILE", help="use a saved fit; later rows of any FILE are appended to it")
    add(length, type=int, default=default, metavar="N", help=f"how many dates (default: {default})")
    add(
        "--future",
        type=numbers,
        metavar="S,S",
        help="an STCC's transition variable on them: one value, or one for each",
    )
    add("--seed", type=int, help="makes a simulation repeatable")
    _add_innovations(add)
    return add


def add_output(
    parser: argparse.ArgumentParser, table: str, figure: str, compat: bool = False
) -> Callable[..., object]:
    """Add the forms of the report. Gives the function that adds another form."""
    group = parser.add_argument_group("output")
    if compat:
        group.add_argument(
            "--compat",
            action="store_true",
            help="give the numbers of R's ccgarch, defects included",
        )
    form = group.add_mutually_exclusive_group().add_argument
    form("--json", action="store_true", help="print JSON")
    form("--csv", action="store_true", help=f"print {table} as CSV")
    group.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write there instead; .csv, .json, .html and .tex set the form",
    )
    group.add_argument("--plot", metavar="FILE", help=f"draw {figure} (.png, .pdf or .svg)")
    return form
