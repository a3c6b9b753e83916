"""Fitted models of one or two smooth transitions."""

from __future__ import annotations

from functools import cached_property
from typing import ClassVar, cast

import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.labels import index_of
from ccgarch_py.data.observations import Column, Table
from ccgarch_py.models.stages.fit import FitWithMargins
from ccgarch_py.models.stcc.likelihood import transition_labels
from ccgarch_py.parts.correlations.states import StateCorrelations
from ccgarch_py.parts.correlations.transitions import logistic


class StccFit(FitWithMargins):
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
        labels = transition_labels(len(self._filtered.is_time))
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

    def _heading(self) -> tuple[str, list[tuple[str, str]]]:
        title, facts = super()._heading()
        return title, facts + [("Correlations", "estimated in a second step")] * bool(self._details)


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
