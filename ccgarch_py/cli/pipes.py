"""Standard input, when no file is named."""

from __future__ import annotations

import os
import select
import stat
import sys
from typing import Any

PATIENCE = 2.0  # seconds


def is_redirected() -> bool:
    """Tell whether standard input is a file."""
    return stat.S_ISREG(_mode())


def is_pipe() -> bool:
    """Tell whether another program may write to standard input. Some use a socket for that."""
    return stat.S_ISFIFO(_mode()) or stat.S_ISSOCK(_mode())


def has_data(wait: float) -> bool:
    """Tell whether anything comes through the pipe within some seconds."""
    stream: Any = sys.stdin.buffer
    try:
        return bool(select.select([stream], [], [], wait)[0] and stream.peek(1))
    except OSError:  # Windows cannot wait on a pipe
        return False


def _mode() -> int:
    try:
        return os.fstat(sys.stdin.fileno()).st_mode
    except (OSError, ValueError, AttributeError):
        return 0
