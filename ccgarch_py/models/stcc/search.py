"""The search for a smooth-transition model, from a grid of (γ, c).

The variables have zero mean and unit variance here.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.inference.hypotheses.regression import whitener
from ccgarch_py.inference.layout import normalized, pack_correlations
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.models.ccc.search import search_constant
from ccgarch_py.parts.correlations.likelihood import TransitionLikelihood
from ccgarch_py.parts.correlations.transitions import logistic, state_weights
from ccgarch_py.parts.variance.estimation.likelihood import ConstantLikelihood, Likelihood
from ccgarch_py.parts.variance.estimation.nesting import widen
from ccgarch_py.parts.variance.estimation.prepared import PreparedReturns

# At the upper bound, G goes from 0.1 to 0.9 within 1% of a standard deviation.
SPEED_LIMITS = 0.1, 500.0
# Each state keeps at least this share of the dates.
_TAIL = 0.01
# The grid's speeds and its number of locations, for one variable and for each of two.
_GRIDS = {1: ((1, 2.5, 6, 15, 40, 120), 33), 2: ((1.5, 5, 20), 13)}
_PEAKS = 3
_ROUNDS = 4
_DATES_AT_ONCE = 2048
_PATH = ["einsum_path", (1, 2), (0, 1)]  # the second weights meet the scores first


def transition_limits(variables: Floats) -> Floats:
    """Give the bounds of γ and c for each variable, a row each."""
    rows: list[Floats] = []
    for s in variables.T:
        low, high = np.quantile(s, [_TAIL, 1 - _TAIL])
        rows += np.array(SPEED_LIMITS), np.array([low, high] if low < high else [s.min(), s.max()])
    return np.array(rows)


def search_stcc(prepared: PreparedReturns, likelihood: TransitionLikelihood) -> Minimum:
    """Estimate an STCC's variances and correlations jointly."""
    simplest = replace(prepared, layout=prepared.layout.simplest, signed=False)
    plain = TransitionLikelihood(prepared.eps, likelihood.variables[:, :0], student=True)
    constant = search_constant(prepared, plain if prepared.student else None)
    z = simplest.standardized(constant.point[: simplest.layout.size])
    found = search_transitions(likelihood, simplest.layout.terms, constant.point, z).after(constant)
    return widen(likelihood, prepared.layout, found, None, prepared.signed)


def search_transitions(
    likelihood: TransitionLikelihood, terms: Indices, constant: Floats, z: Floats
) -> Minimum:
    """Go on from the point of a fit with constant correlations, whose residuals are z."""
    scan = _Scan(likelihood, terms, constant, z)
    axes = [_grid(s, *_GRIDS[len(scan.variables.T)]) for s in scan.variables.T]
    found = likelihood.minimize(terms, scan.peaks(axes))
    # A sharp transition has many maxima in c, which only a fine scan of one variable shows.
    for _ in range(_ROUNDS):
        transitions = found.point[-len(likelihood.limits) :][: 2 * len(axes)]
        starts = np.vstack([found.point, scan.refinements(transitions)])
        previous, found = found, likelihood.minimize(terms, starts).after(found)
        if len(axes) == 1 or found.value > previous.value - 1e-3:
            break
    return found


def _grid(s: Floats, speeds: tuple[float, ...], locations: int) -> Floats:
    """Give (γ, c) by speed and location."""
    c = np.unique(np.quantile(s, np.linspace(2 * _TAIL, 1 - 2 * _TAIL, locations)))
    c = np.union1d(c, (c[1:] + c[:-1]) / 2) if len(c) < 5 else c
    return np.stack(np.meshgrid(speeds, c, indexing="ij"), axis=-1)


class _Scan:
    """Ranks transitions by their LM statistic at the constant fit, which needs no likelihood."""

    def __init__(
        self, likelihood: TransitionLikelihood, terms: Indices, point: Floats, z: Floats
    ) -> None:
        self.variables, self.z, self.limits = likelihood.variables, z, likelihood.limits
        constant: Likelihood = ConstantLikelihood(likelihood.eps)
        if likelihood.student:
            constant = TransitionLikelihood(likelihood.eps, self.variables[:, :0], student=True)
        last = len(point) - likelihood.student
        self.theta, self.tail = point[: len(terms)], point[last:]
        own = constant.scores(terms, point)[:, len(terms) : last]
        self.scores = own @ whitener(own.T @ own).T

    def peaks(self, axes: list[Floats]) -> Floats:
        """Give starts at the best local maxima over a grid for each variable."""
        gains = self._gains([x.reshape(-1, 2) for x in axes])
        gains = gains.reshape([size for x in axes for size in x.shape[:2]])
        places = np.argwhere(gains == scipy.ndimage.maximum_filter(gains, 3, mode="nearest"))
        best = places[np.argsort(-gains[tuple(places.T)], kind="stable")[:_PEAKS]]
        cells = [zip(axes, place.reshape(-1, 2), strict=True) for place in best]
        return np.array([self._start(np.hstack([x[i, j] for x, (i, j) in each])) for each in cells])

    def refinements(self, transitions: Floats) -> Floats:
        """Give starts that move one variable's transition: to its best breaks, or finer grid."""
        starts, current = [], transitions.reshape(-1, 2)
        for k, s in enumerate(self.variables.T):
            for c in self._breaks(k, current):
                moved = current.copy()
                moved[k] = SPEED_LIMITS[1], c
                starts.append(self._start(moved.ravel()))
            if len(current) > 1:
                axes = [x[None, None] for x in current]
                axes[k] = _grid(s, *_GRIDS[1])
                starts += list(self.peaks(axes)[:2])
        return np.array(starts).reshape(-1, len(self._start(transitions)))

    def _gains(self, axes: list[Floats]) -> Floats:
        """Regress the scores on the states' weights, for each choice of (γ, c) on each axis."""
        gram: Floats = np.zeros(())
        moments = gram
        for first in range(0, len(self.z), _DATES_AT_ONCE):
            dates = slice(first, first + _DATES_AT_ONCE)
            scores = self.scores[dates]
            sides = [_sides(x, s) for x, s in zip(axes, self.variables[dates].T, strict=True)]
            one, two = [*sides, np.ones((1, 1, len(scores)))][:2]
            squares = [x[:, :, None] * x[:, None] for x in (one, two)]
            gram = gram + np.einsum("gabt,hcdt->ghacbd", *squares, optimize=True)
            moments = moments + np.einsum("gat,hct,tp->ghacp", one, two, scores, optimize=_PATH)
        states = 2 ** len(axes)
        gram = gram.reshape(-1, states, states) + np.eye(states)  # a date's worth, for empty states
        moments = moments.reshape(len(gram), states, -1)
        return np.sum(moments * np.linalg.solve(gram, moments), axis=(1, 2))

    def _breaks(self, k: int, transitions: Floats) -> list[float]:
        """Find the two best places, well apart, for a step in variable k."""
        order = np.argsort(self.variables[:, k], kind="stable")
        s, others = self.variables[order, k], np.delete(self.variables[order], k, axis=1)
        gains = np.zeros(len(s) - 1)
        for w in state_weights(logistic(np.delete(transitions, k, axis=0), others)).T:
            sums, mass = np.cumsum(w[:, None] * self.scores[order], axis=0), np.cumsum(w)
            gains += np.sum(sums[:-1] ** 2, axis=1) / (mass[:-1] + 1)
            gains += np.sum((sums[-1] - sums[:-1]) ** 2, axis=1) / (mass[-1] - mass[:-1] + 1)
        c, (low, high) = (s[1:] + s[:-1]) / 2, self.limits[2 * k + 1]
        gains[(s[1:] == s[:-1]) | (c < low) | (c > high)] = 0
        found: list[float] = []
        while len(found) < 2 and gains.any():
            found.append(float(c[gains.argmax()]))
            gains[np.abs(c - found[-1]) < 5 / SPEED_LIMITS[1]] = 0
        return found

    def _start(self, transitions: Floats) -> Floats:
        """Take each state from the products of z at the dates that weigh on it."""
        z, weights = self.z, state_weights(logistic(transitions, self.variables)) ** 2
        prior = z.shape[1] * z.T @ z / len(z)
        states = [pack_correlations(normalized((z.T * w) @ z + prior)) for w in weights.T]
        return np.concatenate([self.theta, *states, transitions, self.tail])


def _sides(transitions: Floats, s: Floats) -> Floats:
    """Give 1 - G and G, for each (γ, c) and date."""
    G = scipy.special.expit((transitions[:, :1] * (s - transitions[:, 1:])).clip(-40, 40))
    return np.stack([1 - G, G], axis=1)
