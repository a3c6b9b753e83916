"""The `Margins` of series that each have a model of their own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.inference.layout import Links, VarianceLayout
from ccgarch_py.parts.means.arma import ArmaMeans
from ccgarch_py.parts.means.regressors import weighted_regressors
from ccgarch_py.parts.means.var import VarMean
from ccgarch_py.parts.protocols import JointLaw, RegressorEffects
from ccgarch_py.parts.univariate.links import LinkRegressors, VarianceLinks
from ccgarch_py.parts.univariate.margin import Margin
from ccgarch_py.parts.univariate.volatility import EXACT
from ccgarch_py.parts.variance.link_score import link_statistics
from ccgarch_py.parts.variance.properties.stationarity import lag_radius


@stored("separate margins")
@dataclass(frozen=True, eq=False)
class SeparateMargins:
    """A model for each series' residuals from a least-squares mean, which is often zero."""

    each: tuple[Margin, ...]
    first_mean: VarMean
    linked: VarianceLinks | None = None

    @property
    def mean(self) -> ArmaMeans:
        return ArmaMeans(tuple(margin.mean for margin in self.each), self.first_mean)

    @property
    def level(self) -> Floats:
        return np.array([margin.level for margin in self.each])

    @property
    def forecast_note(self) -> str:
        notes = dict.fromkeys(margin.volatility.forecast_note(margin.law) for margin in self.each)
        return " ".join(note for note in notes if note != EXACT) or EXACT

    @property
    def links(self) -> Links:
        return self.linked.design.links if self.linked else ()

    @property
    def persistence(self) -> float:
        """The rate at which the expected variances forget a shock."""
        own = max(margin.persistence for margin in self.each)
        return max(own, lag_radius(self._autoregression)) if self.linked else own

    def under(self, law: JointLaw) -> Self:
        """Give the margins whose forecasts agree with simulations from this law."""
        if not self.linked:
            return self
        return replace(self, linked=self.linked.under([*map(law.marginal, range(len(self.each)))]))

    def title(self, family: str, law: str) -> str:
        names = {str(margin) for margin in self.each}
        name = names.pop() if len(names) == 1 else "separate"
        title = f"{family}{law} on {name} margins" if family else name
        if not self.linked:
            return title
        design = self.linked.design
        terms = {"links": design.links, "market": design.market, "long run": design.long_run}
        return f"{title} ({', '.join(term for term, has in terms.items() if has)})"

    def effects(self, exog: object, variance_exog: object, like: Observations) -> RegressorEffects:
        if not self.linked and any(margin.linked for margin in self.each):
            raise ValueError(
                "this margin's variance rests on the joint model's links, market or long run, so "
                "it cannot go on alone: append to the joint fit, or forecast from it"
            )
        of_means = [margin.mean.exog for margin in self.each]
        of_variances = [margin.variance_exog for margin in self.each]
        return RegressorEffects(
            weighted_regressors(of_means, exog, "exog", like),
            weighted_regressors(of_variances, variance_exog, "variance_exog", like),
        )

    def filter(self, returns: Floats, effects: RegressorEffects) -> tuple[Floats, Floats, Self]:
        eps, h, after = self.filter_each(returns, effects)
        shared = slice(self.mean.lags - len(returns), None)
        return eps[shared], h[shared], after

    def filter_each(
        self, returns: Floats, effects: RegressorEffects
    ) -> tuple[Floats, Floats, Self]:
        """Filter each series from its own first date, before which its ε and h are 0."""
        left, dates = self.first_mean.residuals(returns), slice(self.first_mean.lags, None)
        y, first = np.zeros(left.shape), np.array([len(margin.mean.ar) for margin in self.each])
        for i, margin in enumerate(self.each):
            y[first[i] :, i] = margin.mean.less_known(left[:, i], effects.mean[dates, i])
        eps, h, states, owed = self._run(y, False, effects.variance[dates], first)
        each = tuple(replace(x, state=state) for x, state in zip(self.each, states, strict=True))
        return (
            eps,
            h,
            replace(self, each=each, linked=self.linked and replace(self.linked, state=owed)),
        )

    def link_effects(self, returns: Floats, effects: RegressorEffects) -> Floats:
        """Give what the links and channels add to each variance, on the dates of `filter_each`."""
        eps, h, _ = self.filter_each(returns, effects)
        if not (linked := self.linked):
            return np.zeros(h.shape)
        regressors = LinkRegressors(linked.design, linked.level, eps, h)
        return np.column_stack([regressors.of(i) @ linked.coefficients(i) for i in range(len(h.T))])

    def expected_h(self, ahead: RegressorEffects) -> Floats:
        """Forecast h. Links carry the forecasts on, as the VAR that their expectations follow."""
        own = [
            x.known_variances(shift) if self._is_in_system(x) else x.expected(shift)
            for x, shift in zip(self.each, ahead.variance.T, strict=True)
        ]
        if not self.linked:
            return np.column_stack(own)
        n, state = len(own), self.linked.state
        pushes = np.zeros((ahead.dates, len(self._autoregression)))
        pushes[:, :n] = np.column_stack(own)
        pushes[: len(state.T) - 1, :n] += state.T[:-1][: ahead.dates]
        if self.linked.design.long_run:
            pushes[0, n:] = state[:, -1]
        return self._propagated(pushes[None])[0]

    def simulated(self, z: Floats, ahead: RegressorEffects) -> tuple[Floats, Floats]:
        n = len(self.each)
        eps, h, *_ = self._run(z.reshape(-1, n), True, ahead.variance, np.zeros(n, np.intp))
        return h.reshape(z.shape), eps.reshape(z.shape)

    def responses(self, horizon: int, fall: float) -> Floats:
        n = len(self.each)
        if not self.linked:
            own = np.column_stack([margin.responses(horizon, fall) for margin in self.each])
            return own[:, :, None] * np.eye(n)
        pushes = self.linked.effects(np.tile([1, 2 * fall], (n, 1)), horizon)[:horizon]
        for i, margin in enumerate(self.each):
            if self._is_in_system(margin):
                direct = (margin.volatility.surprise(fall) @ margin.news)[:horizon]
            else:
                direct = margin.responses(horizon, fall)
            pushes[: len(direct), i, i] += direct
        return self._propagated(pushes.transpose(2, 0, 1)).transpose(1, 2, 0)

    def by_source(self, eps: Floats, h: Floats) -> Iterator[tuple[Indices, Floats]]:
        if not self.linked:
            yield from ((np.array([i]), h[:, [i]]) for i in range(len(self.each)))
            return
        for j, added in enumerate(self.linked.pushes(eps, h)):
            others = [i for i in np.flatnonzero(added.any(axis=0)) if i != j]
            margin = self.each[j]
            own = margin.own_part(eps[:, j], added[:, j]) if self._is_in_system(margin) else h[:, j]
            parts = [self.each[i].remembered(added[:, i]) for i in others]
            yield np.array([j, *others]), np.column_stack([own, *parts])

    def from_market(self, eps: Floats, h: Floats) -> Floats | None:
        if not (self.linked and self.linked.design.market):
            return None
        added = self.linked.market_pushes(eps, h).T
        return np.column_stack([x.remembered(own) for x, own in zip(self.each, added, strict=True)])

    def equation(self) -> None:
        return None

    def spillover_matrices(self, unitless: bool) -> dict[str, Floats]:
        if not (self.linked and self.links):
            return {}
        own = [x.news[0].sum() * x.volatility.linear for x in self.each]
        A = np.diag(own) + self.linked.by_lag().sum(axis=0)
        return {"A: squared returns": A * self.level / self.level[:, None] if unitless else A}

    def link_statistics(
        self, eps: Floats, h: Floats, effects: RegressorEffects, target: int, sources: list[int]
    ) -> Floats:
        """Test in the target's own equation. One that takes no links gets its orders as a GJR."""
        margin, further = self.each[target], []
        order, has_falls = (len(margin.beta), margin.news.shape[1]), len(margin.news) > 1
        layout = VarianceLayout(len(self.each), False, *order, has_falls, self.links)
        if margin.volatility.linear and effects.variance[:, target].any():
            further.append(effects.variance[-len(eps) :, target])
        if self.linked and self.linked.design.channels:
            channels = LinkRegressors(self.linked.design, self.level, eps, h).channels
            further += list(channels[self.linked.design.channels, :, target])
        return link_statistics(layout, eps, h, target, sources, further)

    def _is_in_system(self, margin: Margin) -> bool:
        return self.linked is not None and margin.volatility.linear

    @cached_property
    def _autoregression(self) -> Floats:
        assert self.linked
        own = np.zeros((len(self.each), max(len(margin.memory) for margin in self.each)))
        for row, margin in zip(own, self.each, strict=True):
            if margin.volatility.linear:
                row[: len(margin.memory)] = margin.memory
        return self.linked.autoregression(own)

    def _propagated(self, pushes: Floats) -> Floats:
        """Run the expected states from zero, for paths of pushes, and keep the variances."""
        rows, calm = pushes.reshape(-1, pushes.shape[2]), np.zeros(self._autoregression.shape[1])
        states = _core.continue_autoregression(rows, self._autoregression, calm, pushes.shape[1])
        return states.reshape(pushes.shape)[..., : len(self.each)]

    def _run(
        self, rows: Floats, innovations: bool, variance_effects: Floats, first: Indices
    ) -> tuple[Floats, Floats, list[Floats], Floats]:
        intercepts = variance_effects + [margin.omega for margin in self.each]
        frozen = [(*margin.regression(np.zeros(1)), margin.state) for margin in self.each]
        links = self.linked.for_core if self.linked else None
        return _core.continue_margins(rows, innovations, intercepts, frozen, first, links)
