"""The positivity conditions that the search for negative spillovers holds, and their Jacobian."""

import numpy as np
import pytest
from support import twins

from ccgarch_py.inference.layout import variance_layout
from ccgarch_py.parts.variance.estimation.likelihood import ConstantLikelihood
from ccgarch_py.parts.variance.estimation.negative_spillovers import _Program
from ccgarch_py.parts.variance.properties.arch_weights import CheckedLags, checked_weights
from ccgarch_py.parts.variance.properties.stationarity import lag_radius

pytestmark = pytest.mark.usefixtures("every_core")


@pytest.mark.parametrize(("p", "q"), [(1, 1), (2, 1), (1, 3)])
def test_the_weights_are_those_of_the_recursion(p, q):
    rng, n = np.random.default_rng(0), 3
    news = rng.random((q, n, n))
    B = np.hstack([0.9 / p * np.eye(n) + rng.normal(0, 0.02, (n, n)) for _ in range(p)])
    psi = [np.zeros((n, n))] * p
    for k in range(q + 128):
        psi.append(B @ np.vstack(psi[: -p - 1 : -1]) + (news[k] if k < q else 0))
    expected = {k: psi[p + k - 1] / np.linalg.norm(psi[k : p + k]) for k in range(1, q + 129)}

    held = checked_weights(news, B, lag_radius(B), CheckedLags(4, (77, 9))).transpose(1, 2, 0)
    steps = [*range(2 - q, 9), 10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56, 64]
    np.testing.assert_allclose(held[: len(steps)], [expected[q + k] for k in steps], atol=1e-13)
    np.testing.assert_allclose(held[-2:], [expected[q + 77], expected[q + 9]], atol=1e-13)


@pytest.mark.parametrize(
    ("n", "order", "leverage"), [(2, (1, 1), False), (8, (1, 1), False), (3, (2, 2), True)]
)
def test_the_jacobian_equals_differences_of_the_conditions(n, order, leverage):
    rng, layout = np.random.default_rng(1), variance_layout(n, "extended", order, leverage)
    point = rng.uniform(0.2, 1, layout.size + 1) / (n * order[0])
    likelihood = ConstantLikelihood(np.ones((1, n)))
    program = _Program(likelihood, layout, len(point), CheckedLags(8, (77, 40_001)), False)
    expected, J = twins.central_differences(program.conditions, point), program.jacobian(point)
    step, factors = rng.normal(size=len(point)), rng.random(len(expected))
    for ours, theirs in [
        (J.times(step), expected @ step),
        (J.combined(factors), factors @ expected),
        (J.gram(factors), expected.T * factors @ expected),
    ]:
        assert np.abs(ours - theirs).max() < 1e-6 * np.abs(theirs).max()
