"""``ccgarch fit``."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

import numpy as np
import pandas as pd

import ccgarch_py as cc
from ccgarch_py.cli import margins
from ccgarch_py.cli.network import chosen_links
from ccgarch_py.cli.output import Report, as_text
from ccgarch_py.cli.sample import Sample, chosen, read_sample, refuse
from ccgarch_py.cli.testing import system_tests
from ccgarch_py.exceptions import collected_warnings

MODELS = ("ccc", "eccc", "dcc", "edcc", "stcc", "estcc", "garch", "bekk")
_SHARED = ("mean", "lags", "order", "leverage", "negative_spillover", "spillovers", "dist", "jobs")
_OF_DCC = ("dynamics", "likelihood", "pairs", "shrinkage")
_OF_BEKK, _NOT_OF_BEKK = ("form", "starts"), ("order", "negative_spillover", "spillovers")
MODEL_OPTIONS = ("model", *_SHARED, *_OF_DCC, *_OF_BEKK, *margins.OPTIONS)
_MOST_TESTED = 30


def run(arguments: Namespace) -> Report:
    """Fit a model, and test its residuals for spillovers."""
    sample = read_sample(arguments)
    if arguments.compat:
        return _as_in_r(sample, arguments)
    fit = estimate(sample, arguments)
    tests, n = None, sample.returns.shape[1]
    # A BEKK has tests of its own A and B, in its summary.
    if 1 < n <= _MOST_TESTED and fit.nobs >= 10 * n and not isinstance(fit, cc.BekkFit):
        with collected_warnings():  # they would repeat the fit's, or concern another model
            tests = system_tests(pd.DataFrame(fit.resid))
    table = pd.concat([fit.params, fit.bse, fit.tvalues, fit.pvalues], axis=1)
    table = table.rename_axis("parameter")
    fields: dict[str, Any] = {
        "model": fit._title(),
        "series": sample.returns.columns,
        "nobs": fit.nobs,
        **fit._measures(),
        "converged": fit.converged,
        "stationary": fit.stationary,
        "params": fit.params,
        "bse": fit.bse,
        "on_bound": fit.on_bound,
        "mean": getattr(fit, "mean_params", pd.DataFrame()).to_dict(),
        "tests": tests,
    }

    def text() -> str:
        heading = "\n\nSpillover tests (H0: A and B are diagonal)\n"
        return str(fit.summary()) + ("" if tests is None else heading + as_text(tests))

    return Report(sample.source, text, table, fields, fit.plot, fit, fit.summary)


def estimate(sample: Sample, arguments: Namespace) -> cc.Fit:
    """Fit the model that the options describe."""
    family, model = _model(sample, arguments)
    if family == "garch":
        return margins.fit_alone(sample, arguments)
    if arguments.dist == "skew-t" and family != "bekk":
        raise ValueError(
            "several series have no joint skewed t: pass --margin-dist skew-t --copula"
        )
    if margins.are_asked_for(arguments):
        return margins.fit_together(sample, arguments, *_OF_DCC)
    options: dict[str, Any] = {"mean": sample.usual_mean}
    given = options | chosen(arguments, *_SHARED, *_OF_DCC, *_OF_BEKK)
    if family == "bekk":
        return cc.bekk_estimation(sample.returns, **given)
    given["model"] = model
    if arguments.spillovers is not None:
        given["spillovers"] = chosen_links(sample, arguments)
    if family == "stcc":
        return cc.stcc_estimation(sample.returns, sample.tr_var, **given)
    if family == "dcc":
        return cc.dcc_estimation(dvar=sample.returns, **given)
    return cc.eccc_estimation(dvar=sample.returns, **given)


def _model(sample: Sample, arguments: Namespace) -> tuple[str, str]:
    name = arguments.model or ("garch" if sample.returns.shape[1] == 1 else "dcc")
    if name not in ("dcc", "garch"):
        refuse(arguments, margins.OPTIONS, f"--model {name}: use --model dcc, with any --dynamics")
    family = name.removeprefix("e")
    if family != "dcc":
        refuse(arguments, _OF_DCC, f"--model {name}")
    refuse(arguments, _NOT_OF_BEKK if family == "bekk" else _OF_BEKK, f"--model {name}")
    if family != "stcc":
        refuse(arguments, ("tr_var",), f"--model {name}")
    return family, "diagonal" if family == name else "extended"


def _as_in_r(sample: Sample, arguments: Namespace) -> Report:
    from ccgarch_py import compat

    family, model = _model(sample, arguments)
    if family == "garch":
        raise ValueError("--compat needs at least 2 series")
    if family in ("stcc", "bekk"):
        kind = "an STCC" if family == "stcc" else "a BEKK"
        raise ValueError(f"--compat does not go with {kind}, which R's ccgarch cannot estimate")
    refuse(arguments, (*_SHARED, *_OF_DCC, *margins.OPTIONS, "save", "plot"), "--compat")
    y, n = sample.centered, sample.returns.shape[1]
    # R's root parameters cannot leave zero, so its spillovers start just above.
    spill = 0.001 * (1 - np.eye(n)) if model == "extended" else np.zeros((n, n))
    a, A, B = 0.05 * y.var().to_numpy(), 0.05 * np.eye(n) + spill, 0.9 * np.eye(n) + spill
    if family == "dcc":
        name, correlation = "dcc", np.array([0.02, 0.95])
    else:
        name, correlation = "R", y.corr().to_numpy()
    table = compat.compare(a, A, B, correlation, y, model).rename_axis("parameter")
    start = {"a": a, "A": A, "B": B, name: correlation}
    note = "R's results depend on its starting values, which --json lists."
    fields = {"series": y.columns, "nobs": len(y), "start": start, "comparison": table}
    return Report(sample.source, lambda: f"{as_text(table)}\n\n{note}", table, fields, None)
