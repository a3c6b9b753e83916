"""A user's starting values, which no estimator needs."""

from __future__ import annotations

from collections.abc import Callable

from ccgarch_py.data.arguments import Floats
from ccgarch_py.exceptions import StartWarning, warn


def usable_start(check: Callable[[], Floats]) -> Floats | None:
    """Give the start that `check` gives, or warn of what it refuses and do without."""
    try:
        return check()
    except ValueError as fault:
        warn(StartWarning(f"{fault}; this start is set aside, since the estimator needs none"))
        return None
