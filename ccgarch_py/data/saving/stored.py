"""Frozen objects as trees of plain values and arrays, for an archive.

Only the classes marked `stored` are ever built from a file, under the names that `schema` gives.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ccgarch_py.data.saving.indexes import decode_index, encode_index
from ccgarch_py.data.saving.schema import attributes

Class = TypeVar("Class", bound=type)

_CLASSES: dict[str, type] = {}
_RECORDS: dict[type, str] = {}


def stored(record: str) -> Callable[[Class], Class]:
    """Let a dataclass or a named tuple be saved as this kind of record."""

    def register(cls: Any) -> Any:
        is_tuple = issubclass(cls, tuple)
        fields = cls._fields if is_tuple else [field.name for field in dataclasses.fields(cls)]
        if differing := set(fields) ^ set(attributes(record).values()):
            raise TypeError(
                f"{cls.__name__} and the saved {record!r} differ in {sorted(differing)}"
            )
        _CLASSES[record], _RECORDS[cls] = cls, record
        return cls

    return register


def encode(value: Any) -> Any:
    """Describe a value."""
    if record := next((_RECORDS[x] for x in type(value).__mro__ if x in _RECORDS), None):
        entries = {
            entry: encode(getattr(value, name)) for entry, name in attributes(record).items()
        }
        return {"$class": record, **entries}
    if isinstance(value, pd.Index):
        return {"$index": encode_index(value)}
    if isinstance(value, tuple):
        return [encode(part) for part in value]
    if isinstance(value, Mapping):
        return {"$items": encode(tuple(value.items()))}
    if isinstance(value, float) and not math.isfinite(value):  # which JSON does not have
        return {"$float": str(value)}
    if value is None or isinstance(value, str | int | float | np.generic | np.ndarray):
        return value
    return {"$label": encode_index(pd.Index([value]))}  # a series' name, such as a date


def decode(node: Any) -> Any:
    """Rebuild a value. An entry that an older file lacks gets its default."""
    match node:
        case {"$class": record, **entries}:
            names = attributes(record)
            return _CLASSES[record](**{names[str(x)]: decode(part) for x, part in entries.items()})
        case {"$index": index}:
            return decode_index(index)
        case {"$label": index}:
            return decode({"$index": index})[0]
        case {"$items": items}:
            return dict(decode(items))
        case {"$float": text}:
            return float(text)
        case list():
            return tuple(decode(part) for part in node)
    return node
