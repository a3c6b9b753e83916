"""The compiled core. Names resolve to the build for the instruction set in use."""

from __future__ import annotations

from ccgarch_py._core import loader


def __getattr__(name: str) -> object:
    return getattr(loader.active, name)
