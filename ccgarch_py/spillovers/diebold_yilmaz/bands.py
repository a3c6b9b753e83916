"""Bands of periods, on the grid of a horizon's Fourier frequencies."""

from __future__ import annotations

import itertools

import numpy as np

from ccgarch_py.data.arguments import Floats, Indices, vector

_MOST_EDGES = 1_000
_LONGEST_SUGGESTED = 100_000


def check_edges(bands: object, horizon: int) -> Floats:
    """Check the periods at which bands meet. Each band must hold a frequency."""
    # A range is counted first, since listing it may take all the memory.
    edges = bands if isinstance(bands, range) and bands[_MOST_EDGES:] else vector(bands, "bands")
    if isinstance(edges, range) or len(edges) > _MOST_EDGES:
        raise ValueError(
            f"bands must hold at most the limit of {_MOST_EDGES:,} periods: give only those at "
            "which the bands meet, such as [5, 20]"
        )
    if edges[0] < 2 or (np.diff(edges) <= 0).any():
        raise ValueError(
            "bands must be rising periods in dates, such as [5, 20], and no period is shorter "
            f"than 2; got {bands!r:.60}"
        )
    shorter = np.append(0, edges[:-1])
    held = _holds_frequency(shorter, edges, horizon)
    if not held.all():
        enough = np.arange(horizon + 1, _LONGEST_SUGGESTED)
        for band in zip(shorter, edges, strict=True):
            enough = enough[_holds_frequency(band[0], band[1], enough)]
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


def _holds_frequency(shorter: Floats, longer: Floats, horizon: int | Indices) -> np.ndarray:
    """Tell whether the band between two periods does, for several bands or several horizons."""
    slowest = np.maximum(np.floor(horizon / longer), 1)
    slowest += horizon / slowest > longer
    return (2 * slowest <= horizon) & (horizon / slowest > shorter)
