"""What every simulator does: draw innovations, run the variances, drop the burn-in."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Seed, generator, number, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.record import Record
from ccgarch_py.inference.layout import Garch
from ccgarch_py.parts.laws.elliptical import EllipticalLaw
from ccgarch_py.parts.variance.coefficients import check_univariate, layout_for
from ccgarch_py.parts.variance.properties.positivity import decide
from ccgarch_py.parts.variance.properties.stationarity import long_run_variances, require_stationary

# Uncorrelated innovations, given the numbers of dates and of series.
Draw: TypeAlias = Callable[[int, int], Floats]
# The check of a matrix that colours them, given the matrix, its name and its order.
MatrixCheck: TypeAlias = Callable[[object, str, int], Floats]


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Record):
    """A simulated path.

    Attributes
    ----------
    h : ndarray
        The conditional variances.
    eps : ndarray
        The returns.
    """

    h: Floats
    eps: Floats


@dataclass(frozen=True)
class Design:
    """A stationary variance equation, and how long to run it."""

    garch: Garch
    nobs: int
    cut: int

    @property
    def shape(self) -> tuple[int, int]:
        """The dates, burn-in included, and the series."""
        return self.nobs + self.cut, len(self.garch.a)

    def run(self, z: Floats) -> Simulation:
        """Turn innovations into returns, starting from the unconditional variances."""
        layout = layout_for(self.garch)
        theta, state = layout.pack(self.garch), layout.state(long_run_variances(self.garch))
        h, eps = _core.simulate_variances(z, layout.terms, theta, state, len(z))
        if not (h.min() > 0 and h.max() < np.inf):
            raise ValueError("a, A and B gave a simulated variance that is not positive and finite")
        return Simulation(h[self.cut :], eps[self.cut :])


def uni_vola_sim(
    a: ArrayLike, nobs: int, d_f: float = math.inf, cut: int = 1000, *, seed: Seed = None
) -> Simulation:
    """Simulate a univariate GARCH(1,1).

    Parameters
    ----------
    a : array_like
        The intercept and the ARCH and GARCH coefficients.
    nobs : int
        The number of dates.
    d_f : float
        Above 2, the degrees of freedom of Student t innovations with unit variance. Infinity
        gives normal ones.
    cut : int
        The dates of burn-in.
    seed : int or numpy.random.Generator, optional

    Returns
    -------
    Simulation
        `h` and `eps` are vectors.

    Examples
    --------
    >>> cc.uni_vola_sim([0.1, 0.1, 0.8], 250, seed=1).eps.shape
    (250,)
    """
    return simulate_univariate(
        check_univariate(a, "a"), nobs, cut, unit_draws(d_f, generator(seed))
    )


def simulate_univariate(garch: Garch, nobs: object, cut: object, draw: Draw) -> Simulation:
    """Simulate one series, as vectors."""
    design = check_design(garch, nobs, cut, None)
    path = design.run(draw(*design.shape))
    return Simulation(path.h[:, 0], path.eps[:, 0])


def check_design(garch: Garch, nobs: object, cut: object, model: object) -> Design:
    """Check a simulation's length and variance parameters."""
    if model is not None:
        layout = layout_for(garch, model)
        garch = layout.unpack(layout.pack(garch))
    design = Design(garch, whole_number(nobs, "nobs", least=1), whole_number(cut, "cut", least=0))
    require_stationary(garch)
    if not (verdict := decide(garch)) and verdict.condition != "undecided":
        cause = "B is too negative to keep the variances positive"
        if verdict.k == 1:
            cause = f"A{'' if garch.G is None else ' and A + G'} must not be negative"
        elif verdict.condition == "intercept" and garch.a.min() <= 0:
            cause = "the intercept a must be positive"
        elif garch.B.min() >= 0:
            cause = "the later lags of A are too negative to keep the variances positive"
        raise ValueError(f"{cause}: {verdict}")
    check_memory(6 * math.prod(design.shape), "this simulation", "lower nobs or cut")
    return design


def unit_draws(d_f: object, rng: np.random.Generator) -> Draw:
    """Draw from the multivariate normal or Student t, with unit variances."""
    df = number(d_f, "d_f")
    if df <= 2:
        raise ValueError(f"d_f must be above 2 for the innovations to have a variance, got {df:g}")
    return functools.partial(EllipticalLaw(df).draws, rng=rng)
