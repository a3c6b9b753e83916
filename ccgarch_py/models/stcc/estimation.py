"""Joint estimation of the single and double smooth-transition models."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import ClassVar, cast

import numpy as np
import pandas as pd

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.labels import index_of
from ccgarch_py.data.observations import Column, Data, Table, observe
from ccgarch_py.data.screening import require_size
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.fit import Fit
from ccgarch_py.fits.outcome import Outcome, conclude
from ccgarch_py.inference.execution.threads import core_threads
from ccgarch_py.inference.layout import correlation_labels, unpack_correlations
from ccgarch_py.models.stcc.search import search_stcc, transition_limits
from ccgarch_py.models.stcc.transition import check_variables, is_time, require_different
from ccgarch_py.parts.correlations.likelihood import MOST_MIXTURE_PARAMETERS, TransitionLikelihood
from ccgarch_py.parts.correlations.states import StateCorrelations
from ccgarch_py.parts.correlations.transitions import logistic
from ccgarch_py.parts.variance.estimation.prepared import Equation, check_joint_parameters, prepare
from ccgarch_py.parts.variance.links import Spillovers


class StccFit(Fit):
    """A fitted STCC-GARCH model."""

    _kind = "stcc"
    _components: ClassVar[tuple[str, ...]] = (
        "out",
        "loglik",
        "h",
        "std_resid",
        "R1",
        "R2",
        "tr_par",
        "st",
        "vecR",
    )

    @property
    def R1(self) -> Floats:
        """The correlation matrix at G = 0."""
        return self._states.states[0].copy()

    @property
    def R2(self) -> Floats:
        """The correlation matrix at G = 1."""
        return self._states.states[1].copy()

    @cached_property
    def tr_par(self) -> pd.Series[float]:
        """The speed γ and location c of each transition, in its variable's unit."""
        labels = _transition_labels(len(self._filtered.is_time))
        return pd.Series(self._states.transitions, index_of(labels), name="tr_par", copy=True)

    @cached_property
    def st(self) -> Column | Table:
        """The transition function G_t, or a column for each of two."""
        G, data = logistic(self._states.transitions, self._filtered.variables), self._data
        return data.as_column(G[:, 0], "G") if G.shape[1] == 1 else data.by_date(G, ["G1", "G2"])

    @cached_property
    def vecR(self) -> Table:
        """The conditional correlation matrices: row t is vec P_t."""
        return self._vec_correlations()

    @property
    def _states(self) -> StateCorrelations:
        return cast(StateCorrelations, self._filtered.correlations)


class DstccFit(StccFit):
    """A fitted double smooth-transition model, whose states R1 to R4 are P11, P21, P12 and P22."""

    _kind = "dstcc"
    _components = (*StccFit._components[:6], "R3", "R4", *StccFit._components[6:])

    @property
    def R3(self) -> Floats:
        """The correlation matrix at G1 = 0 and G2 = 1."""
        return self._states.states[2].copy()

    @property
    def R4(self) -> Floats:
        """The correlation matrix at G1 = 1 and G2 = 1."""
        return self._states.states[3].copy()


def stcc_estimation(
    dvar: Data,
    tr_var: Data,
    model: str = "diagonal",
    *,
    mean: str = "zero",
    lags: int | str | None = None,
    order: tuple[int, int] = (1, 1),
    leverage: bool = False,
    negative_spillover: bool = False,
    spillovers: Spillovers | None = None,
    dist: str = "normal",
    n_jobs: int | None = None,
) -> StccFit:
    """Fit an STCC- or ESTCC-GARCH, P_t = (1 - G_t)·R1 + G_t·R2, all parameters jointly.

    γ is positive, and at most 500 over the variable's standard deviation. On that bound the change
    is an abrupt break, and the other results are conditional on γ.

    Parameters
    ----------
    dvar : array_like
        Returns, T×N, in any unit.
    tr_var : array_like or "time"
        The transition variable s_t, in any unit; "time" is t/T. Row t sets P_t, so it must be known
        before date t: lag returns yourself.
    model, mean, lags, order, leverage, negative_spillover, spillovers, dist, n_jobs
        As in `eccc_estimation`.

    Returns
    -------
    StccFit
        A `Fit` that also has the two states `R1` and `R2`.

    Examples
    --------
    >>> path = cc.stcc_sim(4000, a, A, B, np.eye(2), R, [20, 0.5], tr_var="time", seed=1)
    >>> cc.stcc_estimation(path.eps, "time").out[["R1_21", "R2_21", "gamma", "c"]].round(2)
               R1_21  R2_21  gamma     c
    estimates  -0.03   0.48  34.77  0.47
    std.err     0.03   0.02  13.15  0.01
    """
    equation = Equation(model, order, leverage, negative_spillover, mean, lags, dist, spillovers)
    with core_threads(n_jobs):
        return StccFit(*_estimate(dvar, {"tr_var": tr_var}, equation, "stcc_estimation"))


def dstcc_estimation(
    dvar: Data,
    tr_var1: Data,
    tr_var2: Data,
    model: str = "diagonal",
    *,
    mean: str = "zero",
    lags: int | str | None = None,
    order: tuple[int, int] = (1, 1),
    leverage: bool = False,
    negative_spillover: bool = False,
    spillovers: Spillovers | None = None,
    dist: str = "normal",
    n_jobs: int | None = None,
) -> DstccFit:
    """Fit a double transition, P_t = (1-G2)·[(1-G1)·R1 + G1·R2] + G2·[(1-G1)·R3 + G1·R4].

    Parameters
    ----------
    dvar : array_like
        Returns, T×N, in any unit.
    tr_var1, tr_var2 : array_like or "time"
        Two different transition variables, as in `stcc_estimation`.
    model, mean, lags, order, leverage, negative_spillover, spillovers, dist, n_jobs
        As in `eccc_estimation`.

    Returns
    -------
    DstccFit
        A `Fit` that also has the four states `R1` to `R4`.

    Examples
    --------
    >>> s, low = np.sin(np.arange(8000.0)), np.eye(2)
    >>> path = cc.dstcc_sim(8000, a, A, B, low, R, R, R**0.2, [6, 0], [20, 0.5], s, "time", seed=1)
    >>> cc.dstcc_estimation(path.eps, s, "time").params[["R2_21", "R4_21", "c2"]].round(1).tolist()
    [0.5, 0.9, 0.5]
    """
    equation = Equation(model, order, leverage, negative_spillover, mean, lags, dist, spillovers)
    given = {"tr_var1": tr_var1, "tr_var2": tr_var2}
    with core_threads(n_jobs):
        return DstccFit(*_estimate(dvar, given, equation, "dstcc_estimation"))


def _estimate(
    dvar: object, given: Mapping[str, object], equation: Equation, purpose: str
) -> tuple[FilteredSample, Outcome]:
    prepared = prepare(observe(dvar, "dvar"), equation, purpose, series=2)
    data, d = prepared.data, len(given)
    first = prepared.layout.size + 2**d * math.comb(data.series, 2)
    own = slice(first, first + 2 * d)
    count = own.stop + 1 if prepared.student else own.stop
    check_joint_parameters(
        count, data, "use fewer series, or dcc_estimation", MOST_MIXTURE_PARAMETERS
    )
    require_size(data, 5 * count // data.series, 2, purpose)
    timed = tuple(is_time(value, name) for name, value in given.items())
    variables = check_variables(given, prepared.returns, prepared.mean.lags)
    require_different(variables, " and ".join(given))
    center, spread = variables.mean(axis=0), variables.std(axis=0)
    standard = (variables - center) / spread
    limits = transition_limits(standard)
    likelihood = TransitionLikelihood(prepared.eps, standard, limits, prepared.student)
    found = search_stcc(prepared, likelihood)

    sides = np.isclose(found.point[own, None], limits, rtol=1e-5, atol=0) @ np.array([-1.0, 1.0])
    free = np.delete(np.arange(count), first + _abrupt(sides))
    scores, information = likelihood.derivatives(prepared.layout.terms, found.point)
    covariance, block = np.full((count, count), np.nan), np.ix_(free, free)
    covariance[block] = _core.covariances(scores[:, free], information[block])[2]

    units = np.ones(count)
    units[own] = np.column_stack([1 / spread, spread]).ravel()
    point = found.point * units
    point[own][1::2] += center
    rho = point[prepared.layout.size : first].reshape(2**d, -1)
    mixture = StateCorrelations(
        np.array([unpack_correlations(x, data.series) for x in rho]), point[own]
    )
    found, covariance = found._replace(point=point), covariance * np.outer(units, units)
    filtered, outcome = conclude(prepared, found, covariance, mixture, *_labels(mixture, sides))
    return replace(filtered, variables=variables, is_time=timed), outcome


def _labels(mixture: StateCorrelations, sides: Floats) -> tuple[list[str], list[str], list[str]]:
    """Name all parameters, those on a bound and the abrupt speeds. `sides` is ±1 on a bound."""
    states, own = mixture.states, _transition_labels(len(sides) // 2)
    by_state = [correlation_labels(len(R), f"R{s + 1}_") for s, R in enumerate(states)]
    singular = np.linalg.eigvalsh(states)[:, 0] < 3 * _core.partial_margin
    on_bound = [label for s in np.flatnonzero(singular) for label in by_state[s]]
    on_bound += [own[p] for p in np.flatnonzero(sides)]
    return [*itertools.chain(*by_state), *own], on_bound, [own[p] for p in _abrupt(sides)]


def _abrupt(sides: Floats) -> Indices:
    return 2 * np.flatnonzero(sides[::2] > 0)


def _transition_labels(d: int) -> tuple[str, ...]:
    return ("gamma", "c") if d == 1 else ("gamma1", "c1", "gamma2", "c2")
