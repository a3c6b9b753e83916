"""Tests of a value at risk against the returns that followed."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from ccgarch_py.data.arguments import switch, tail_probability
from ccgarch_py.data.observations import Data, observe, require_same_dates
from ccgarch_py.data.screening import require_size
from ccgarch_py.fits.fit import Fit
from ccgarch_py.inference.hypotheses.results import HypothesisTest


@dataclass(frozen=True, eq=False, repr=False)
class BreachTest(HypothesisTest):
    """The result of `kupiec_test` or `christoffersen_test`, which compare losses with a VaR.

    Attributes
    ----------
    statistic, pvalue : float
        The likelihood ratio, and its p-value from χ² with `df` degrees of freedom.
    null : str
        The null hypothesis, in words.
    violations : int
        The dates on which the loss exceeded the VaR.
    expected : float
        Their expected number.
    """

    violations: int = 0
    expected: float = 0.0

    def __str__(self) -> str:
        counted = "1 violation" if self.violations == 1 else f"{self.violations} violations"
        return f"{super().__str__()}\n{counted}, {self.expected:.1f} expected"


def kupiec_test(returns: Data, var: Data, alpha: float = 0.05) -> BreachTest:
    """Test whether losses exceed a VaR as often as they should, by Kupiec's likelihood ratio.

    Parameters
    ----------
    returns : array_like
        A portfolio's returns.
    var : array_like
        Its VaR on the same dates, as a positive loss.
    alpha : float
        The tail's probability that the VaR was made for.

    Returns
    -------
    BreachTest

    Examples
    --------
    >>> fit = cc.dcc_estimation(dvar=returns)
    >>> cc.kupiec_test(fit.portfolio_returns(), fit.value_at_risk(alpha=0.01), 0.01)
    H0: the VaR is exceeded with probability 0.01
    statistic = 9.1695, df = 1, p-value = 0.002461
    33 violations, 18.6 expected
    """
    hits, p = _hits(returns, var), tail_probability(alpha)
    return _result(_coverage(hits, p), 1, f"the VaR is exceeded with probability {p:g}", hits, p)


def christoffersen_test(
    returns: Data, var: Data, alpha: float = 0.05, *, coverage: bool = True
) -> BreachTest:
    """Test whether violations of a VaR are as rare as they should be, and do not cluster.

    Parameters
    ----------
    returns, var, alpha
        As in `kupiec_test`.
    coverage : bool
        Without it, test only that a violation does not depend on the date before.

    Returns
    -------
    BreachTest

    Examples
    --------
    >>> fit = cc.dcc_estimation(dvar=returns, dist="t")
    >>> cc.christoffersen_test(fit.portfolio_returns(), fit.value_at_risk())
    H0: violations of the VaR are independent, with probability 0.05
    statistic = 5.5547, df = 2, p-value = 0.0622
    103 violations, 93.0 expected
    """
    hits, p = _hits(returns, var), tail_probability(alpha)
    statistic = _clustering(hits)
    null = "violations of the VaR are independent"
    if not switch(coverage, "coverage"):
        return _result(statistic, 1, null, hits, p)
    return _result(statistic + _coverage(hits, p), 2, f"{null}, with probability {p:g}", hits, p)


def covar_test(
    fit: Fit, target: Hashable, given: Hashable, alpha: float = 0.05, *, appended: bool = False
) -> BreachTest:
    """Test a fit's CoVaR by `kupiec_test`, on the dates when the other series was in distress.

    Those are the dates on which `given` lost at least its own VaR, as in Girardi and Ergün (2013).

    Parameters
    ----------
    fit : Fit
    target, given, alpha
        As in the fit's `covar`.
    appended : bool
        Use only the dates that `append` added, which the estimates did not see.

    Returns
    -------
    BreachTest

    Examples
    --------
    >>> cc.covar_test(cc.dcc_estimation(dvar=returns, dist="t"), "DAX", "CAC")
    H0: on the 95 dates of distress, the CoVaR is exceeded with probability 0.05
    statistic = 0.0136, df = 1, p-value = 0.9071
    5 violations, 4.8 expected
    """
    if not isinstance(fit, Fit):
        raise ValueError(f"fit must be a fitted model, got {fit!r:.60}")
    p, limits = tail_probability(alpha), np.asarray(fit.covar(target, given, alpha))
    first = fit._filtered.in_sample if switch(appended, "appended") else 0
    if first == fit.nobs:
        raise ValueError("appended needs a fit to which later rows were appended")
    i, j = fit._data.positions(target, given)
    alone, returns = np.eye(fit._data.series)[j], fit._explained
    distress = returns[:, j] <= -np.asarray(fit.value_at_risk(alone, p))
    hits = (returns[:, i] < -limits)[first:][distress[first:]]
    if not len(hits):
        raise ValueError(f"{fit._data.listed([j])} was never in distress: raise alpha")
    null = f"on the {len(hits)} dates of distress, the CoVaR is exceeded with probability {p:g}"
    return _result(_coverage(hits, p), 1, null, hits, p)


def breach_pvalues(hits: NDArray[np.bool_], p: float) -> tuple[float, float]:
    """Give the p-values of Kupiec's test and of Christoffersen's, for the dates of breach."""
    coverage = max(_coverage(hits, p), 0)
    both = max(coverage + _clustering(hits), 0)
    return float(scipy.special.chdtrc(1, coverage)), float(scipy.special.chdtrc(2, both))


def _clustering(hits: NDArray[np.bool_]) -> float:
    before, after = hits[:-1], hits[1:]
    return 2 * (_maximum(after[before]) + _maximum(after[~before]) - _maximum(after))


def _hits(returns: object, var: object) -> NDArray[np.bool_]:
    realised, limit = observe(returns, "returns", series=1), observe(var, "var", series=1)
    require_same_dates(limit, realised)
    require_size(realised, 2, 1, "a backtest")
    if np.median(limit.values) <= 0:
        raise ValueError("var must be a loss, which is positive: negate a quantile of the returns")
    return realised.values[:, 0] < -limit.values[:, 0]


def _loglik(hits: NDArray[np.bool_], p: float) -> float:
    count = hits.sum()
    return float(scipy.special.xlogy(count, p) + scipy.special.xlogy(len(hits) - count, 1 - p))


def _maximum(hits: NDArray[np.bool_]) -> float:
    return _loglik(hits, float(hits.mean())) if len(hits) else 0.0


def _coverage(hits: NDArray[np.bool_], p: float) -> float:
    return 2 * (_maximum(hits) - _loglik(hits, p))


def _result(statistic: float, df: int, null: str, hits: NDArray[np.bool_], p: float) -> BreachTest:
    value = max(statistic, 0.0)
    pvalue = float(scipy.special.chdtrc(df, value))
    return BreachTest(value, pvalue, df, null, None, int(hits.sum()), p * len(hits))
