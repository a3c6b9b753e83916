"""Models drawn at random, with data from them."""

import contextlib
import warnings
from dataclasses import dataclass

import numpy as np
from hypothesis import strategies as st

import ccgarch_py as cc
from support import twins

MODELS = ["diagonal", "extended"]


@dataclass(frozen=True, repr=False)
class Case:
    seed: int
    model: str
    a: np.ndarray
    A: np.ndarray
    B: np.ndarray
    R: np.ndarray
    phi: np.ndarray
    eps: np.ndarray

    @property
    def n(self):
        return len(self.a)

    @property
    def garch(self):
        return self.a, self.A, self.B

    @property
    def theta(self):
        return twins.stack(*self.garch, self.model)

    @property
    def h(self):
        return twins.variances(self.eps, *self.garch)

    @property
    def z(self):
        return self.eps / np.sqrt(self.h)

    def __repr__(self):
        return f"draw_case({self.n}, {len(self.eps)}, {self.model!r}, {self.seed})"


def draw_correlations(n, rng):
    factors = rng.standard_normal((n + 4, n)) + 0.6
    return twins.normalized((factors.T @ factors)[None])[0]


def draw_case(n, nobs, model="diagonal", seed=0):
    rng = np.random.default_rng(seed)
    arch = rng.uniform(0.06, 0.16, n)
    spillovers = rng.uniform(0.002, 0.04 / min(n, 4), (2, n, n)) * (1 - np.eye(n)) * min(1, 4 / n)
    spillovers *= model == "extended"
    a = rng.uniform(0.02, 0.2, n)
    A, B = np.diag(arch) + spillovers[0], np.diag(rng.uniform(0.85, 0.93, n) - arch) + spillovers[1]
    R = draw_correlations(n, rng)
    phi = np.array([rng.uniform(0.03, 0.08), rng.uniform(0.8, 0.9)])
    return Case(seed, model, a, A, B, R, phi, cc.dcc_sim(nobs, a, A, B, R, phi, seed=rng).eps)


def cases(series=(2, 5), nobs=(12, 70), models=MODELS):
    return st.builds(
        draw_case,
        st.integers(*series),
        st.integers(*nobs),
        st.sampled_from(models),
        st.integers(0, 10**6),
    )


@contextlib.contextmanager
def tolerating(*kinds):
    """Let through the warnings that an estimate may fairly give, and any others named."""
    usual = cc.BoundaryWarning, cc.NonStationaryWarning, cc.SingularInformationWarning
    with warnings.catch_warnings():
        for kind in (*usual, *kinds):
            warnings.simplefilter("ignore", kind)
        yield
