"""``ccgarch test``."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

import pandas as pd

import ccgarch_py as cc
from ccgarch_py.cli.output import Report, as_text
from ccgarch_py.cli.sample import chosen, read_sample, refuse
from ccgarch_py.data.observations import Table
from ccgarch_py.spillovers.lagrange import spillover_count

_BOOTSTRAP = ("bootstrap", "seed", "jobs")
# The options that each takes.
METHODS: dict[str, tuple[str, ...]] = {
    "nt": (*_BOOTSTRAP, "plot"),
    "hh": _BOOTSTRAP,
    "lm-eccc": _BOOTSTRAP,
    "hong": ("lags", "kernel", "moment", "plot"),
    "cheung-ng": ("lags", "moment", "plot"),
    "fdar": ("lags", "plot"),
    "comovement": (*_BOOTSTRAP, "plot"),
    "engle-sheppard": ("lags",),
    "tse": (),
    "stcc": ("tr_var",),
}
_PAIRWISE_NULLS = {
    "hong": "'from' does not cause 'to' in {moment}",
    "cheung-ng": "'from' does not cause 'to' in {moment}",
    "fdar": "'from' does not cause 'to' in mean or variance",
    "comovement": "the two share one stochastic volatility",
}
_COLUMNS = ["Test stat", "p-value", "bootstrap p-value"]


def run(arguments: Namespace) -> Report:
    """Run one test, by default NT and HH."""
    method = arguments.method or "nt"
    others = {name for names in METHODS.values() for name in names} - set(METHODS[method])
    refuse(arguments, sorted(others), f"--method {method}")
    if arguments.lags is not None and arguments.lags < 1:
        raise ValueError(f"--lags must be at least 1, got {arguments.lags}")
    if method in ("nt", "hh", "lm-eccc") and not arguments.bootstrap:
        refuse(arguments, ("seed", "jobs"), "a test without --bootstrap")
    if arguments.compat:
        if method not in ("nt", "hh"):
            raise ValueError(
                f"--compat does not go with --method {method}, which R's ccgarch lacks"
            )
        refuse(arguments, METHODS["nt"], "--compat")
    sample = read_sample(arguments)
    y, options = sample.centered, chosen(arguments, *set(METHODS[method]) - {"plot", "tr_var"})
    if method in ("nt", "hh"):
        null = "no spillovers among the variances (A and B are diagonal)"
        table = system_tests(y, arguments.method, arguments.compat, **options)
    elif method in _PAIRWISE_NULLS:
        if method == "fdar" and options:
            options = {"p": arguments.lags, "q": arguments.lags}
        null = _PAIRWISE_NULLS[method].format(moment=arguments.moment or "variance")
        table = cc.spillover_table(y, method, **options)
    else:
        if method == "lm-eccc":
            test = cc.lm_eccc_test(y, **options)
        else:
            test = cc.constancy_test(
                y, method, sample.tr_var if method == "stcc" else None, **options
            )
        cells = [[test.statistic, test.pvalue, test.bootstrap_pvalue]]
        null, table = test.null, pd.DataFrame(cells, pd.Index([method], name="test"), _COLUMNS)
        table.insert(1, "df", test.df)
    table = table.dropna(axis=1, how="all")
    return Report(
        sample.source,
        lambda: f"H0: {null}\n{as_text(table)}",
        table,
        {"series": y.columns, "nobs": len(y), "null": null, "tests": table},
        lambda: cc.plot_spillovers(cc.nt_breakdown(y) if method == "nt" else table),
    )


def system_tests(
    y: Table, only: str | None = None, as_in_r: bool = False, **options: Any
) -> pd.DataFrame:
    """Tabulate the NT and HH tests of spillovers in the whole system."""
    from ccgarch_py import compat

    rows: dict[str, Any] = {}
    n = y.shape[1]
    if only != "hh":
        joint = len(y) >= 10 * spillover_count(n)
        nt = compat.nt_test(y) if as_in_r else cc.nt_test(y, joint=joint, **options)
        rows.update(zip(("NT", "robust NT", "joint NT"), nt.to_numpy(), strict=False))
    if only != "nt":
        rows["HH"] = (compat.hh_test(y) if as_in_r else cc.hh_test(y, **options)).to_numpy()
    table = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="test"))
    table.columns = pd.Index(_COLUMNS[: table.shape[1]])
    table.insert(1, "df", spillover_count(n))
    return table
