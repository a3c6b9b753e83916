"""A line that says what long work is doing, on a terminal or in a notebook.

Fits and batches share it. A thread draws it, since the work may be one call of the core. It is
drawn here rather than by tqdm so that the cursor rests at its start, and a warning replaces it
instead of following it.
"""

from __future__ import annotations

import contextlib
import multiprocessing
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field

_PATIENCE, _TICK = 2.0, 0.25  # seconds


@dataclass
class _Work:
    name: str
    stage: str = ""
    patience: float = 0
    start: float = field(default_factory=time.monotonic)


class _Line:
    """The line of progress. Its thread stays until it is idle, so quick fits share one."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._drawer: threading.Thread | None = None
        self._work: _Work | None = None
        self._width = 0

    def follow(self, work: _Work) -> None:
        with self._lock:
            self._work = work
            self._show(work)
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
                self._show(work)

    def _show(self, work: _Work) -> None:
        if (elapsed := time.monotonic() - work.start) >= work.patience:
            self._write(f"{work.name}: {_clock(elapsed)} {work.stage}")

    def _write(self, text: str) -> None:
        text = text[: shutil.get_terminal_size().columns - 1]
        if (stream := sys.stderr) is not None:  # print would take None for standard output
            with contextlib.suppress(OSError, ValueError):  # the work outlives its terminal
                print(f"\r{text.ljust(self._width)}\r", end="", file=stream, flush=True)
        self._width = len(text)


_line = _Line()
_work: ContextVar[_Work | None] = ContextVar("work", default=None)


@contextlib.contextmanager
def progress(name: str = "fitting") -> Iterator[None]:
    """Show the time that a block takes once it is slow, unless it is part of other work."""
    if _work.get() is not None or not _is_watched():
        yield
        return
    with _drawing(_Work(name, patience=_PATIENCE)):
        yield


@contextlib.contextmanager
def counting(name: str, total: int, shown: bool | None) -> Iterator[Callable[[int], None]]:
    """Show from the start how many jobs are done. Yields the function to tell that number to."""
    work = _Work(name, f"0/{total}")

    def count(done: int) -> None:
        left = (time.monotonic() - work.start) * (total - done) / done
        work.stage = f"{done}/{total}, about {_clock(left)} left"

    if shown is None:
        shown = _is_watched()
    with _drawing(work) if shown and _work.get() is None else no_progress():
        yield count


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
def _drawing(work: _Work) -> Iterator[None]:
    try:
        _line.follow(work)
        with _doing(work):
            yield
    finally:
        _line.erase()


@contextlib.contextmanager
def _doing(work: _Work) -> Iterator[None]:
    token = _work.set(work)
    try:
        yield
    finally:
        _work.reset(token)


def _clock(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(int(seconds), 60))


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
