"""The LM test of a CCC model against the ECCC: Nakatani (2010), Theorem 2.8."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Seed
from ccgarch_py.data.observations import Data, observe
from ccgarch_py.inference.hypotheses.regression import quadratic_form
from ccgarch_py.inference.hypotheses.results import HypothesisTest, chi_squared_test
from ccgarch_py.inference.layout import variance_layout
from ccgarch_py.models.ccc.search import search_ccc
from ccgarch_py.parts.variance.estimation.prepared import PreparedReturns, VectorOptions, prepare
from ccgarch_py.spillovers.bootstrap import Bootstrap
from ccgarch_py.spillovers.lagrange import spillover_count


def lm_eccc_test(
    dvar: Data, *, bootstrap: int = 0, seed: Seed = None, n_jobs: int | None = None
) -> HypothesisTest:
    """Test for spillovers between variances, by the LM test of a fitted CCC model.

    Unlike `nt_test` it uses the correlations, which gives it more power where they are high. It
    takes them to be constant and the innovations to be normal: with fat tails it rejects far too
    often, so use the bootstrap.

    Parameters
    ----------
    dvar : array_like
        Returns with mean zero, T×N, in any unit.
    bootstrap : int
        Unless 0, find `bootstrap_pvalue` from this many samples of the fitted null model.
    seed, n_jobs
        For the bootstrap, as in `monte_carlo`.

    Returns
    -------
    HypothesisTest
        With 2N(N-1) degrees of freedom.

    Examples
    --------
    >>> print(cc.lm_eccc_test(returns))
    H0: no spillovers among the variances of DAX, SMI, CAC and FTSE (A and B are diagonal)
    statistic = 69.4791, df = 24, p-value = 2.621e-06
    """
    resampling = Bootstrap.check(bootstrap, seed, n_jobs)
    prepared, theta, statistic = _fit_and_score(dvar)
    null = f"no spillovers among the variances of {prepared.data.listed()} (A and B are diagonal)"
    test = chi_squared_test(statistic, spillover_count(prepared.data.series), null)
    if resampling is None:
        return test
    (pvalue,) = resampling.pvalues(np.array([statistic]), _of_sample, prepared, theta)
    return replace(test, bootstrap_pvalue=float(pvalue))


def _fit_and_score(dvar: object) -> tuple[PreparedReturns, Floats, float]:
    extended = prepare(observe(dvar, "dvar"), VectorOptions("extended"), "lm_eccc_test", series=2)
    full, n = extended.layout, extended.data.series
    prepared = replace(extended, layout=variance_layout(n, "diagonal"))
    found = search_ccc(prepared, None, None)
    theta, rho = np.split(found.point, [prepared.layout.size])
    prepared.status(theta, found.converged).announce()

    point = np.concatenate([full.pack(prepared.layout.unpack(theta)), rho])
    every = np.arange(len(point))
    score = _core.ccc_scores(prepared.eps, full.terms, point, every).sum(axis=0)
    information = _core.ccc_curvature(prepared.eps, full.terms, point, every, False)
    # The null's own scores are zero unless an estimate is on a bound, and are no evidence.
    own = np.append(np.isin(full.cells, prepared.layout.cells), np.ones(len(rho), dtype=bool))
    nuisance = quadratic_form(score[own], information[np.ix_(own, own)])
    return prepared, theta, max(quadratic_form(score, information) - nuisance, 0)


def _of_sample(eps: Floats) -> Floats:
    return np.array([_fit_and_score(eps)[2]])
