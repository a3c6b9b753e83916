"""The commands, and how a command line is read."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn

import ccgarch_py as cc
from ccgarch_py._core import loader
from ccgarch_py.cli import (
    backtesting,
    connectedness,
    describing,
    fitting,
    flags,
    forecasting,
    network,
    testing,
)
from ccgarch_py.cli.output import Report
from ccgarch_py.cli.volatilities import KINDS

# The options whose values may start with a dash.
_FREE_VALUES = (
    "--columns",
    "--missing",
    "--sheet",
    "--date-format",
    "--tr-var",
    "--weights",
    "--future",
    "--spillovers",
    "--given",
    "--stress",
    "--factor",
)
_OF_SOME_COMMANDS = (
    "plot",
    "save",
    "load",
    "spillovers",
    "markup",
    "tr_var",
    "mean",
    "factor",
    "target",
)
_KINDS = {
    "prices": "take 100 times the differences of their logarithms",
    "differences": "take the first differences of levels, such as yields or spreads",
    "returns": "use the data as they are (by default it says which it took them for)",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    """Read a command line, on which files may stand before, between and after the options."""
    words: list[str] = []
    for word in sys.argv[1:] if argv is None else argv:
        if words and words[-1] in _FREE_VALUES and _is_dashed_value(word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    arguments, rest = _parser().parse_known_args(words)
    unknown = [word for word in rest if word.startswith("-") and word != "-"]
    if unknown:
        raise ValueError(
            f"there is no option {unknown[0]} (see ccgarch {arguments.command} --help)"
        )
    arguments.files = [*arguments.files, *rest]
    return arguments


def _is_dashed_value(word: str) -> bool:
    """Tell whether argparse would mistake a value, such as --- or -1,2, for an option."""
    return word.startswith("-") and not re.fullmatch(r"-[oh]|--[a-z][a-z-]+(=.*)?", word)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="ccgarch",
        description="Conditional-correlation GARCH and volatility spillovers.",
        epilog="Without a file, each command uses the bundled European stock prices.",
        allow_abbrev=False,
    )
    version = f"%(prog)s {cc.__version__} ({loader.instruction_set()} core)"
    parser.add_argument("--version", action="version", version=version)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(
        run: Callable[[argparse.Namespace], Report],
        purpose: str,
        example: str,
        kinds: Mapping[str, str] = _KINDS,
    ) -> Any:
        name = example.split()[0]
        own = commands.add_parser(
            name,
            help=purpose,
            description=f"{purpose[0].upper()}{purpose[1:]}.",
            epilog=f"Example: ccgarch {example}",
            allow_abbrev=False,
        )
        own.set_defaults(run=run, compat=False, **dict.fromkeys(_OF_SOME_COMMANDS))
        flags.add_data(own, kinds)
        return own

    fit = command(
        fitting.run, "fit a model and test for spillovers", "fit prices.csv --model edcc --dist t"
    )
    flags.add_model(fit, one_fit=True)
    flags.add_output(fit, "the estimates", "returns, volatilities and correlations", compat=True)

    test = command(
        testing.run,
        "test for spillovers or for constant correlations",
        "test prices.csv --method hong --lags 10",
    )
    flags.add_test(test)
    flags.add_output(test, "the tests", "a heat map of the pairs' p-values", compat=True)

    links = command(
        network.run,
        "find which series move which others' volatility",
        "network prices.csv --fdr 0.05 --plot network.png",
    )
    flags.add_network(links)
    flags.add_output(links, "the links", "the network")

    table = command(
        connectedness.run,
        "tabulate how much of each series' volatility comes from the others",
        "connectedness spy.csv tlt.csv gld.csv --window 200 --plot total.png",
        KINDS,
    )
    flags.add_connectedness(table)
    form = flags.add_output(table, "the table, or the indices by date,", "what --draw names")
    for markup, name in {"html": "HTML", "latex": "LaTeX"}.items():
        meaning = f"print the summary as {name}"
        form(f"--{markup}", dest="markup", action="store_const", const=markup, help=meaning)

    describe = command(
        describing.run,
        "give moments, tests and correlations of the returns",
        "describe prices.xlsx --start 2020",
    )
    flags.add_output(describe, "the statistics", "the returns")

    forecast = command(
        forecasting.forecast,
        "forecast volatilities, correlations and a portfolio's risk",
        "forecast prices.csv --horizon 10 --paths 5000",
    )
    add = flags.add_future(forecast, "--horizon", 10)
    add("--paths", type=int, metavar="N", help="simulate this many paths rather than use formulas")
    add(
        "--weights",
        type=flags.numbers,
        metavar="W,W",
        help="the portfolio (default: equal weights)",
    )
    add("--alpha", type=float, default=0.05, help="the VaR's tail probability (default: 0.05)")
    add(
        "--given",
        metavar="NAME",
        help="add CoVaR and MES given this series' distress, or with portfolio MES given its",
    )
    add("--contributions", action="store_true", help="split the first date's risk by series")
    add("--stress", metavar="NAME=R,NAME=R", help="add the first date's risk, given these returns")
    flags.add_output(forecast, "the forecasts", "the forecasts")

    backtest = command(
        backtesting.run,
        "find which model forecasts these series best, out of sample",
        "backtest prices.csv --window 1000 --step 50 --plot losses.png",
    )
    flags.add_backtest(backtest)
    flags.add_model(backtest, one_fit=False)
    flags.add_output(backtest, "the losses and tests", "the losses and the breaches of the VaR")

    simulate = command(
        forecasting.simulate,
        "simulate the returns that follow a fit, as CSV",
        "simulate --load stocks.ccgarch --nobs 250 --seed 1",
    )
    flags.add_future(simulate, "--nobs", 1000)
    flags.add_output(simulate, "the returns", "the returns")
    return parser
