"""Checks of parameters and options. Each returns a clean copy or raises a ValueError."""

from __future__ import annotations

import math
import numbers
from collections.abc import Collection
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None

# Correlations typed or stored with eight decimals still count as symmetric.
_ROUNDING = 1e-8


def as_array(value: object, name: str) -> NDArray[Any]:
    """Convert to an array of any dtype, with masked entries as NaN."""
    if value is None:
        raise ValueError(f"{name} is required")
    try:
        return np.asarray(unmasked(value))
    except ValueError:
        raise ValueError(f"{name} must have rows of equal length") from None


def unmasked(value: Any) -> Any:
    """Put NaN for what is masked, in nested lists too, whose masks NumPy would drop."""
    if isinstance(value, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(value), np.nan, np.asarray(value))
    if isinstance(value, list | tuple):
        return [part if isinstance(part, float) else unmasked(part) for part in value]
    return value


def is_real(value: object) -> bool:
    """Tell whether one object is a real number, a Decimal included."""
    is_complex = isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)
    return isinstance(value, numbers.Number | np.bool_) and not is_complex


def finite_numbers(value: object, name: str) -> Floats:
    """Convert to floats of any shape."""
    array = as_array(value, name)
    if array.dtype.kind not in "biuf" and not all(map(is_real, array.flat)):
        raise ValueError(f"{name} must hold real numbers, got {value!r:.60}")
    floats = array.astype(np.float64, order="C")
    if not np.isfinite(floats).all():
        raise ValueError(f"{name} must be finite, got {floats[~np.isfinite(floats)].flat[0]}")
    return floats


def vector(value: object, name: str, length: int | None = None, meaning: str = "") -> Floats:
    """Check a vector, which may come as one row or one column."""
    floats = finite_numbers(value, name)
    is_vector = floats.size > 0 and floats.size == max(floats.shape, default=1)
    if not is_vector or length not in (None, floats.size):
        wanted = "a vector" if length is None else f"a vector of length {length}"
        raise ValueError(f"{name} must be {wanted}{meaning}, got shape {floats.shape}")
    return floats.ravel()


def square_matrix(value: object, name: str, size: int | None = None) -> Floats:
    """Check a square matrix. A lone number is a 1×1 one."""
    floats = finite_numbers(value, name)
    shape = floats.shape
    if floats.size == 1:
        floats = floats.reshape(1, 1)
    rows = size or max(floats.shape[0], 1)
    if floats.shape != (rows, rows):
        wanted = "a square matrix" if size is None else f"a {size}×{size} matrix"
        hint = "; np.diag makes one from its diagonal" if shape == (rows,) else ""
        raise ValueError(f"{name} must be {wanted}, got shape {shape}{hint}")
    return floats


def correlation_matrix(value: object, name: str, size: int | None = None) -> Floats:
    """Check a positive definite correlation matrix."""
    R = square_matrix(value, name, size)
    fault = f"{name} is not a correlation matrix"
    if np.abs(R - R.T).max() > _ROUNDING:
        raise ValueError(f"{fault}: it is not symmetric")
    if np.abs(R.diagonal() - 1).max() > _ROUNDING:
        raise ValueError(f"{fault}: its diagonal is not all ones")
    R = (R + R.T) / 2
    np.fill_diagonal(R, 1)
    if np.abs(R).max() > 1:
        raise ValueError(f"{fault}: it has the entry {R.flat[np.abs(R).argmax()]:.6g}, beyond ±1")
    smallest = np.linalg.eigvalsh(R)[0]
    if smallest < 1e-14 * len(R):
        raise ValueError(f"{fault}: it is not positive definite (eigenvalue {smallest:.3g})")
    return R


def number(value: object, name: str) -> float:
    """Check one real number, which may be infinite."""
    if isinstance(value, int | float) and not math.isnan(value):
        return float(value)
    array = as_array(value, name)
    if array.size != 1 or not is_real(array.flat[0]) or np.isnan(float(array.flat[0])):
        raise ValueError(f"{name} must be a number, got {value!r:.60}")
    return float(array.flat[0])


def tail_probability(alpha: object) -> float:
    """Check the probability of a loss beyond a VaR."""
    if not 0 < (checked := number(alpha, "alpha")) < 0.5:
        raise ValueError(
            f"alpha is the tail's probability, between 0 and 0.5 (0.01 for a 99% VaR), got {alpha}"
        )
    return checked


def coverage_error(alpha: object) -> float:
    """Check the probability that an interval misses."""
    if not 0 < (checked := number(alpha, "alpha")) < 1:
        raise ValueError(f"alpha must lie between 0 and 1, got {alpha}")
    return checked


def whole_number(value: object, name: str, least: int) -> int:
    """Check a count. As in R, 1e4 is one."""
    count = number(value, name)
    if isinstance(value, bool) or not count.is_integer() or count < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, got {value!r}")
    return int(count)


def switch(value: object, name: str) -> bool:
    """Check one of R's switches, for which anything but 0 means on."""
    try:
        return number(value, name) != 0
    except ValueError:
        raise ValueError(f"{name} must be True or False, got {value!r:.60}") from None


def option(value: object, name: str, choices: Collection[str]) -> str:
    """Check a choice among names."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(
            f"{name} must be one of {', '.join(map(repr, choices))}, got {value!r:.60}"
        )
    return value


def generator(seed: Seed) -> np.random.Generator:
    """Check a seed. A generator is used as it is, and advances."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(
            f"seed must be a non-negative integer or a NumPy Generator, got {seed!r:.60}"
        ) from None
