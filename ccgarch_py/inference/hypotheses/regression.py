"""Least squares for auxiliary regressions. Variables are rows, and dates run along them."""

from __future__ import annotations

import numpy as np

from ccgarch_py.data.arguments import Floats

# A direction with a smaller share of the squares is collinearity, as when a series without ARCH
# has a constant h.
_COLLINEAR = 1e-13


def whitener(products: Floats) -> Floats:
    """Give W with W'W a generalised inverse of a positive semi-definite matrix."""
    scale = 1 / np.sqrt(products.diagonal().clip(min=np.finfo(float).tiny))
    values, vectors = np.linalg.eigh(products * scale * scale[:, None])
    kept = values > _COLLINEAR * values[-1]
    return (vectors[:, kept] / np.sqrt(values[kept])).T * scale


def quadratic_form(score: Floats, information: Floats) -> float:
    """Give s'·J⁻¹·s, leaving out directions without information."""
    white = whitener(information) @ score
    return float(white @ white)


def explained_squares(y: Floats, regressors: Floats) -> float:
    """Give the fitted values' sum of squares."""
    return quadratic_form(regressors @ y, regressors @ regressors.T)


def residuals(y: Floats, regressors: Floats) -> Floats:
    """Give what the regressors leave of each row of y: zero where only rounding is left."""
    W = whitener(regressors @ regressors.T)
    left = y - (y @ regressors.T @ W.T @ W) @ regressors
    left[np.einsum("it,it->i", left, left) < _COLLINEAR * np.einsum("it,it->i", y, y)] = 0
    return left
