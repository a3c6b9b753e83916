"""Finds the builds of the core and picks the fastest that this processor runs."""

from __future__ import annotations

import functools
import importlib.machinery
import importlib.util
import os
import sys
from pathlib import Path
from types import ModuleType

_BASELINE = "ccgarch_py._core.baseline"
_NOT_INSTALLED = (
    "ccgarch_py's compiled core is not installed for this Python: "
    "run `python -m pip install .` in the checkout"
)
_NOT_REBUILT = (
    "ccgarch_py's editable install could not rebuild its core. Mend the compiler's error, or else "
    "activate the environment and repeat the install in CONTRIBUTING.md. Then restart Python."
)


def _find_baseline() -> importlib.machinery.ModuleSpec | None:
    """Ask the import system, whose hook for an editable install first rebuilds what changed."""
    if _BASELINE in sys.modules and sys.modules[_BASELINE] is None:
        raise ImportError(_NOT_REBUILT)
    try:
        return importlib.util.find_spec(_BASELINE)
    except Exception as error:
        # The hook builds once in a process, and would give a second import the old core.
        sys.modules[_BASELINE] = None  # type: ignore[assignment]
        raise ImportError(_NOT_REBUILT) from error


@functools.cache
def _folder() -> str:
    """Find the one folder that all cores come from, so that two installs are never mixed."""
    # Python started in a checkout imports the source folder, whose compiled modules are
    # wherever pip put them.
    installed = [str(Path(entry, "ccgarch_py", "_core")) for entry in sys.path]
    spec = _find_baseline() or importlib.machinery.PathFinder.find_spec(_BASELINE, installed)
    if spec is None or spec.origin is None:
        raise ImportError(_NOT_INSTALLED)
    return str(Path(spec.origin).parent)


def _find(name: str) -> importlib.machinery.ModuleSpec | None:
    return importlib.machinery.PathFinder.find_spec(f"ccgarch_py._core.{name}", [_folder()])


@functools.cache
def _load(name: str) -> ModuleType:
    spec = _find(name)
    if spec is None or spec.loader is None:
        raise ImportError(_NOT_INSTALLED)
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
