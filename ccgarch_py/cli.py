"""The ``ccgarch`` command."""

import argparse
import warnings
from collections.abc import Callable, Sequence

import ccgarch_py as cc
from ccgarch_py._core import loader

_MODELS: dict[str, tuple[Callable[..., cc.Fit], str]] = {
    "ccc": (cc.eccc_estimation, "diagonal"),
    "eccc": (cc.eccc_estimation, "extended"),
    "dcc": (cc.dcc_estimation, "diagonal"),
    "edcc": (cc.dcc_estimation, "extended"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    arguments = _parser().parse_args(argv)
    print(_fit_report(arguments.model))
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ccgarch", description="Conditional-correlation GARCH and volatility spillovers."
    )
    version = f"%(prog)s {cc.__version__} ({loader.instruction_set()} core)"
    parser.add_argument("--version", action="version", version=version)
    commands = parser.add_subparsers(dest="command", required=True)
    purpose = "fit a model to the bundled European stock prices and test for spillovers"
    fit = commands.add_parser(
        "fit", help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}."
    )
    fit.add_argument(
        "--model",
        choices=_MODELS,
        default="dcc",
        help="constant or dynamic correlations; a leading e adds spillovers (default: dcc)",
    )
    return parser


def _fit_report(name: str) -> str:
    returns = cc.log_returns(cc.datasets.eu_stock_markets())
    estimate, model = _MODELS[name]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cc.BoundaryWarning)  # the summary says it
        fit = estimate(dvar=returns, model=model)
    nt = cc.nt_test(returns)
    tests = {"NT": nt.iloc[0], "robust NT": nt.iloc[1], "HH": cc.hh_test(returns)}
    n = returns.shape[1]
    return "\n".join(
        [
            "Data: European stock indices, 1991 to 1998, as demeaned percentage log returns",
            "",
            str(fit.summary()),
            "",
            f"Spillover tests (H0: A and B are diagonal; {2 * n * (n - 1)} degrees of freedom)",
            f"{'':10}{'statistic':>11}{'p-value':>10}",
            *(f"{test:10}{row.iloc[0]:11.3f}{row.iloc[1]:10.4f}" for test, row in tests.items()),
        ]
    )
