"""The links that `spillovers=` and `spillover_test` name, as (to, from) positions."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd

from ccgarch_py.data.observations import Data, Observations, counts_rows, listed
from ccgarch_py.data.tables import as_pandas
from ccgarch_py.inference.layout import Links, every_link, links_of

_FORMS = "a Network, a list of (from, to) pairs, a boolean N×N mask, 'arch', 'all' or 'auto'"


class HasAdjacency(Protocol):
    """Anything that says who sends to whom, as a `Network` does."""

    @property
    def adjacency(self) -> Any:
        """A boolean matrix whose row receives."""


Spillovers: TypeAlias = HasAdjacency | Iterable[tuple[Hashable, Hashable]] | Data | str
Group: TypeAlias = Hashable | Iterable[Hashable] | None


def frozen_links(spillovers: Any) -> Any:
    """Check `spillovers` without the data. Gives a word, or nested tuples: pairs, or a mask."""
    if spillovers is None or (
        isinstance(spillovers, str) and spillovers in ("arch", "all", "auto")
    ):
        return spillovers
    given = as_pandas(getattr(spillovers, "adjacency", spillovers), "spillovers")
    if isinstance(given, pd.DataFrame):
        return _of_table(given)
    if isinstance(given, str | dict) or not isinstance(given, Iterable):
        raise ValueError(f"spillovers must be {_FORMS}, got {spillovers!r:.60}")
    if isinstance(given, np.ndarray) and given.dtype.kind in "bf":
        return _frozen_mask(given)
    rows = list(given)
    if len(rows) == 2 and not any(_is_row(row) for row in rows):
        rows = [rows]
    if not all(_is_row(row) for row in rows):
        raise ValueError(f"spillovers must be {_FORMS}, got {spillovers!r:.60}")
    if rows and _reads_as_mask(rows):
        return _frozen_mask(np.array(rows))
    if isinstance(given, np.ndarray) and given.shape == (2, 2):
        _refuse_ambiguous(given)
    if odd := [row for row in rows if len(row) != 2]:
        raise ValueError(f"each link in spillovers must be (from, to), got {odd[0]!r:.60}")
    return _frozen_pairs(rows)


def check_links(spillovers: Any, data: Observations) -> Links:
    """Find the links that `frozen_links` gave among these series."""
    if spillovers == "arch":
        return every_link(data.series)
    if spillovers and _reads_as_mask(spillovers):
        n, mask = data.series, np.array(spillovers)
        if mask.shape != (n, n):
            raise ValueError(
                f"a mask in spillovers must be {n}×{n} for {n} series, got shape {mask.shape}"
            )
        return links_of(mask)
    mask = np.zeros((data.series, data.series), bool)
    for pair in spillovers or ():
        source, to = data.positions(*pair)
        if source == to:
            raise ValueError(
                f"spillovers links {data.name_of(to)} to itself: every model has a series' own "
                "terms, so leave that pair out"
            )
        mask[to, source] = True
    return links_of(mask)


def links_between(source: Group, target: Group, data: Observations) -> Links:
    """List the links from some series to others. None stands for all the rest."""
    sources, targets = _members(source, "source", data), _members(target, "target", data)
    everyone = range(data.series)
    if sources and targets and (both := set(sources) & set(targets)):
        raise ValueError(
            f"{data.name_of(min(both))} is both a source and a target: a series' own terms are no "
            "spillover"
        )
    senders = sources or [j for j in everyone if j not in targets]
    receivers = targets or [i for i in everyone if i not in sources]
    links = tuple((i, j) for j in senders for i in receivers if i != j)
    if not links:
        raise ValueError("no other series is left to test: a spillover needs a source and a target")
    return links


def link_index(links: Links, data: Observations) -> pd.MultiIndex:
    """Label links by "from" and "to"."""
    to, source = np.array(links, np.intp).reshape(-1, 2).T
    names = data.columns.to_flat_index()
    return pd.MultiIndex.from_arrays([names[source], names[to]], names=["from", "to"])


def no_spillover(links: Links, data: Observations) -> str:
    """State the null hypothesis of the links between two groups."""
    receivers, senders = (sorted(set(side)) for side in zip(*links, strict=True))
    if receivers == senders:
        return f"no spillover among {data.listed()}"
    return f"no spillover from {data.listed(senders)} to {data.listed(receivers)}"


def _members(group: Any, argument: str, data: Observations) -> list[int]:
    if group is None:
        return []
    is_name = isinstance(group, tuple) and group in list(data.columns)
    keys = list(group) if _is_row(group) and not is_name else [group]
    if not keys:
        raise ValueError(f"{argument} names no series: leave it out to mean all the others")
    return list(dict.fromkeys(data.positions(*keys)))


def _is_row(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _reads_as_mask(rows: Sequence[Any]) -> bool:
    if len({len(row) for row in rows}) > 1:
        return False
    cells = [cell for row in rows for cell in row]
    if all(isinstance(cell, bool | np.bool_) for cell in cells):
        return True
    return len(rows[0]) != 2 and all(isinstance(cell, int | np.integer) for cell in cells)


def _refuse_ambiguous(numbers: np.ndarray) -> None:
    if np.isin(numbers, (0, 1)).all():
        raise ValueError(
            "a 2×2 array of 0 and 1 in spillovers could be a mask or two pairs: give a mask as "
            "booleans, or pairs as a list"
        )


def _of_table(table: pd.DataFrame) -> Any:
    if {"from", "to"} <= set(table.index.names):
        table = table.index.to_frame(index=False)
    if {"from", "to"} <= set(table.columns):
        return _frozen_pairs(list(zip(table["from"], table["to"], strict=True)))
    mask, axes = _frozen_mask(table.to_numpy()), table.axes
    if all(counts_rows(names) or not names.is_unique for names in axes):
        return mask
    senders = table.columns if not counts_rows(table.columns) else table.index
    receivers = table.index if not counts_rows(table.index) else table.columns
    if len(senders) != len(receivers) or set(senders) != set(receivers):
        raise ValueError(
            f"a mask in spillovers must have the series {listed(map(str, receivers))} in its "
            f"columns as in its rows, got {listed(map(str, senders))}"
        )
    pairs = [(senders[j], receivers[i]) for j, i in np.argwhere(np.transpose(mask))]
    return _frozen_pairs([(source, to) for source, to in pairs if source != to])


def _frozen_mask(mask: np.ndarray) -> tuple[tuple[bool, ...], ...]:
    if mask.ndim != 2:
        raise ValueError(f"a mask in spillovers must be N×N for N series, got shape {mask.shape}")
    if not np.isin(mask, (0, 1)).all():
        raise ValueError(
            "a mask in spillovers must hold only True and False: for coefficients A, pass A > 0"
        )
    return tuple(map(tuple, mask.astype(bool).tolist()))


def _frozen_pairs(pairs: list[Any]) -> tuple[tuple[Hashable, ...], ...] | None:
    """Put pairs in one order, so that the same links make equal models."""
    plain = (tuple(x.item() if isinstance(x, np.generic) else x for x in pair) for pair in pairs)
    return tuple(sorted(set(plain), key=repr)) or None
