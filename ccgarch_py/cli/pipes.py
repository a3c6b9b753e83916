"""Standard input, when no file is named."""

from __future__ import annotations

import os
import select
import stat
import sys
import time
from typing import Any

PATIENCE, _PAUSE = 2.0, 0.02  # seconds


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
        return _polled(stream, wait)


def _polled(stream: Any, wait: float) -> bool:
    """Look into the pipe, without blocking, until it has data or the time is up."""
    deadline = time.monotonic() + wait
    try:
        os.set_blocking(stream.fileno(), False)
    except (OSError, AttributeError):  # Windows before Python 3.12
        raise ValueError(
            "this system cannot tell whether data will come through the pipe on standard input: "
            "give - as the file to read them, or name a file"
        ) from None
    try:
        while not stream.peek(1):
            if time.monotonic() >= deadline:
                return False
            time.sleep(_PAUSE)
        return True
    finally:
        os.set_blocking(stream.fileno(), True)


def _mode() -> int:
    try:
        return os.fstat(sys.stdin.fileno()).st_mode
    except (OSError, ValueError, AttributeError):
        return 0
