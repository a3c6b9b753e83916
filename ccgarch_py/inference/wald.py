"""Wald tests of linear restrictions on named parameters."""

from collections.abc import Sequence

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.results import HypothesisTest, chi_squared_test


def wald_test(
    restrictions: object, labels: Sequence[str], estimates: Floats, covariance: Floats
) -> HypothesisTest:
    """Test R·θ = q, given in any of the forms that statsmodels takes."""
    R, q = _parse(restrictions, labels)
    involved = np.flatnonzero(R.any(axis=0))
    R, covariance = R[:, involved], covariance[np.ix_(involved, involved)]
    names = [labels[p] for p in involved.tolist()]
    for p in np.flatnonzero(np.isnan(covariance.diagonal())):
        raise ValueError(f"{names[p]} has no standard error, so it cannot be tested")

    # In units of their standard errors, the rank does not depend on the data's unit.
    variance = R @ covariance @ R.T
    spread = np.sqrt(variance.diagonal().clip(min=np.finfo(float).tiny))
    correlations = variance / np.outer(spread, spread)
    if np.linalg.eigvalsh(correlations)[0] < 1e-12:
        raise ValueError("the restrictions are redundant or contradictory: each must add something")
    gaps = (R @ estimates[involved] - q) / spread
    null = ", ".join(_in_words(row, value, names) for row, value in zip(R, q, strict=True))
    return chi_squared_test(gaps @ np.linalg.solve(correlations, gaps), len(q), null)


def _parse(restrictions: object, labels: Sequence[str]) -> tuple[Floats, Floats]:
    from patsy import DesignInfo, PatsyError

    if isinstance(restrictions, tuple) and all(isinstance(x, str) for x in restrictions):
        restrictions = list(restrictions)
    if isinstance(restrictions, tuple) and len(restrictions) == 2 and np.ndim(restrictions[1]) == 0:
        restrictions = (
            restrictions[0],
            np.full(len(np.atleast_2d(restrictions[0])), restrictions[1]),
        )
    try:
        parsed = DesignInfo(list(labels)).linear_constraint(restrictions)
    except (PatsyError, ValueError, TypeError, AssertionError) as error:
        raise ValueError(
            f"cannot read the restrictions {restrictions!r:.80} on the {len(labels)} parameters "
            f"{', '.join(labels):.200}: {str(error).partition(chr(10))[0]}"
        ) from None
    R, q = parsed.coefs, parsed.constants.ravel()
    if not (np.isfinite(R).all() and np.isfinite(q).all() and R.any(axis=1).all()):
        raise ValueError("each restriction must be finite and involve a parameter")
    return R, q


def _in_words(weights: Floats, value: float, names: Sequence[str]) -> str:
    terms = [
        f"{'-' if weight < 0 else '+'} {'' if abs(weight) == 1 else f'{abs(weight):g}*'}{name}"
        for weight, name in zip(weights, names, strict=True)
        if weight != 0
    ]
    return f"{' '.join(terms).removeprefix('+ ')} = {value + 0:g}"
