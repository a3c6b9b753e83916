"""Standard errors from information matrices, refused where R refuses them."""

from __future__ import annotations

import numpy as np

from ccgarch_py.data.arguments import Floats

_SINGULAR = (
    "the information matrix at R's estimates is singular, and R stops here too: use ccgarch_py's "
    "estimator, which rescales the returns and copes with this"
)


def inverse(matrix: Floats) -> Floats:
    """Invert a matrix unless it is exactly singular, as R's DCC does."""
    try:
        return np.linalg.inv(matrix).astype(float)
    except np.linalg.LinAlgError:
        raise ValueError(_SINGULAR) from None


def well_conditioned_inverse(matrix: Floats) -> Floats:
    """Invert a matrix unless it is singular to working precision, as R's CCC does."""
    if not np.linalg.cond(matrix, 1) < 2**52:
        raise ValueError(_SINGULAR)
    return inverse(matrix)


def standard_errors(covariance: Floats) -> Floats:
    """Give the roots of the diagonal, and NaN as in R where it is negative."""
    variances = covariance.diagonal()
    return np.sqrt(np.where(variances < 0, np.nan, variances))
