"""Wald tests of linear restrictions on named parameters."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.observations import counts_rows
from ccgarch_py.data.tables import as_pandas
from ccgarch_py.inference.hypotheses.results import HypothesisTest, chi_squared_test


def wald_test(
    restrictions: object, labels: Sequence[str], estimates: Floats, covariance: Floats
) -> HypothesisTest:
    """Test R·θ = q, given in any of the forms that statsmodels takes."""
    return _test(*_parse(restrictions, labels), labels, estimates, covariance)


def zero_test(
    chosen: Indices, labels: Sequence[str], estimates: Floats, covariance: Floats
) -> HypothesisTest:
    """Test that the parameters in these places are all zero."""
    R = np.eye(len(labels))[chosen]
    return _test(R, np.zeros(len(R)), labels, estimates, covariance)


def _test(
    R: Floats, q: Floats, labels: Sequence[str], estimates: Floats, covariance: Floats
) -> HypothesisTest:
    involved = np.flatnonzero(R.any(axis=0))
    R, covariance = R[:, involved], covariance[np.ix_(involved, involved)]
    names = [labels[p] for p in involved.tolist()]
    unknown = np.isnan(covariance.diagonal())
    if unknown.any():
        raise ValueError(f"{names[unknown.argmax()]} has no standard error, so it cannot be tested")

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
    elif isinstance(restrictions, tuple) and len(restrictions) == 2:
        restrictions = _matrix_and_values(*restrictions, labels)
    else:
        restrictions = _in_order(as_pandas(restrictions, "r_matrix"), labels)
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


def _matrix_and_values(R: object, q: object, labels: Sequence[str]) -> tuple[Any, Any]:
    weights, values = as_pandas(R, "R"), as_pandas(q, "q")
    if isinstance(weights, list) and all(isinstance(row, pd.Series) for row in weights):
        weights = pd.DataFrame(weights).fillna(0)
    if isinstance(weights, pd.DataFrame) and isinstance(values, pd.Series):
        rows, given = weights.index, values.index
        if not (counts_rows(rows) or counts_rows(given) or given.equals(rows)):
            if not given.is_unique or set(given) != set(rows):
                raise ValueError("q must be labelled as the rows of R are")
            values = values[rows]
    weights = _in_order(weights, labels)
    if np.ndim(values) == 0:
        values = np.full(len(np.atleast_2d(weights)), values)
    return weights, values


def _in_order(weights: Any, labels: Sequence[str]) -> Any:
    """Put labelled weights in the order of the parameters. Those left out weigh nothing."""
    if isinstance(weights, list) and any(isinstance(row, pd.Series) for row in weights):
        return np.vstack([_in_order(row, labels) for row in weights])
    if isinstance(weights, pd.Series) and not all(isinstance(x, str) for x in weights):
        weights = weights.to_frame().T
    if not isinstance(weights, pd.DataFrame):
        return weights
    names = weights.columns
    if counts_rows(names):
        return weights.to_numpy()
    unknown = names.difference(list(labels), sort=False)
    if len(unknown) or not names.is_unique:
        fault = f"{unknown[0]!r} is none" if len(unknown) else "one comes twice"
        raise ValueError(
            f"the restrictions must be labelled by the parameters {', '.join(labels):.200}, "
            f"but {fault}"
        )
    return weights.reindex(columns=list(labels), fill_value=0).to_numpy()


def _in_words(weights: Floats, value: float, names: Sequence[str]) -> str:
    terms = [
        f"{'-' if weight < 0 else '+'} {'' if abs(weight) == 1 else f'{abs(weight):g}*'}{name}"
        for weight, name in zip(weights, names, strict=True)
        if weight != 0
    ]
    return f"{' '.join(terms).removeprefix('+ ')} = {value + 0:g}"
