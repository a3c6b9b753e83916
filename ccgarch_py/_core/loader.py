"""Finds the builds of the core and picks the fastest that this processor runs."""

from __future__ import annotations

import functools
import importlib.machinery
import importlib.util
import os
import sys
from pathlib import Path
from types import ModuleType


def _find(name: str) -> importlib.machinery.ModuleSpec | None:
    # Python started in a checkout imports the source folder, whose compiled modules are
    # wherever pip put them.
    folders = [Path(__file__).parent, *(Path(entry, "ccgarch_py", "_core") for entry in sys.path)]
    return importlib.machinery.PathFinder.find_spec(
        f"ccgarch_py._core.{name}", [str(folder) for folder in folders]
    )


@functools.cache
def _load(name: str) -> ModuleType:
    spec = _find(name)
    if spec is None or spec.loader is None:
        raise ImportError(
            "ccgarch_py's compiled core is not installed for this Python: "
            "run `python -m pip install .` in the checkout"
        )
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def available() -> list[str]:
    """List the instruction sets that are built and that this processor runs, slowest first."""
    return [name for name in _load("baseline").supported_instruction_sets() if _find(name)]


def select(name: str | None) -> ModuleType:
    """Load the build for an instruction set, or the fastest."""
    names = available()
    if name and name not in names:
        raise ImportError(f"CCGARCH_SIMD must be one of {', '.join(names)} here, not {name!r}")
    return _load(name or names[-1])


def instruction_set() -> str:
    """Name the instruction set in use."""
    return active.__name__.rpartition(".")[2]


active = select(os.environ.get("CCGARCH_SIMD"))
