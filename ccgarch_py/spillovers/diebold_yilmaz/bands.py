"""Bands of periods, on the grid of a horizon's Fourier frequencies."""

from __future__ import annotations

import itertools

import numpy as np

from ccgarch_py.data.arguments import Floats, vector

_LONGEST_SUGGESTED = 100_000


def check_edges(bands: object, horizon: int) -> Floats:
    """Check the periods at which bands meet. Each band must hold a frequency."""
    edges = vector(bands, "bands")
    if edges[0] < 2 or (np.diff(edges) <= 0).any():
        raise ValueError(
            "bands must be rising periods in dates, such as [5, 20], and no period is shorter "
            f"than 2; got {bands!r:.60}"
        )
    held = _hold_frequencies(edges, np.array([horizon]))[0]
    if not held.all():
        longer = np.arange(horizon + 1, _LONGEST_SUGGESTED)
        enough = longer[_hold_frequencies(edges, longer).all(axis=1)]
        remedy = f"pass horizon={enough[0]}, or widen it" if len(enough) else "widen it"
        raise ValueError(
            f"the band of periods {labels(edges)[held.argmin()]} holds no frequency at the horizon "
            f"{horizon}, whose periods are {horizon}/k for whole k: {remedy}"
        )
    return edges


def labels(edges: Floats) -> list[str]:
    """Name the bands, the fastest first."""
    periods = [f"{edge:.12g}" for edge in edges]
    between = [f"{shorter} to {longer}" for shorter, longer in itertools.pairwise(periods)]
    return [f"up to {periods[0]}", *between, f"over {periods[-1]}"] if periods else []


def weights(edges: Floats, horizon: int) -> Floats:
    """Give what each frequency of a real Fourier transform adds to each band, by Parseval."""
    k = np.arange(horizon // 2 + 1)
    periods = np.append(np.inf, horizon / k[1:])
    mirrored = (k > 0) & (2 * k < horizon)
    inside = np.searchsorted(edges, periods) == np.arange(len(edges) + 1)[:, None]
    return inside * (1 + mirrored) / horizon


def _hold_frequencies(edges: Floats, horizons: np.ndarray) -> np.ndarray:
    """Tell which bands do, at each horizon. The slowest, which holds frequency 0, is left out."""
    H = horizons[:, None]
    slowest = np.maximum(np.floor(H / edges), 1)
    slowest += H / slowest > edges
    return (2 * slowest <= H) & (H / slowest > np.append(0, edges[:-1]))
