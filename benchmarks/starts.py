"""How often the estimators' own starts miss a higher maximum that 30 random starts find."""

import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

import ccgarch_py as cc
from ccgarch_py import _core
from ccgarch_py.inference.layout import Garch, pack_correlations, variance_layout

Floats = NDArray[np.float64]
SAMPLES, TRIES, NOTICEABLE = 100, 30, 0.01


def sample(rng: np.random.Generator, n: int) -> Floats:
    """Draw a window of the bundled returns, or a simulated DCC with fat tails."""
    nobs = rng.choice([500, 1000, 1800])
    if rng.random() < 0.5:
        returns = cc.log_returns(cc.datasets.eu_stock_markets()).to_numpy()
        first = rng.integers(len(returns) - nobs)
        return returns[first : first + nobs, rng.permutation(4)[:n]]
    arch = rng.uniform(0.02, 0.15, n)
    A, B, R = np.diag(arch), np.diag(rng.uniform(0.8, 0.99, n) - arch), 0.4 + 0.6 * np.eye(n)
    dcc = rng.uniform(0, 0.04), 0.95
    return cc.dcc_sim(nobs, [0.05] * n, A, B, R, dcc, d_f=6, seed=rng).eps


def random_start(rng: np.random.Generator, y: Floats, model: str) -> tuple[Floats, ...]:
    """Draw a, A and B at which each long-run variance is about the sample's."""
    n = y.shape[1]
    shares = np.eye(n) if model == "diagonal" else rng.dirichlet([0.5] * n, n)
    memory = 1 - 10 ** rng.uniform(-2.5, 0, n)
    arch = (1 - memory) * rng.uniform(0, 0.9, n)
    return (1 - memory - arch) * y.var(axis=0), np.diag(arch), memory[:, None] * shares


def report(name: str, shortfall: Callable[[np.random.Generator], float]) -> None:
    """Print the share of samples with a noticeable shortfall, and the largest."""
    gaps = np.array([shortfall(np.random.default_rng(seed)) for seed in range(SAMPLES)])
    print(f"{name:28}{np.mean(gaps > NOTICEABLE):8.0%}{gaps.max():10.2f}", flush=True)


def best_of_random(rng: np.random.Generator, y: Floats, model: str, rho: Floats) -> float:
    """Give the least objective that the optimiser reaches from random starts."""
    scale, layout = np.sqrt(np.mean(y**2, axis=0)), variance_layout(y.shape[1], model)
    drawn = [Garch(*random_start(rng, y / scale, model)) for _ in range(TRIES)]
    starts = np.array([np.append(layout.pack(x), rho) for x in drawn])
    return _core.fit_ccc(y / scale, layout.terms, starts)[1] + len(y) * np.log(scale).sum()


def first_stage(rng: np.random.Generator, n: int, model: str) -> float:
    """Measure the first stage's shortfall."""
    y = sample(rng, n)
    return cc.dcc_estimation1(y, model=model).value - best_of_random(rng, y, model, np.empty(0))


def second_stage(rng: np.random.Generator, n: int) -> float:
    """Measure the second stage's shortfall."""
    z = cc.dcc_estimation(dvar=sample(rng, n)).std_resid
    betas = 1 - 10 ** rng.uniform(-2.5, 0, TRIES)
    tried = [cc.dcc_estimation2(z, [(1 - b) * rng.uniform(0, 0.7), b]).value for b in betas]
    return cc.dcc_estimation2(z).value - min(tried)


def joint(rng: np.random.Generator, n: int, model: str) -> float:
    """Measure a constant-correlation fit's shortfall."""
    y = sample(rng, n)
    fit = cc.eccc_estimation(dvar=y, model=model)
    if model == "diagonal":  # whose search goes on from the best start, a user's included
        starts = [random_start(rng, y, model) for _ in range(TRIES)]
        return max(cc.eccc_estimation(*start, dvar=y).loglik for start in starts) - fit.loglik
    return -fit.loglik - best_of_random(rng, y, model, pack_correlations(np.corrcoef(y.T)))


if __name__ == "__main__":
    warnings.simplefilter("ignore", cc.CcgarchWarning)
    print(f"{'':28}{'missed':>8}{'worst':>10}")
    for n in (2, 4):
        report(f"second stage, N={n}", lambda rng, n=n: second_stage(rng, n))
        for model in ("diagonal", "extended"):
            report(f"first stage, {model}, N={n}", lambda rng, n=n, m=model: first_stage(rng, n, m))
            report(f"CCC, {model}, N={n}", lambda rng, n=n, m=model: joint(rng, n, m))
