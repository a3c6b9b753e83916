"""One series' models, written plainly from their definitions, and recorded fits of them."""

import itertools
import json
from pathlib import Path

import numpy as np
from scipy import integrate, special, stats

VARIANCES = {"sGARCH": "garch", "gjrGARCH": "gjr", "eGARCH": "egarch", "apARCH": "aparch"}
DISTS = {"norm": "normal", "std": "t", "sstd": "skew-t"}
TRUTH = {
    "garch": {"omega": 0.05, "alpha1": 0.08, "beta1": 0.88},
    "gjr": {"omega": 0.05, "alpha1": 0.04, "gamma1": 0.1, "beta1": 0.87},
    "egarch": {"omega": 0.01, "alpha1": 0.15, "gamma1": -0.08, "beta1": 0.96},
    "aparch": {"omega": 0.04, "alpha1": 0.09, "gamma1": 0.4, "beta1": 0.88, "delta": 1.5},
    "normal": {},
    "t": {"nu": 7},
    "skew-t": {"nu": 7, "skew": 0.85},
}


def recorded(*kinds):
    lines = (Path(__file__).parents[1] / "reference" / "peers.jsonl").read_text().splitlines()
    return [x for x in map(json.loads, lines) if x["kind"] in kinds]


def our_options(theirs):
    chosen = {"variance": VARIANCES[theirs["variance"]], "dist": DISTS[theirs["dist"]]}
    return chosen | {"ar": theirs["ar"], "ma": theirs["ma"]}


def _standardizing(nu, xi):
    m = 2 * np.sqrt(nu - 2) / ((nu - 1) * special.beta(0.5, nu / 2))
    return m * (xi - 1 / xi), np.sqrt((1 - m**2) * (xi**2 + xi**-2) + 2 * m**2 - 1)


def log_pdf(z, nu=None, skew=1):
    if nu is None:
        return stats.norm.logpdf(z)
    mu, s = _standardizing(nu, skew)
    u = s * z + mu
    t = stats.t.logpdf(u / skew ** np.sign(u), nu, scale=np.sqrt(1 - 2 / nu))
    return np.log(2 * s / (skew + 1 / skew)) + t


def draws(count, rng, nu=None, skew=1):
    if nu is None:
        return rng.standard_normal(count)
    mu, s = _standardizing(nu, skew)
    sides = np.where(rng.random(count) < 1 / (1 + skew**2), -1 / skew, skew)
    return (sides * np.abs(rng.standard_t(nu, count)) * np.sqrt(1 - 2 / nu) - mu) / s


def expectation(function, lowest=-np.inf, highest=np.inf, **shape):
    mode = 0 if not shape else -np.divide(*_standardizing(shape["nu"], shape.get("skew", 1)))
    edges = np.clip([-np.inf, *sorted([0, mode]), np.inf], lowest, highest)
    parts = (
        integrate.quad(lambda z: function(z) * np.exp(log_pdf(z, **shape)), a, b, epsabs=1e-12)
        for a, b in itertools.pairwise(edges)
    )
    return sum(value for value, _ in parts)


def shape_of(params):
    return {name: params[name] for name in ("nu", "skew") if name in params}


def step(variance, params):
    """Give the functions from (e, h) to the next h, and from the residuals to the first."""
    omega, alpha, beta = params["omega"], params["alpha1"], params["beta1"]
    gamma, d = params.get("gamma1", 0), params.get("delta", 2)
    if variance == "egarch":
        size = expectation(abs, **shape_of(params))
        return (
            lambda e, h: np.exp(
                omega + alpha * (abs(e) / h**0.5 - size) + gamma * e / h**0.5 + beta * np.log(h)
            ),
            lambda e: np.exp(omega + beta * np.log(np.mean(e**2))),
        )
    if variance == "aparch":
        mean_alpha = alpha * ((1 - gamma) ** d + (1 + gamma) ** d) / 2
        return (
            lambda e, h: (
                (omega + alpha * (abs(e) - gamma * e) ** d + beta * h ** (d / 2)) ** (2 / d)
            ),
            lambda e: (omega + (mean_alpha + beta) * np.mean(np.abs(e) ** d)) ** (2 / d),
        )
    return (
        lambda e, h: omega + (alpha + gamma * (e < 0)) * e**2 + beta * h,
        lambda e: omega + (alpha + gamma / 2 + beta) * np.mean(e**2),
    )


def filtered(y, variance, params):
    e = y[1:] - params["ar1"] * y[:-1] if "ar1" in params else y
    e = e - params["mu"]
    following, first = step(variance, params)
    h = [first(e)]
    for residual in e[:-1].tolist():
        h.append(following(residual, h[-1]))
    return e, np.array(h)


def log_densities(y, variance, params):
    e, h = filtered(y, variance, params)
    return log_pdf(e / h**0.5, **shape_of(params)) - np.log(h) / 2


def driven(z, variance, params):
    """Give the returns of these innovations, whose rows are dates."""
    following, _ = step(variance, params)
    y, h = [np.zeros(z.shape[1:])], 1.0
    for row in z:
        y.append(params["mu"] + params.get("ar1", 0) * y[-1] + row * h**0.5)
        h = following(row * h**0.5, h)
    return np.array(y[1:])
