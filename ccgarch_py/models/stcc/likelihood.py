"""The `CorrelationLikelihood` of smooth transitions, which also reports a joint model's."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices, correlation_matrix
from ccgarch_py.inference.layout import (
    correlation_labels,
    normalized,
    pack_correlations,
    unpack_correlations,
)
from ccgarch_py.inference.optimization.given import GivenParameters
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.models.stages.second_stage import Derivatives, ReportedCorrelations
from ccgarch_py.models.stcc.search import search_transitions, transition_limits
from ccgarch_py.parts.correlations.likelihood import TransitionLikelihood
from ccgarch_py.parts.correlations.states import StateCorrelations
from ccgarch_py.parts.laws.elliptical import EllipticalLaw, starting_tail


@dataclass(frozen=True, eq=False)
class Transitions:
    """The transition variables, and the number of series whose correlations they move.

    A point holds each state's correlations, and then γ and c for each standardised variable.
    """

    variables: Floats
    is_time: tuple[bool, ...]
    series: int

    @cached_property
    def standard(self) -> Floats:
        """The variables with mean 0 and variance 1."""
        return (self.variables - self.variables.mean(axis=0)) / self.variables.std(axis=0)

    @cached_property
    def limits(self) -> Floats:
        """The bounds of each γ and c."""
        return transition_limits(self.standard)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The names of the parameters."""
        return (*itertools.chain(*self._state_labels), *transition_labels(len(self.is_time)))

    def point_of(self, values: Floats) -> Floats:
        """Give the point of reported values."""
        offsets, slopes = self._units
        return (values - offsets) / slopes

    def given(self, params: GivenParameters) -> Floats:
        """Check the user's parameters, and give their point."""
        point = self.point_of(params.take(self.labels))
        for s, R in enumerate(self._states(point), 1):
            correlation_matrix(R, f"R{s} in {params.argument}")
        return point

    def start(self, params: GivenParameters) -> Floats | None:
        """Give the point of the user's start, if that is whole and within the model."""
        point = self.point_of(params.find(self.labels))
        if np.isnan(point).any() or np.linalg.eigvalsh(self._states(point)).min() <= 0:
            return None
        point[-len(self.limits) :] = point[-len(self.limits) :].clip(*self.limits.T)
        return point

    def reported(self, point: Floats) -> ReportedCorrelations:
        """Freeze the model, in the variables' own units."""
        (offsets, slopes), own, states = self._units, -len(self.limits), self._states(point)
        values = offsets + slopes * point
        touching = np.isclose(point[own:, None], self.limits, rtol=1e-5, atol=0)
        singular = np.linalg.eigvalsh(states)[:, 0] < 3 * _core.partial_margin
        on_bound = [label for s in np.flatnonzero(singular) for label in self._state_labels[s]]
        on_bound += itertools.compress(self.labels[own:], touching[:, 0] | touching[:, 1])
        return ReportedCorrelations(
            StateCorrelations(states, values[own:]),
            self.labels,
            values,
            tuple(on_bound),
            tuple(itertools.compress(self.labels[own::2], touching[::2, 1])),
            slopes,
            variables=self.variables,
            is_time=self.is_time,
        )

    @property
    def _state_labels(self) -> list[tuple[str, ...]]:
        return [
            correlation_labels(self.series, f"R{s + 1}_") for s in range(2 ** len(self.is_time))
        ]

    @cached_property
    def _units(self) -> tuple[Floats, Floats]:
        offsets, slopes = np.zeros(len(self.labels)), np.ones(len(self.labels))
        own, spread = -len(self.limits), self.variables.std(axis=0)
        offsets[own + 1 :: 2] = self.variables.mean(axis=0)
        slopes[own:] = np.column_stack([1 / spread, spread]).ravel()
        return offsets, slopes

    def _states(self, point: Floats) -> Floats:
        rho = point[: -len(self.limits)].reshape(2 ** len(self.is_time), -1)
        return np.array([unpack_correlations(x, self.series) for x in rho])


@dataclass(frozen=True, eq=False)
class StccLikelihood:
    """The joint model's likelihood of shocks, with every variance held at 1."""

    transitions: Transitions
    shocks: Floats
    student: bool
    held_tail: float = 0.0
    pairs = np.empty((0, 2), np.intp)

    def holding(self, eta: float) -> Self:
        return replace(self, held_tail=eta)

    def start(self, given: GivenParameters) -> Floats | None:
        return self.transitions.start(given)

    def at(self, given: GivenParameters) -> tuple[Self, Floats]:
        return self, self.transitions.given(given)

    def search(self, start: Floats | None) -> Minimum:
        x, joint = self.shocks, self._joint
        tail = [self.held_tail or starting_tail(x)] * self.student
        constant = np.r_[np.ones(x.shape[1]), pack_correlations(normalized(x.T @ x)), tail]
        found = search_transitions(joint, self._terms, constant, x)
        if start is not None:
            given = np.r_[np.ones(x.shape[1]), start, found.point[len(found.point) - len(tail) :]]
            found = joint.minimize(self._terms, np.array([found.point, given])).after(found)
        return self._own(found)

    def descend(self, start: Floats) -> Minimum:
        return self._own(self._joint.minimize(self._terms, self._whole(start)[None]))

    def objective(self, points: Floats) -> Floats:
        whole = np.array([self._whole(point) for point in points])
        return self._joint.values(self._terms, whole) - self._normal_constant

    def dated(self, point: Floats) -> Floats:
        own, x = point[: len(self.transitions.labels)], self.shocks
        P = self.transitions.reported(own).correlations.expected(self.transitions.variables)
        distances = np.einsum("ti,ti->t", x, np.linalg.solve(P, x[:, :, None])[:, :, 0])
        law = EllipticalLaw(1 / self._whole(point)[-1] if self.student else math.inf)
        densities = law.log_density(distances, x.shape[1]) - np.linalg.slogdet(P)[1] / 2
        return densities + self._normal_constant / len(x)

    def log_h_slopes(self, point: Floats, shocks: Floats) -> Floats:
        moved = replace(self._joint, eps=shocks)
        return moved.variance_slopes(self._terms, self._whole(point)) + 0.5

    def derivatives(self, point: Floats) -> Derivatives:
        scores, information = self._joint.derivatives(self._terms, self._whole(point))
        own = slice(len(self._terms), None)
        return Derivatives(scores[:, own], information[own, own], [])

    def moments(self) -> Floats:
        return self.shocks[:, :0]

    def reported(self, point: Floats) -> ReportedCorrelations:
        return self.transitions.reported(point)

    @property
    def _joint(self) -> TransitionLikelihood:
        variables, limits = self.transitions.standard, self.transitions.limits
        return TransitionLikelihood(
            self.shocks, variables, limits, self.student, self.held_tail, True
        )

    @property
    def _terms(self) -> Indices:
        """A variance equation of intercepts alone."""
        return np.outer(np.arange(self.shocks.shape[1]), [1, 0])

    @property
    def _normal_constant(self) -> float:
        return self.shocks.size * math.log(2 * math.pi) / 2

    def _whole(self, point: Floats) -> Floats:
        return np.r_[np.ones(len(self._terms)), point, [self.held_tail] * bool(self.held_tail)]

    def _own(self, found: Minimum) -> Minimum:
        point = found.point[len(self._terms) : len(found.point) - bool(self.held_tail)]
        return found._replace(point=point, value=found.value - self._normal_constant)


def transition_labels(variables: int) -> tuple[str, ...]:
    """Name the speed and the location of each transition."""
    return ("gamma", "c") if variables == 1 else ("gamma1", "c1", "gamma2", "c2")
