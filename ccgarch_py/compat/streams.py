"""R's default random streams: Mersenne Twister, normals by inversion, and Student t."""

from __future__ import annotations

import math
import secrets
import threading

import numpy as np
import scipy

from ccgarch_py.compat.gamma import Source, gamma_sampler
from ccgarch_py.data.arguments import Floats, number, whole_number
from ccgarch_py.data.limits import check_memory

_UNIT = 2.3283064365386963e-10
_CHUNK = 1 << 14


def set_seed(seed: int) -> None:
    """Restart the one stream that this module's draws and simulators share, as ``set.seed`` does.

    Examples
    --------
    >>> compat.set_seed(1)
    >>> compat.runif(2).round(7)
    array([0.2655087, 0.3721239])
    """
    value = whole_number(seed, "seed", least=1 - 2**31)
    if value >= 2**31:
        raise ValueError(f"seed must fit R's integers, which end at {2**31 - 1}, got {value}")
    with _lock:
        _stream.restart(value)


def runif(n: int) -> Floats:
    """Draw `n` numbers uniform on (0, 1), as R does.

    Examples
    --------
    >>> compat.set_seed(42)
    >>> compat.runif(1).round(6)
    array([0.914806])
    """
    count = _check_count(n)
    with _lock:
        return _stream.take(count)


def rnorm(n: int) -> Floats:
    """Draw `n` standard normal numbers, as R does.

    Examples
    --------
    >>> compat.set_seed(1)
    >>> compat.rnorm(2).round(7)
    array([-0.6264538,  0.1836433])
    """
    uniforms = runif(2 * _check_count(n))
    return _normals(uniforms[::2], uniforms[1::2])


def rt(n: int, df: float) -> Floats:
    """Draw `n` Student t numbers with `df` degrees of freedom, as R does.

    Examples
    --------
    >>> compat.set_seed(1)
    >>> compat.rt(2, 5).round(4)
    array([-0.6577, -0.5973])
    """
    count, degrees = _check_count(n), check_degrees(df, "df")
    if math.isinf(degrees):
        return rnorm(count)
    gamma = gamma_sampler(degrees / 2)
    with _lock:
        # Rejection makes each draw's place in the stream depend on all the earlier ones.
        pairs = np.array([(_stream.normal(), gamma(_stream)) for _ in range(count)]).reshape(-1, 2)
    with np.errstate(divide="ignore"):
        return pairs[:, 0] / np.sqrt(2 * pairs[:, 1] / degrees)


def check_degrees(value: object, name: str) -> float:
    """Check degrees of freedom."""
    degrees = number(value, name)
    if degrees <= 0:
        raise ValueError(f"{name} must be positive, got {degrees:g}")
    return degrees


def _check_count(n: object) -> int:
    count = whole_number(n, "n", least=0)
    check_memory(3 * count, f"{count:,} draws", "draw fewer at a time")
    return count


def _normals(coarse: Floats, fine: Floats) -> Floats:
    """Invert Φ at a probability made of two uniforms, since one has only 32 bits."""
    return scipy.special.ndtri((np.floor(2**27 * coarse) + fine) / 2**27)


class _Stream(Source):
    """Uniforms drawn ahead, with the normal that starts at each place among them."""

    def __init__(self) -> None:
        self.restart(secrets.randbits(31))

    def restart(self, seed: int) -> None:
        words = [seed % 2**32]
        for _ in range(51 + 624):
            words.append((69069 * words[-1] + 1) % 2**32)
        self._bits = np.random.MT19937()
        key = np.array(words[-624:], dtype=np.uint32)
        self._bits.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": 624}}
        self._uniforms: list[float] = []
        self._normals: list[float] = []
        self._place = 0

    def take(self, count: int) -> Floats:
        waiting = self._uniforms[self._place : self._place + count]
        self._place += len(waiting)
        return np.concatenate([waiting, self._draw(count - len(waiting))])

    def uniform(self) -> float:
        place = self._advance(1)
        return self._uniforms[place]

    def normal(self) -> float:
        place = self._advance(2)
        return self._normals[place]

    def _advance(self, count: int) -> int:
        if self._place + count > len(self._uniforms):
            ahead = self.take(_CHUNK)
            self._uniforms, self._place = ahead.tolist(), 0
            self._normals = _normals(ahead[:-1], ahead[1:]).tolist()
        self._place += count
        return self._place - count

    def _draw(self, count: int) -> Floats:
        return np.maximum(self._bits.random_raw(count) * _UNIT, 0.5 / (2**32 - 1))


_stream = _Stream()
_lock = threading.Lock()
