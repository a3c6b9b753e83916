"""What every estimate owes its user, as measurable gaps that are zero where all is well."""

import itertools

import numpy as np

import ccgarch_py as cc

VARIANCES, DISTS = ("garch", "gjr", "egarch", "aparch"), ("normal", "t", "skew-t")
UNIVARIATE = [{"variance": v, "dist": d} for v, d in itertools.product(VARIANCES, DISTS)]
FORMS = ("scalar", "diagonal", "full")
BEKKS = [{"form": f, "leverage": g} for f, g in itertools.product(FORMS, (False, True))]
_SIMPLER = {
    "variance": {"gjr": ["garch"], "aparch": ["gjr"]},
    "dist": {"skew-t": ["t"]},
    "order": {(1, 1): [(0, 1)], (1, 2): [(1, 1)], (2, 1): [(1, 1)], (2, 2): [(1, 2), (2, 1)]},
    "ma": {1: [0]},
    "in_mean": {True: [False]},
    "mean": {"constant": ["zero"]},
    "form": {"diagonal": ["scalar"], "full": ["diagonal"]},
    "leverage": {True: [False]},
}


def fit_of(returns, options):
    estimator = cc.garch_estimation if returns.ndim == 1 else cc.bekk_estimation
    return estimator(returns, **options)


def nested_options(options):
    return [
        options | {name: simpler}
        for name, value in options.items()
        for simpler in _SIMPLER.get(name, {}).get(value, [])
    ]


def reporting_gap(fit):
    """How far the reported likelihood is from that of the reported model."""
    return abs(fit.loglik - fit._filtered.loglik)


def nesting_gap(fit, returns, options):
    """How far the fit ends below a model that it nests."""
    return max([0, *(fit_of(returns, x).loglik - fit.loglik for x in nested_options(options))])


def invariance_gap(fit, returns, options, factors):
    """How far the likelihood moves when the series are multiplied, and put in reverse order."""
    changed = returns * factors
    other = fit_of(changed if changed.ndim == 1 else changed[:, ::-1], options)
    return abs(other.loglik + len(returns) * np.log(np.abs(factors)).sum() - fit.loglik)


def overshoot(fit, returns, later):
    """How far variances on new data go above the largest squared return, or below the mean one."""
    try:
        h = np.reshape(fit.append(later).h, (len(returns) + len(later), -1))[len(returns) :]
    except ValueError:
        return np.inf
    squares = np.concatenate([returns, later]).reshape(-1, h.shape[1]) ** 2
    return max((h.max(axis=0) / squares.max(axis=0)).max(), (squares.mean(axis=0) / h).max())
