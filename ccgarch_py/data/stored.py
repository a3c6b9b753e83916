"""Frozen objects as trees of plain values and arrays, for an archive.

Only the classes marked `stored` are ever built from a file. Their names there, and the names of
their fields, are part of the format.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ccgarch_py.data.indexes import decode_index, encode_index

Class = TypeVar("Class", bound=type)

CLASSES: dict[str, type] = {}
_NAMES: dict[type, str] = {}


def stored(name: str) -> Callable[[Class], Class]:
    """Let a dataclass or a named tuple be saved under this name."""

    def register(cls: Class) -> Class:
        CLASSES[name], _NAMES[cls] = cls, name
        return cls

    return register


def field_names(cls: Any) -> list[str]:
    """List what is saved of a class."""
    if dataclasses.is_dataclass(cls):
        return [field.name for field in dataclasses.fields(cls)]
    return list(cls._fields)


def encode(value: Any) -> Any:
    """Describe a value."""
    if type(value) in _NAMES:
        fields = {name: encode(getattr(value, name)) for name in field_names(type(value))}
        return {"$class": _NAMES[type(value)], **fields}
    if isinstance(value, pd.Index):
        return {"$index": encode_index(value)}
    if isinstance(value, tuple):
        return [encode(part) for part in value]
    if isinstance(value, float) and not math.isfinite(value):  # which JSON does not have
        return {"$float": str(value)}
    if value is None or isinstance(value, str | int | float | np.generic | np.ndarray):
        return value
    raise TypeError(f"a {type(value).__name__} cannot be saved")


def decode(node: Any) -> Any:
    """Rebuild a value."""
    match node:
        case {"$class": name, **fields}:
            return CLASSES[name](**{str(field): decode(part) for field, part in fields.items()})
        case {"$index": index}:
            return decode_index(index)
        case {"$float": text}:
            return float(text)
        case list():
            return tuple(decode(part) for part in node)
    return node
