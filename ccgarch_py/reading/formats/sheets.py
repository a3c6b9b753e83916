"""Choosing among the sheets of a workbook or the objects of R data."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ccgarch_py.data.observations import listed
from ccgarch_py.reading.options import Source

FEWEST_ROWS = 5  # of numbers, in a sheet that is more than notes


def chosen_sheets(
    names: Sequence[str], rows_of_numbers: Callable[[str], int], kind: str, source: Source
) -> list[str]:
    """Give the sheets that were asked for, or else the only one with a table of numbers."""
    wanted = source.options.sheet
    if wanted is not None:
        several = wanted if isinstance(wanted, tuple) else [wanted]
        return list(dict.fromkeys(_found(one, names, kind) for one in several))
    if len(names) == 1:
        return list(names)
    rows = {name: rows_of_numbers(name) for name in names}
    some = [name for name in names if rows[name] > 1]
    tables = [name for name in some if rows[name] >= FEWEST_ROWS] or some
    if not tables:
        raise ValueError(f"none of its {kind}s holds a table of numbers")
    if len(tables) > 1:
        raise ValueError(
            f"it holds the {kind}s {listed(map(repr, tables), 12)}: name one, as in "
            f"sheet={tables[0]!r}, or join them with sheet={tables!r}"
        )
    if others := [name for name in some if name not in tables]:
        source.assumed(
            f"the {kind} {tables[0]!r} was read, and not the few numbers of "
            f"{listed(map(repr, others))}"
        )
    return tables


def _found(wanted: object, names: Sequence[str], kind: str) -> str:
    text = str(wanted)
    is_position = text.isdecimal() and int(text) < len(names)
    if text in names and (isinstance(wanted, str) or not is_position):
        return text
    if is_position:
        return names[int(text)]
    parts = [part.strip() for part in text.split(",")]
    example = parts if set(parts) <= set(names) else names[0]
    raise ValueError(
        f"it has no {kind} {wanted!r}, but {listed(map(repr, names), 12)}: name them as in "
        f"sheet={example!r}"
    )
