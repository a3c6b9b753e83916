"""Simulating smooth-transition correlations."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Seed, correlation_matrix, finite_numbers, generator
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, Observations
from ccgarch_py.models.stcc.transition import check_transition, check_variables
from ccgarch_py.parts.correlations.transitions import logistic, state_weights
from ccgarch_py.parts.variance.coefficients import check_equation, check_univariate
from ccgarch_py.parts.variance.simulation import (
    Design,
    Draw,
    MatrixCheck,
    Simulation,
    check_design,
    simulate_univariate,
    unit_draws,
)


@dataclass(frozen=True, eq=False, repr=False)
class StccSimulation(Simulation):
    """A simulated STCC or DSTCC path.

    Attributes
    ----------
    tr_var : ndarray
        The transition variable, or a column for each of two.
    st : ndarray
        The transition function G_t, shaped alike.
    """

    _components = ("h", "eps", "tr_var", "st", "vecR")

    tr_var: Floats
    st: Floats
    _states: Floats

    @cached_property
    def vecR(self) -> Floats:
        """The correlation matrices: row t is vec P_t."""
        check_memory(len(self.st) * self._states.shape[1], "vecR", "build it from st in pieces")
        return state_weights(self.st.reshape(len(self.st), -1)) @ self._states


def stcc_sim(
    nobs: int,
    a: ArrayLike,
    A: ArrayLike,
    B: ArrayLike | None,
    R1: ArrayLike,
    R2: ArrayLike,
    tr_par: ArrayLike,
    st_par: ArrayLike | None = None,
    d_f: float = math.inf,
    cut: int = 1000,
    model: str | None = None,
    *,
    tr_var: Data | None = None,
    order: tuple[int, int] | None = None,
    leverage: ArrayLike | None = None,
    seed: Seed = None,
) -> StccSimulation:
    """Simulate an STCC- or ESTCC-GARCH: P_t = (1 - G_t)·R1 + G_t·R2.

    Parameters
    ----------
    nobs, a, A, B
        As in `eccc_sim`.
    R1, R2 : array_like
        The correlation matrices at G = 0 and at G = 1.
    tr_par : array_like
        The transition's speed γ and location c.
    st_par : array_like, optional
        The three parameters of a Gaussian GARCH(1,1) that is simulated as the transition variable.
    d_f, cut, model
        As in `eccc_sim`.
    tr_var : array_like or "time", optional
        Instead of `st_par`: the transition variable at the `nobs` dates, or t/nobs. It keeps its
        first value through the burn-in.
    order, leverage, seed
        As in `eccc_sim`.

    Returns
    -------
    StccSimulation

    Examples
    --------
    >>> cc.stcc_sim(250, a, A, B, np.eye(2), R, [5, 0], [0.02, 0.04, 0.95], seed=1).vecR.shape
    (250, 4)
    >>> cc.stcc_sim(4, a, A, B, np.eye(2), R, [20, 0.5], tr_var="time", seed=1).st.round(2)
    array([0.01, 0.5 , 0.99, 1.  ])
    """
    design = check_design(check_equation(a, A, B, order, leverage), nobs, cut, model)
    if (st_par is None) == (tr_var is None):
        raise ValueError("give either st_par, to simulate the transition variable, or tr_var")
    sizes = [
        finite_numbers(x, name).size
        for x, name in [(tr_par, "tr_par"), (st_par, "st_par")]
        if x is not None
    ]
    if sizes == [3, 2]:
        raise ValueError(
            "tr_par must be (gamma, c) and st_par the three GARCH parameters, as in ccgarch's "
            "manual; R's package reads them the other way round, so swap them"
        )
    transition = check_transition(tr_par, "tr_par")
    rng = generator(seed)
    draw = unit_draws(d_f, rng)
    if tr_var is None:
        variables = simulate_transition_variable(
            design, st_par, "st_par", unit_draws(math.inf, rng)
        )
    else:
        variables = _supplied(design, {"tr_var": tr_var})
    return simulate_stcc(design, {"R1": R1, "R2": R2}, transition, variables, draw, design.nobs)


def dstcc_sim(
    nobs: int,
    a: ArrayLike,
    A: ArrayLike,
    B: ArrayLike | None,
    R1: ArrayLike,
    R2: ArrayLike,
    R3: ArrayLike,
    R4: ArrayLike,
    tr_par1: ArrayLike,
    tr_par2: ArrayLike,
    tr_var1: Data,
    tr_var2: Data,
    d_f: float = math.inf,
    cut: int = 1000,
    model: str | None = None,
    *,
    order: tuple[int, int] | None = None,
    leverage: ArrayLike | None = None,
    seed: Seed = None,
) -> StccSimulation:
    """Simulate a double transition: P_t = (1-G2)·[(1-G1)·R1 + G1·R2] + G2·[(1-G1)·R3 + G1·R4].

    Parameters
    ----------
    nobs, a, A, B
        As in `eccc_sim`.
    R1, R2, R3, R4 : array_like
        The states P11, P21, P12 and P22 of Silvennoinen and Teräsvirta (2009).
    tr_par1, tr_par2 : array_like
        Each transition's speed γ and location c.
    tr_var1, tr_var2 : array_like or "time"
        The transition variables, as in `stcc_sim`.
    d_f, cut, model, order, leverage, seed
        As in `eccc_sim`.

    Returns
    -------
    StccSimulation

    Examples
    --------
    >>> states = np.eye(2), R, R, np.eye(2)
    >>> cc.dstcc_sim(500, a, A, B, *states, [5, 0], [20, 0.5], z[:, 0], "time", seed=1).st.shape
    (500, 2)
    """
    design = check_design(check_equation(a, A, B, order, leverage), nobs, cut, model)
    transitions = np.append(
        check_transition(tr_par1, "tr_par1"), check_transition(tr_par2, "tr_par2")
    )
    variables = _supplied(design, {"tr_var1": tr_var1, "tr_var2": tr_var2})
    states = {"R1": R1, "R2": R2, "R3": R3, "R4": R4}
    draw = unit_draws(d_f, generator(seed))
    return simulate_stcc(design, states, transitions, variables, draw, design.nobs)


def simulate_transition_variable(design: Design, values: object, name: str, draw: Draw) -> Floats:
    """Simulate a GARCH(1,1) for every date of a design, its burn-in included, as a column."""
    garch = check_univariate(values, name)
    try:
        return simulate_univariate(garch, design.shape[0], design.cut, draw).eps[:, None]
    except ValueError as error:
        raise ValueError(f"in {name}, {error}") from None


def simulate_stcc(
    design: Design,
    matrices: Mapping[str, object],
    transitions: Floats,
    variables: Floats,
    draw: Draw,
    kept: int,
    check: MatrixCheck = correlation_matrix,
) -> StccSimulation:
    """Simulate from a given source of innovations, keeping the transitions' last `kept` dates."""
    n = design.shape[1]
    states = np.array([check(R, name, n).ravel() for name, R in matrices.items()])
    G = logistic(transitions, variables)
    path = design.run(_core.correlate_states(draw(*design.shape), state_weights(G), states))
    columns = 0 if variables.shape[1] == 1 else slice(None)
    return StccSimulation(path.h, path.eps, variables[-kept:, columns], G[-kept:, columns], states)


def _supplied(design: Design, given: Mapping[str, object]) -> Floats:
    variables = check_variables(given, Observations(np.empty((design.nobs, 0)), "the simulation"))
    return np.pad(variables, [(design.cut, 0), (0, 0)], mode="edge")
