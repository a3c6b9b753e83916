"""The search for the highest of a BEKK's many maxima, by Wales and Doye's (1997) basin hopping."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.optimization.constrained import MOST_PERSISTENCE, ConstrainedProgram
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.models.bekk.layout import FORMS, BekkLayout
from ccgarch_py.models.bekk.starts import Starts, lower_root
from ccgarch_py.models.bekk.stationarity import persistences
from ccgarch_py.parts.laws.elliptical import TAIL_LIMITS
from ccgarch_py.parts.variance.properties.stationarity import spectral_radius

# Log-likelihoods closer than this count as one maximum.
SAME_MAXIMUM = 0.05
# The gains that a search may leave: any of them, and the one that finishes the best.
_ROUGH, _FINE = 1e-4, 1e-9
# The starts that run side by side, however many threads there are.
_ROUND = 4
_ENOUGH_AGREEING = 5
# Even if they agree, a full model's starts go on until starts × dates × parameters reaches this.
_LEAST_WORK = 500_000
_MOST_RESTARTS = 6
_STARTING_TAIL = 1 / 8
# Up to this many dates, a form can end below the simpler one unless that is searched too.
_SHORT_SAMPLE = 1000


@dataclass(frozen=True, eq=False)
class BekkLikelihood:
    """The likelihood of residuals of unit mean square. Under the t, a point ends in 1/ν."""

    eps: Floats
    layout: BekkLayout
    student: bool
    zeros: tuple[int, ...] = ()  # the parameters that a null hypothesis holds there

    @property
    def data(self) -> tuple[Floats, int, bool, bool]:
        """The residuals and the BEKK's options, as the core takes them."""
        return self.eps, FORMS.index(self.layout.form), self.layout.leverage, self.student

    def descend(self, starts: list[Floats], tolerance: float) -> list[Minimum]:
        """Minimise the BEKK's negative log-likelihood from each start."""
        found = _core.fit_bekk(
            self.data, np.array(starts), np.array(self.zeros, np.intp), tolerance
        )
        return [Minimum(*x) for x in found]

    def objective(self, point: Floats) -> float:
        """Give the negative log-likelihood."""
        return _core.bekk_objective(self.data, point)[0]

    def stationary(self, free: Minimum) -> Minimum:
        """Minimise among the stationary models, given the minimum among all."""
        layout, size = self.layout, len(free.point)
        bounds = np.tile([[-np.inf], [np.inf]], size)
        bounds[:, layout.size :] = np.reshape(TAIL_LIMITS, (2, 1))

        def curvature(point: Floats) -> Floats:
            chain, root = np.eye(size), layout.root_slopes(layout.unpack(point)[0])
            chain[: len(root), : len(root)] = root
            # A column of C has no information at zero.
            return chain.T @ _core.bekk_derivatives(self.data, point)[1] @ chain + np.eye(size)

        program = ConstrainedProgram(
            self.objective,
            lambda point: _core.bekk_objective(self.data, point)[1],
            curvature,
            bounds,
            lambda point: MOST_PERSISTENCE - persistences(layout.unpack(point), layout.form),
            np.flatnonzero(layout.cells[0] > 0),
        )
        usual = Starts(layout, self.eps.T @ self.eps / len(self.eps)).plain()[0]
        starts = np.array([free.point, np.append(usual, free.point[layout.size :])])
        return self.identified(program.minimize(starts))

    def identified(self, found: Minimum) -> Minimum:
        """Choose the signs that the likelihood leaves open."""
        matrices = self.layout.unpack(found.point)
        return found._replace(point=self.point(_with_signs_fixed(matrices), found.point))

    def is_stable(self, point: Floats) -> bool:
        """Tell whether the filter forgets its start, which it must to serve on new data."""
        return spectral_radius(self.layout.unpack(point)[2]) < 1

    def finish(self, start: Floats) -> Minimum:
        """Search until nothing is left to gain."""
        for _ in range(_MOST_RESTARTS):
            (found,) = self.descend([start], _FINE)
            if found.converged:
                break
            start = found.point
        return found

    def covariance(self, point: Floats) -> Floats:
        """Give the sandwich, with the lower triangle of CC' in the place of C."""
        return _core.covariances(*_core.bekk_derivatives(self.data, point))[-1]

    def point(self, matrices: Floats, like: Floats) -> Floats:
        """Give the point of these matrices, with the tail of another."""
        return np.append(self.layout.pack(matrices), like[-1:] if self.student else [])


def search_bekk(
    likelihood: BekkLikelihood, count: int | None, start: Floats | None
) -> tuple[Minimum, Floats]:
    """Give the lowest minimum, and the value that each start led to.

    Which minimum a start leads to can turn on the last digit. So the searches see the series in an
    order of their own and rounded, and then neither their order nor their unit changes the result.
    """
    order = np.argsort(np.sum(likelihood.eps**4, axis=0))
    ordered = replace(likelihood, eps=likelihood.eps[:, order])
    found = _Exploration(np.round(ordered.eps * 2**26) / 2**26, count).of(ordered)
    values = np.array([x.value for x in found])
    best = ordered.finish(found[values.argmin()].point)
    if not ordered.is_stable(best.point):
        best = found[values.argmin()]._replace(converged=False)
    values[values < values.min() + SAME_MAXIMUM] = best.value

    back = np.argsort(order)
    matrices = _with_signs_fixed(likelihood.layout.unpack(best.point)[:, back][:, :, back])
    best = best._replace(point=likelihood.point(matrices, best.point))
    if start is not None:
        rival = likelihood.finish(np.append(start, best.point[len(start) :]))
        if rival.value < best.value - _ROUGH and likelihood.is_stable(rival.point):
            return likelihood.identified(rival), np.append(values, rival.value)
    return best, values


def _with_signs_fixed(matrices: Floats) -> Floats:
    matrices[0] = lower_root(matrices[0])
    matrices[1:] *= np.where(matrices[1:, :1, :1] < 0, -1, 1)
    return matrices


class _Exploration:
    """The searches of a model, and of those that it nests, on the same residuals."""

    def __init__(self, eps: Floats, count: int | None) -> None:
        self._eps, self._count = eps, count
        self._known: dict[tuple[BekkLayout, bool], list[Minimum]] = {}

    def of(self, likelihood: BekkLikelihood) -> list[Minimum]:
        """Give the minimum of a likelihood that each start led to."""
        layout = likelihood.layout
        if (key := (layout, likelihood.student)) not in self._known:
            # Without leverage a series' sign means nothing, so it must not steer the search.
            signs = np.ones(layout.series) if layout.leverage else _market_signs(self._eps)
            factors = np.append(layout.units(signs), [1] * likelihood.student)
            found = self._search(replace(likelihood, eps=self._eps * signs), factors)
            self._known[key] = [x._replace(point=x.point * factors) for x in found]
        return self._known[key]

    def _search(self, likelihood: BekkLikelihood, factors: Floats) -> list[Minimum]:
        """Give the stable minima, of which one is no higher than those of the nested models."""
        layout, nested = likelihood.layout, []
        found = [x for x in self._hop(likelihood) if likelihood.is_stable(x.point)]
        if layout.leverage:
            nested.append(replace(layout, leverage=False))
        if layout.form != "scalar" and (len(self._eps) <= _SHORT_SAMPLE or not found):
            nested.append(replace(layout, form=FORMS[FORMS.index(layout.form) - 1]))
        for inner in nested:
            rival = self._nested(likelihood, inner)
            if all(x.value > rival.value + _ROUGH for x in found):
                rival = rival._replace(point=rival.point * factors)
                (wider,) = likelihood.descend([rival.point], _ROUGH)
                found = [*found[:-1], wider if likelihood.is_stable(wider.point) else rival]
        return found

    def _hop(self, likelihood: BekkLikelihood) -> list[Minimum]:
        """Try `count` starts, or go on until enough of them agree or they have cost too much."""
        layout, eps, count = likelihood.layout, likelihood.eps, self._count
        starts = Starts(layout, eps.T @ eps / len(eps))
        tail = [_STARTING_TAIL] if likelihood.student else []
        first = [np.append(x, tail) for x in starts.plain()]
        if layout.leverage:  # G = 0 itself is a saddle, which no search leaves
            first[1] = self._nested(likelihood, replace(layout, leverage=False), G=0.02).point
        most = count or _most_starts(layout)
        least = count or (_LEAST_WORK // (len(eps) * layout.size) if layout.form == "full" else 0)
        found = likelihood.descend(first[:most], _ROUGH)
        while len(found) < most:
            best = min(found, key=_value)
            agreeing = sum(x.value < best.value + SAME_MAXIMUM for x in found)
            if agreeing >= _ENOUGH_AGREEING and len(found) >= least:
                break
            changes = [starts.near(best.point) for _ in range(min(_ROUND, most - len(found)))]
            found += likelihood.descend([np.append(x, tail) for x in changes], _ROUGH)
        return found

    def _nested(self, likelihood: BekkLikelihood, layout: BekkLayout, G: float = 0) -> Minimum:
        """Give a nested model's lowest minimum, as a point of the wider model."""
        best = min(self.of(replace(likelihood, layout=layout)), key=_value)
        matrices = layout.unpack(best.point)
        matrices[3] += G * np.eye(layout.series)
        return best._replace(point=likelihood.point(matrices, best.point))


def _value(found: Minimum) -> float:
    return found.value


def _market_signs(eps: Floats) -> Floats:
    """Give the signs that make every series move with the first principal component."""
    loadings = np.linalg.eigh(eps.T @ eps)[1][:, -1]
    return np.where(loadings * loadings[0] < 0, -1.0, 1.0)


def _most_starts(layout: BekkLayout) -> int:
    """Spend fewer on a large model, unless it is full: the other forms have few maxima."""
    return max(_ROUND * min(500 // layout.size, 8), 8 if layout.form == "full" else 2)
