"""What the reader has been told about a file, and what it reports back."""

from __future__ import annotations

from dataclasses import dataclass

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
    sheet: str | int | None = None
    missing: frozenset[str] = frozenset()  # in lower case


@dataclass(frozen=True)
class Source:
    """One file being read."""

    name: str
    options: Options

    def assumed(self, what: str) -> None:
        """Report a choice that the file does not settle."""
        warn(AssumptionWarning(f"{self.name}: {what}"))

    def dropped(self, what: str) -> None:
        """Report rows left out."""
        warn(DroppedRowsWarning(f"{self.name}: {what}"))
