"""Whether a BEKK's forecasts settle, and where. All take the stack of C, A, B and G."""

from __future__ import annotations

import math

import numpy as np

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.models.bekk.recursion import expect
from ccgarch_py.parts.variance.properties.stationarity import spectral_radius

# Beyond this, the eigenvalues of an N²×N² matrix take longer than iterating does.
_MOST_SERIES_FOR_EIGENVALUES = 20
_LONGEST_RUN = 2**14
_LARGEST_ENTRY = 1e100  # no units of two series are this far apart


def persistence(matrices: Floats) -> float:
    """Give the rate at which forecasts of H approach their long-run level, or explode.

    Without leverage it is the spectral radius of A⊗A + B⊗B (Engle and Kroner 1995).
    """
    if np.abs(matrices[1:]).max() > _LARGEST_ENTRY:
        return math.inf
    _, A, B, G = matrices
    own = matrices[1:].diagonal(0, 1, 2)
    if np.count_nonzero(matrices[1:]) == np.count_nonzero(own):
        return float(np.max([1, 1, 0.5] @ own**2))
    if not G.any() and len(A) <= _MOST_SERIES_FOR_EIGENVALUES:
        return spectral_radius(np.kron(A, A) + np.kron(B, B))
    return _growth(np.array([0 * A, A, B, G]))


def persistences(matrices: Floats, form: str) -> Floats:
    """Give the persistence of a full model, or of each series in the other forms."""
    if form == "full":
        return np.array([persistence(matrices)])
    return np.array([1, 1, 0.5]) @ matrices[1:].diagonal(0, 1, 2) ** 2


def explosive_series(matrices: Floats) -> Indices:
    """Find the series whose variances explode in a model without spillovers."""
    own = matrices[1:].diagonal(0, 1, 2)
    is_diagonal = np.count_nonzero(matrices[1:]) == np.count_nonzero(own)
    return np.flatnonzero(is_diagonal & (persistences(matrices, "diagonal") >= 1))


def long_run_covariance(matrices: Floats, rate: float) -> Floats:
    """Give the limit of the forecasts, for a persistence below 1."""
    C, horizon = matrices[0], math.ceil(40 / (1 - rate))
    return expect(matrices, C @ C.T, min(horizon, 4 * _LONGEST_RUN)).H


def _growth(matrices: Floats) -> float:
    """Iterate on forecasts without an intercept. E η·η' is not linear in H, but scales with it."""
    H, rate, dates = np.eye(matrices.shape[1]), 1.0, 1
    while dates <= _LONGEST_RUN:
        H = expect(matrices / math.sqrt(rate), H / H.trace(), dates).H
        correction = float(H.trace()) ** (1 / dates)
        rate *= correction
        if rate == 0 or (dates >= 64 and abs(correction - 1) < 1e-10):
            break
        dates *= 2
    return rate
