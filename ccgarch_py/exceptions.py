"""The warnings that the library gives. Bad input is always a plain ValueError."""

from __future__ import annotations

import contextlib
import sys
import warnings
from collections.abc import Iterator
from contextvars import ContextVar
from types import FrameType


class CcgarchWarning(UserWarning):
    """The base of every warning that ccgarch_py gives."""


class PricesWarning(CcgarchWarning):
    """A series looks like prices rather than returns."""


class NonzeroMeanWarning(CcgarchWarning):
    """A series has a mean far from the zero that the model assumes."""


class DateOrderWarning(CcgarchWarning):
    """The dates do not run forwards, or later ones skip far ahead."""


class MostlyZerosWarning(CcgarchWarning):
    """Most of a series' returns are zero or one other value, or its price is stale."""


class DroppedRowsWarning(CcgarchWarning):
    """Dates were left out because not every series has them, or a model cannot use them."""


class AssumptionWarning(CcgarchWarning):
    """Input was read on an assumption, which the message names with its remedy."""


class UnitWarning(CcgarchWarning):
    """Returns appended to a fit seem to be mistyped, or in another unit than those fitted."""


class ForecastWarning(CcgarchWarning):
    """A forecast or a risk figure is absurd beside the sample, or far from the simulated one."""


class SmallSampleWarning(CcgarchWarning):
    """There are too few dates for an asymptotic p-value to be trusted."""


class FalseLinksWarning(CcgarchWarning):
    """The data show signs that more of a network's links are false than `fdr` allows."""


class SlowFitWarning(CcgarchWarning):
    """A fit that is about to start may take over ten minutes."""


class StartWarning(CcgarchWarning):
    """A starting value was set aside as unusable, or in `compat` it keeps an estimate at zero."""


class ConvergenceWarning(CcgarchWarning):
    """The optimiser stopped short of a maximum."""


class NonStationaryWarning(CcgarchWarning):
    """The estimated variance equation or autoregression has no finite unconditional variance."""


class BoundaryWarning(CcgarchWarning):
    """An estimate lies on a bound, where its normal approximation does not hold."""


class SingularInformationWarning(CcgarchWarning):
    """The data do not identify some parameters, whose standard errors are NaN."""


class SingularTargetWarning(CcgarchWarning):
    """There are too few dates for the correlation matrices of all series to be invertible."""


class FailedJobsWarning(CcgarchWarning):
    """Some replications or windows raised an exception, or were singular."""


_collector: ContextVar[list[CcgarchWarning] | None] = ContextVar("collector", default=None)


@contextlib.contextmanager
def collected_warnings() -> Iterator[list[CcgarchWarning]]:
    """Keep this thread's warnings instead of giving them. The standard library's way is global."""
    caught: list[CcgarchWarning] = []
    token = _collector.set(caught)
    try:
        yield caught
    finally:
        _collector.reset(token)


def warn(warning: CcgarchWarning) -> None:
    """Give a warning that points at the caller's line, however deep in the library it arose."""
    if (caught := _collector.get()) is not None:
        caught.append(warning)
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("ccgarch_py."):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
