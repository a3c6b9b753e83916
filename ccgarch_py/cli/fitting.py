"""``ccgarch fit``."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

import numpy as np
import pandas as pd

import ccgarch_py as cc
from ccgarch_py.cli.model import MODEL_OPTIONS, chosen_family, chosen_model
from ccgarch_py.cli.output import Report, as_text
from ccgarch_py.cli.sample import Sample, read_sample, refuse
from ccgarch_py.cli.testing import system_tests
from ccgarch_py.exceptions import collected_warnings
from ccgarch_py.reading.matrix import read_matrix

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
    model = chosen_model(sample, arguments) or cc.Model(mean=sample.usual_mean)
    tr_var = sample.tr_var if model.correlations == "stcc" else None
    names = list(map(str, sample.returns.columns))
    target = None if arguments.target is None else read_matrix(arguments.target, names)
    return model.fit(
        sample.returns, tr_var=tr_var, factor=sample.factor, target=target, n_jobs=arguments.jobs
    )


def _as_in_r(sample: Sample, arguments: Namespace) -> Report:
    from ccgarch_py import compat

    family, extended = chosen_family(sample, arguments)
    if family == "garch":
        raise ValueError("--compat needs at least 2 series")
    if family in ("stcc", "bekk"):
        kind = "an STCC" if family == "stcc" else "a BEKK"
        raise ValueError(f"--compat does not go with {kind}, which R's ccgarch cannot estimate")
    refuse(arguments, (*MODEL_OPTIONS, "factor", "target", "jobs", "save", "plot"), "--compat")
    y, n = sample.centered, sample.returns.shape[1]
    # R's root parameters cannot leave zero, so its spillovers start just above.
    spill = 0.001 * (1 - np.eye(n)) if extended else np.zeros((n, n))
    a, A, B = 0.05 * y.var().to_numpy(), 0.05 * np.eye(n) + spill, 0.9 * np.eye(n) + spill
    if family == "dcc":
        name, correlation = "dcc", np.array([0.02, 0.95])
    else:
        name, correlation = "R", y.corr().to_numpy()
    model = "extended" if extended else "diagonal"
    table = compat.compare(a, A, B, correlation, y, model).rename_axis("parameter")
    start = {"a": a, "A": A, "B": B, name: correlation}
    note = "R's results depend on its starting values, which --json lists."
    fields = {"series": y.columns, "nobs": len(y), "start": start, "comparison": table}
    return Report(sample.source, lambda: f"{as_text(table)}\n\n{note}", table, fields, None)
