"""What the reader has been told about a file, and what it reports back."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from ccgarch_py.exceptions import AssumptionWarning, DroppedRowsWarning, warn


@dataclass(frozen=True)
class Options:
    """The checked options of `read_data`. None leaves a matter to detection."""

    columns: tuple[str, ...] | None = None
    sep: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    dayfirst: bool | None = None
    date_format: str | None = None
    header: bool | None = None
    sheet: str | int | tuple[str | int, ...] | None = None
    missing: frozenset[str] = frozenset()  # in lower case


@dataclass(frozen=True)
class Coding:
    """What whole numbers stand for in the program that saved a file."""

    epoch: str | None = None  # the day from which it counts dates
    value_labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by column


@dataclass(frozen=True, eq=False)
class Source:
    """One file being read, or one of several sheets."""

    name: str  # for messages
    label: str  # for series whose own names do not tell them apart
    options: Options
    coding: Coding = field(default_factory=Coding)

    def assumed(self, what: str) -> None:
        """Report a choice that the file does not settle."""
        warn(AssumptionWarning(f"{self.name}: {what}"))

    def dropped(self, what: str) -> None:
        """Report rows left out."""
        warn(DroppedRowsWarning(f"{self.name}: {what}"))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Name the file in the errors of a block."""
        try:
            yield
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None


def shown(label: object) -> str:
    """Give a row's label for a message, without the time if that is midnight."""
    return str(label).removesuffix(" 00:00:00")
