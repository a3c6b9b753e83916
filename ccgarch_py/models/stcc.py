"""Smooth-transition conditional correlations, P_t = (1 - G_t)·R1 + G_t·R2."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ccgarch_py import _core
from ccgarch_py.data.arguments import (
    Floats,
    Seed,
    correlation_matrix,
    finite_numbers,
    generator,
    vector,
)
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Column, Data, observe
from ccgarch_py.models.variance.equation import check_garch, check_univariate
from ccgarch_py.models.variance.simulation import (
    Design,
    Draw,
    Simulation,
    check_design,
    simulate_univariate,
    unit_draws,
)


@dataclass(frozen=True, eq=False, repr=False)
class StccSimulation(Simulation):
    """A simulated STCC path.

    Attributes
    ----------
    tr_var : ndarray
        The transition variable.
    st : ndarray
        The transition function G_t.
    """

    _components = ("h", "eps", "tr_var", "st", "vecR")

    tr_var: Floats
    st: Floats
    _states: Floats

    @cached_property
    def vecR(self) -> Floats:
        """The correlation matrices: row t is vec P_t."""
        check_memory(len(self.st) * self._states.shape[1], "vecR", "build it from st in pieces")
        return _weights(self.st) @ self._states


def tr_func(tr_par: ArrayLike, tr_var: Data) -> Column:
    """Evaluate the logistic transition function G = 1/(1 + exp(-γ·(s - c))).

    Parameters
    ----------
    tr_par : array_like
        The speed γ and the location c.
    tr_var : array_like
        The transition variable s.

    Returns
    -------
    ndarray or Series

    Examples
    --------
    >>> cc.tr_func([2, 0.5], [0, 0.5, 2]).round(3)
    array([0.269, 0.5  , 0.953])
    """
    data = observe([tr_var] if np.isscalar(tr_var) else tr_var, "tr_var", series=1)
    return data.as_column(_logistic(check_transition(tr_par, "tr_par"), data.values[:, 0]))


def stcc_sim(
    nobs: int,
    a: ArrayLike,
    A: ArrayLike,
    B: ArrayLike,
    R1: ArrayLike,
    R2: ArrayLike,
    tr_par: ArrayLike,
    st_par: ArrayLike,
    d_f: float = math.inf,
    cut: int = 1000,
    model: str | None = None,
    *,
    seed: Seed = None,
) -> StccSimulation:
    """Simulate an STCC- or ESTCC-GARCH(1,1), whose transition variable is a Gaussian GARCH(1,1).

    Parameters
    ----------
    nobs : int
        The number of dates.
    a, A, B : array_like
        The parameters of a stationary variance equation.
    R1, R2 : array_like
        The correlation matrices at G = 0 and at G = 1.
    tr_par : array_like
        The transition's speed γ and location c.
    st_par : array_like
        The three GARCH parameters of the transition variable.
    d_f : float
        Above 2, the degrees of freedom of multivariate Student t innovations with unit variances.
        Infinity gives normal ones.
    cut : int
        The dates of burn-in.
    model : {"diagonal", "extended"}, optional
        "diagonal" keeps only the diagonals of A and B. By default they are used as they are.
    seed : int or numpy.random.Generator, optional

    Returns
    -------
    StccSimulation

    Examples
    --------
    >>> cc.stcc_sim(250, a, A, B, np.eye(2), R, [5, 0], [0.02, 0.04, 0.95], seed=1).vecR.shape
    (250, 4)
    """
    design = check_design(check_garch(a, A, B), nobs, cut, model)
    if (finite_numbers(tr_par, "tr_par").size, finite_numbers(st_par, "st_par").size) == (3, 2):
        raise ValueError(
            "tr_par must be (gamma, c) and st_par the three GARCH parameters, as in ccgarch's "
            "manual; R's package reads them the other way round, so swap them"
        )
    transition = check_transition(tr_par, "tr_par")
    rng = generator(seed)
    draw = unit_draws(d_f, rng)
    tr_var = simulate_transition_variable(design, st_par, "st_par", unit_draws(math.inf, rng))
    return simulate_stcc(design, R1, R2, transition, tr_var, draw, kept=design.nobs)


def check_transition(values: object, name: str) -> Floats:
    """Check the parameters of a logistic transition."""
    return vector(values, name, 2, " (gamma, c)")


def simulate_transition_variable(design: Design, values: object, name: str, draw: Draw) -> Floats:
    """Simulate a GARCH(1,1) for every date of a design, its burn-in included."""
    garch = check_univariate(values, name)
    try:
        return simulate_univariate(garch, design.shape[0], design.cut, draw).eps
    except ValueError as error:
        raise ValueError(f"in {name}, {error}") from None


def simulate_stcc(
    design: Design,
    R1: object,
    R2: object,
    transition: Floats,
    tr_var: Floats,
    draw: Draw,
    kept: int,
) -> StccSimulation:
    """Simulate from a given source of innovations, keeping the transition's last `kept` dates."""
    n = design.shape[1]
    states = np.array([correlation_matrix(R1, "R1", n), correlation_matrix(R2, "R2", n)])
    states = states.reshape(2, -1)
    G = _logistic(transition, tr_var)
    path = design.run(_core.color_mixture(draw(*design.shape), _weights(G), states))
    return StccSimulation(path.h, path.eps, tr_var[-kept:], G[-kept:], states)


def _logistic(transition: Floats, s: Floats) -> Floats:
    gamma, c = transition
    return special.expit(gamma * (s - c))


def _weights(G: Floats) -> Floats:
    return np.column_stack([1 - G, G])
