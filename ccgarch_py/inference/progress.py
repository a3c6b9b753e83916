"""A line that says what long work is doing, on a terminal or in a notebook.

A thread draws it, since the work may be one call of the core. It is drawn here rather than by tqdm
so that the cursor rests at its start, and a warning replaces it instead of following it.
"""

from __future__ import annotations

import contextlib
import multiprocessing
import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field

_PATIENCE, _TICK = 2.0, 0.25  # seconds


@dataclass
class _Work:
    name: str
    stage: str = ""
    start: float = field(default_factory=time.monotonic)


class _Line:
    """Its thread stays until a tick finds no work, so quick fits in a row do not each start one."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._drawer: threading.Thread | None = None
        self._work: _Work | None = None
        self._width = 0

    def follow(self, work: _Work) -> None:
        with self._lock:
            self._work = work
            if self._drawer is None or not self._drawer.is_alive():
                self._drawer = threading.Thread(target=self._draw, daemon=True)
                self._drawer.start()

    def erase(self) -> None:
        with self._lock:
            self._work = None
            if self._width:
                self._write("")

    def _draw(self) -> None:
        while True:
            time.sleep(_TICK)
            with self._lock:
                if (work := self._work) is None:
                    self._drawer = None
                    return
                if (elapsed := time.monotonic() - work.start) >= _PATIENCE:
                    minutes, seconds = divmod(int(elapsed), 60)
                    self._write(f"{work.name}: {minutes}:{seconds:02} {work.stage}")

    def _write(self, text: str) -> None:
        text = text[: shutil.get_terminal_size().columns - 1]
        with contextlib.suppress(OSError, ValueError):  # the work outlives its terminal
            print(f"\r{text.ljust(self._width)}\r", end="", file=sys.stderr, flush=True)
        self._width = len(text)


_line = _Line()
_work: ContextVar[_Work | None] = ContextVar("work", default=None)


@contextlib.contextmanager
def progress(name: str = "fitting") -> Iterator[None]:
    """Show the time that passes once this is no longer quick, unless it is part of other work."""
    if _work.get() is not None or not _is_watched():
        yield
        return
    work = _Work(name)
    try:
        _line.follow(work)
        with _doing(work):
            yield
    finally:
        _line.erase()


def no_progress() -> contextlib.AbstractContextManager[None]:
    """Keep the work inside from showing any."""
    return _doing(_Work(""))


@contextlib.contextmanager
def stage(name: str) -> Iterator[None]:
    """Say on the line which part of the work this is."""
    work = _work.get() or _Work("")
    outer, work.stage = work.stage, name
    try:
        yield
    finally:
        work.stage = outer


@contextlib.contextmanager
def _doing(work: _Work) -> Iterator[None]:
    token = _work.set(work)
    try:
        yield
    finally:
        _work.reset(token)


def _is_watched() -> bool:
    """Tell whether a person sees standard error. Workers would draw over each other."""
    if multiprocessing.parent_process() or threading.current_thread() != threading.main_thread():
        return False
    if any(kind.__module__.startswith("ipykernel.") for kind in type(sys.stderr).__mro__):
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # there is none, or it is closed
        return False
