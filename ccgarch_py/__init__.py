"""Conditional-correlation GARCH and volatility spillovers: a port of R's ccgarch.

The public names are the ones in ``__all__``. Each is imported on its first use, from a module that
may change.
"""

from __future__ import annotations

import lazy_loader as _lazy

from ccgarch_py import _core  # noqa: F401  A missing core is reported here, not at a later call.

__version__ = "0.2.0"

__getattr__, _, __all__ = _lazy.attach_stub(__name__, __file__)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
