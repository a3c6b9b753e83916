"""Stacks of correlation and covariance matrices, one for each date."""

from __future__ import annotations

import numpy as np

from ccgarch_py.data.arguments import Floats

_SINGULAR = "the matrices of all series together are singular: fit the model with shrinkage"


def scaled(correlations: Floats, h: Floats) -> Floats:
    """Turn correlation matrices into covariance matrices, in place."""
    deviations = np.sqrt(h)
    correlations *= deviations[:, :, None]
    correlations *= deviations[:, None, :]
    return correlations


def cholesky(matrices: Floats) -> Floats:
    """Give the Cholesky factors of a fit's matrices."""
    try:
        return np.asarray(np.linalg.cholesky(matrices), dtype=float)
    except np.linalg.LinAlgError:
        raise ValueError(_SINGULAR) from None


def whitened(z: Floats, correlations: Floats) -> Floats:
    """Multiply each row by the inverse symmetric root of its matrix."""
    values, vectors = np.linalg.eigh(correlations)
    if values.min() < 1e-12:
        raise ValueError(_SINGULAR)
    return np.einsum("tij,tj->ti", vectors, np.einsum("tij,ti->tj", vectors, z) / np.sqrt(values))
