"""Student's t to and from the normal value of the same probability, fast and exact in both tails.

Wallace's (1959) y = √(ν·ln(1 + t²/ν)) is nearly that normal value, so a small table of the two
interpolates to about eleven digits. No probability is formed, so none is rounded to 0 or 1.
"""

from __future__ import annotations

import functools

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats

_NODES = 4 * np.sinh(np.linspace(0, 4.4, 1000))
# Beyond this log of 1 + t²/ν or this y, the tail's series converges fast and may underflow.
_FAR_LOG, _FAR_NODE = 20, 30


def to_normal(z: Floats, df: float) -> Floats:
    """Give the normal scores of a t with unit variance."""
    y = np.sqrt(df * np.log1p(z * z / (df - 2)))
    return np.copysign(_tables(df)[0](y), z)


def from_normal(scores: Floats, df: float) -> Floats:
    """Give the values of Student's t that have the probabilities of normal scores."""
    y = _tables(df)[1](np.abs(scores))
    exponent = y * y / df
    # This is √expm1, in a form that overflows only when the result does.
    return np.copysign(np.exp(exponent / 2) * np.sqrt(-(df - 2) * np.expm1(-exponent)), scores)


@functools.lru_cache(maxsize=256)
def _tables(
    df: float,
) -> tuple[scipy.interpolate.CubicHermiteSpline, scipy.interpolate.CubicHermiteSpline]:
    y, log_base = _NODES, _NODES**2 / df
    far = (log_base > _FAR_LOG) | (y > _FAR_NODE)
    log_tails = np.empty_like(y)
    log_tails[~far] = np.log(scipy.special.stdtr(df, -np.sqrt(df * np.expm1(log_base[~far]))))
    log_tails[far] = _log_far_tail(log_base[far], df)
    scores = -scipy.special.ndtri_exp(log_tails)
    scores[0] = 0
    log_peak = -scipy.special.betaln(df / 2, 0.5) - np.log(df / (2 * np.pi)) / 2
    slopes = np.exp(log_peak + (scores**2 - y**2) / 2) / np.sqrt(scipy.special.exprel(-log_base))
    spline = scipy.interpolate.CubicHermiteSpline
    return spline(y, scores, slopes), spline(scores, y, 1 / slopes)


def _log_far_tail(log_base: Floats, df: float) -> Floats:
    """Give ln P(T > t) from the incomplete beta function's series in x = 1/(1 + t²/ν)."""
    a, x = df / 2, np.exp(-log_base)
    series = np.sqrt(1 - x) * scipy.special.hyp2f1(a + 0.5, 1, a + 1, x)
    return np.log(series / df) - a * log_base - scipy.special.betaln(a, 0.5)
