"""The Python form of an R list."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar


class Record(Mapping[str, Any]):
    """Components that answer to ``x.std_resid``, ``x["std_resid"]`` and ``x["std.resid"]``."""

    # A dataclass that leaves this empty has its fields as components.
    _components: ClassVar[tuple[str, ...]] = ()

    def _names(self) -> tuple[str, ...]:
        if self._components or not dataclasses.is_dataclass(self):
            return self._components
        return tuple(field.name for field in dataclasses.fields(self))

    def __getitem__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(f"{name!r} is not among the components {', '.join(self)}")
        return getattr(self, name.replace(".", "_"))

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name.replace(".", "_") in self._names()

    def __iter__(self) -> Iterator[str]:
        return iter(self._names())

    def __len__(self) -> int:
        return len(self._names())

    # Mapping would compare the arrays, and build the lazy ones to do so.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {', '.join(self)}>"
