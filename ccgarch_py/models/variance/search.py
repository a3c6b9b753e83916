"""The search for the variance parameters, and where it starts."""

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.layout import Garch, variance_layout
from ccgarch_py.inference.optimum import Minimum
from ccgarch_py.models.variance.problem import Problem, starting_from

# (A, B) of the usual maximum, then of those that outliers and weak ARCH add: short memory, long
# memory, a drifting variance, and nearly pure ARCH.
_LADDER = [(0.07, 0.9), (0.03, 0.75), (0.08, 0.02), (0.02, 0.975), (0.0, 0.998), (0.5, 0.3)]
# Above this gain in log-likelihood over a constant variance, only the long memories are rivals.
_CLEAR_GAIN, _CLEAR_RUNGS = 30, [0, 3, 4]
# Joint searches of more series than this cost too much to try every start.
_FEW_SERIES = 8


def ladder_starts(n: int) -> Floats:
    """Give starts for the diagonal model, a row each, at which every long-run variance is 1."""
    return np.repeat([(1 - arch - garch, arch, garch) for arch, garch in _LADDER], n, axis=1)


def fit_univariate(eps: Floats, user: Floats | None = None) -> Minimum:
    """Fit a GARCH(1,1) to each series. Parameters are in the diagonal model's block order."""
    n = eps.shape[1]
    starts = starting_from(ladder_starts(n), user)[:, variance_layout(n, "diagonal").equation_order]
    points, values, converged, evaluations, gradients = zip(
        *_core.fit_garch11(eps, starts), strict=True
    )
    point = np.array(points).T.ravel()
    return Minimum(point, sum(values), all(converged), sum(evaluations), sum(gradients))


def fit_first_stage(problem: Problem, user: Floats | None) -> Minimum:
    """Maximise the likelihood with R = I."""
    if not problem.layout.extended:
        return fit_univariate(problem.eps, user)
    return fit_extended(problem, fit_univariate(problem.eps), user)


def fit_jointly(
    eps: Floats, univariate: Minimum, h: Floats, rho: Floats, user: Floats | None
) -> Minimum:
    """Fit a diagonal CCC, given the univariate fits, their variances and their correlations."""
    n = eps.shape[1]
    terms, rungs = variance_layout(n, "diagonal").terms, ladder_starts(n)
    unclear = np.flatnonzero(-np.einsum("ti->i", np.log(h)) / 2 < _CLEAR_GAIN)
    thetas = np.vstack([univariate.point, rungs if len(unclear) else rungs[_CLEAR_RUNGS]])
    starts = starting_from(np.hstack([thetas, np.tile(rho, (len(thetas), 1))]), user)
    found = Minimum(*_core.fit_ccc(eps, terms, starts)).after(univariate)
    # Series with little ARCH choose among their maxima independently of each other.
    for i in unclear if n <= _FEW_SERIES else []:
        starts = np.tile(found.point, (1 + len(rungs), 1))
        starts[1:, i : 3 * n : n] = rungs[:, i::n]
        found = Minimum(*_core.fit_ccc(eps, terms, starts)).after(found)
    return found


def fit_extended(problem: Problem, diagonal: Minimum, user: Floats | None) -> Minimum:
    """Free the spillovers of a diagonal fit, whose point may end with correlations."""
    n, layout = problem.data.series, problem.layout
    nested = variance_layout(n, "diagonal").unpack(diagonal.point[: 3 * n])
    rho = diagonal.point[3 * n :]
    own = [np.concatenate([layout.pack(start), rho]) for start in _spillover_starts(nested)]
    found = Minimum(*_core.fit_ccc(problem.eps, layout.terms, starting_from(np.array(own), user)))
    return found.after(diagonal)


def _spillover_starts(nested: Garch) -> list[Garch]:
    """List the diagonal fit, so that no search ends below it, and other ways to share the memory.

    The variances move together, so one's lag can stand in for another's and the likelihood has a
    maximum for many such choices. Permuting the series permutes this set of starts.
    """
    n = len(nested.a)
    if n == 1:
        return [nested]
    own, everyone = np.eye(n), np.full((n, n), 1 / n)
    half, others = (own + everyone) / 2, (1 - own) / (n - 1)
    # The most rewarding come first, because a search's cost grows as N⁵.
    sharings = [
        (0.1 * everyone, 0.6 * everyone),
        (0.05 * own, 0.9 * half),
        (0.1 * own, 0.6 * own),
        (0.03 * own, 0.96 * others),
        (0.03 * own, 0.96 * own),
        (0.05 * own, 0.9 * own),
        (0.1 * own, 0.4 * others),
        (0.05 * everyone, 0.9 * everyone),
    ]
    for single in own:  # one series with a short memory
        kept = np.diag(1 - single)
        sharings.append(
            (kept * nested.A + 0.1 * np.diag(single), kept * nested.B + 0.2 * np.diag(single))
        )
    affordable = sharings if n <= _FEW_SERIES else sharings[: 4 if n <= 2 * _FEW_SERIES else 1]
    return [nested, *(Garch((1 - (A + B).sum(axis=1)).clip(0.002), A, B) for A, B in affordable)]
