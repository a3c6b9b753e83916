"""The libraries of the extra ``files``."""

from __future__ import annotations

import importlib
from typing import Any


def optional(module: str, what: str) -> Any:
    """Import a library that only some files need."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise ImportError(f"reading {what} needs: pip install 'ccgarch_py[files]'") from None
