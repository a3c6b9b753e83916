"""The search for the diagonal GARCH(1,1), from which every wider equation starts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.layout import VarianceLayout, variance_layout
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.parts.variance.estimation.likelihood import ConstantLikelihood, SeparateLikelihood
from ccgarch_py.parts.variance.estimation.multistart import FEW_SERIES
from ccgarch_py.parts.variance.estimation.nesting import rivals, widen
from ccgarch_py.parts.variance.estimation.prepared import PreparedReturns, starting_from

# (A, B) of the usual maximum, then of those that outliers and weak ARCH add: short memory, long
# memory, a drifting variance, and nearly pure ARCH.
_LADDER = [(0.07, 0.9), (0.03, 0.75), (0.08, 0.02), (0.02, 0.975), (0.0, 0.998), (0.5, 0.3)]
# Above this gain in log-likelihood over a constant variance, only the long memories are rivals.
CLEAR_GAIN, _CLEAR_RUNGS = 30, [0, 3, 4]


def ladder_starts(n: int) -> Floats:
    """Give starts for the diagonal model, a row each, at which every long-run variance is 1."""
    return np.repeat([(1 - arch - garch, arch, garch) for arch, garch in _LADDER], n, axis=1)


def fit_univariate(eps: Floats, user: Floats | None = None) -> Minimum:
    """Fit a GARCH(1,1) to each series. Parameters are in the diagonal model's block order."""
    n = eps.shape[1]
    starts = starting_from(ladder_starts(n), user)[:, variance_layout(n, "diagonal").equation_order]
    return _side_by_side(_core.fit_garch11(eps, starts))


def fit_first_stage(prepared: PreparedReturns, user: Floats | None) -> Minimum:
    """Maximise the likelihood with R = I."""
    eps, layout = prepared.eps, prepared.layout
    if layout == layout.simplest:
        return fit_univariate(eps, user)
    univariate, likelihood = fit_univariate(eps), ConstantLikelihood(eps)
    if layout.links:
        likelihood = SeparateLikelihood(eps)
    diagonal = replace(layout, extended=False, links=())
    if diagonal == layout.simplest:
        return widen(likelihood, layout, univariate, user, prepared.signed)
    if layout == diagonal:
        return _widen_each(eps, layout, univariate, user)
    each = layout.pack(diagonal.unpack(_widen_each(eps, diagonal, univariate, None).point))
    return widen(likelihood, layout, univariate, starting_from(each, user), prepared.signed)


def _widen_each(
    eps: Floats, layout: VarianceLayout, univariate: Minimum, user: Floats | None
) -> Minimum:
    """Fit a diagonal equation one series at a time, so that each finds its own best start."""
    n, alone = layout.series, replace(layout, series=1)
    if layout == replace(layout.simplest, leverage=True):  # which the fused kernel knows too
        nested = layout.simplest.unpack(univariate.point)
        own = np.array([layout.pack(x) for x in (nested, *rivals(layout, nested))])
        starts = layout.for_search(starting_from(own, user)).reshape(-1, 4, n).swapaxes(1, 2)
        found = _side_by_side(_core.fit_garch11(eps, starts.reshape(-1, 4 * n)))
        return found._replace(point=layout.for_search(found.point, -1)).after(univariate)
    fits = []
    for i in range(n):
        likelihood, start = ConstantLikelihood(eps[:, [i]]), univariate.point[i::n]
        value = float(likelihood.values(alone.simplest.terms, start[None])[0])
        mine = None if user is None else user[i::n]
        fits.append(widen(likelihood, alone, Minimum(start, value, True, 0, 0), mine))
    return _side_by_side(fits).after(univariate)


def _side_by_side(fits: Sequence[tuple[Floats, float, bool, int, int]]) -> Minimum:
    points, values, converged, evaluations, gradients = zip(*fits, strict=True)
    point = np.array(points).T.ravel()
    return Minimum(point, sum(values), all(converged), sum(evaluations), sum(gradients))


def fit_jointly(
    eps: Floats, univariate: Minimum, h: Floats, rho: Floats, user: Floats | None
) -> Minimum:
    """Fit a diagonal CCC, given the univariate fits, their variances and their correlations."""
    n = eps.shape[1]
    terms, rungs = variance_layout(n, "diagonal").terms, ladder_starts(n)
    unclear = np.flatnonzero(-np.einsum("ti->i", np.log(h)) / 2 < CLEAR_GAIN)
    thetas = np.vstack([univariate.point, rungs if len(unclear) else rungs[_CLEAR_RUNGS]])
    starts = starting_from(np.hstack([thetas, np.tile(rho, (len(thetas), 1))]), user)
    found = Minimum(*_core.fit_ccc(eps, terms, starts)).after(univariate)
    if n > FEW_SERIES:
        return found
    # Series with little ARCH choose among their maxima one at a time, which moves the rest.
    before = np.inf
    while len(unclear) and found.value < before - 1e-3:
        before = found.value
        for i in range(n):
            starts = np.tile(found.point, (1 + len(rungs), 1))
            starts[1:, i : 3 * n : n] = rungs[:, i::n]
            found = Minimum(*_core.fit_ccc(eps, terms, starts)).after(found)
    return found
