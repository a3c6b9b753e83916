"""Which series of all the tables are wanted, and names that tell them apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ccgarch_py.data.observations import listed
from ccgarch_py.reading.layout.headers import made_unique
from ccgarch_py.reading.quotes.by_names import named_prices
from ccgarch_py.reading.series import TableSeries


@dataclass(frozen=True)
class AvailableSeries:
    """A series that some table holds, under one of the names that select it."""

    table: TableSeries
    group: str | None  # in a long table
    column: int
    name: str
    is_usual: bool
    repeats: str | None = None  # the name that it shares with an earlier column of its file

    @property
    def owner(self) -> str:
        """The name of its file or sheet, or its name in a long table."""
        return self.table.source.label if self.group is None else self.group

    @property
    def full_name(self) -> str:
        """A name by which it can be asked for, whatever the other files hold."""
        own = self.name if self.name == self.owner else f"{self.owner} {self.name}"
        return own if self.group is None else f"{self.table.source.label} {own}"


@dataclass(frozen=True)
class SelectedSeries:
    """A series to read, and its name in the result."""

    series: AvailableSeries
    name: str  # in the result
    request: str  # what selects it, and it alone, in `columns`


def choose(tables: Sequence[TableSeries], wanted: Sequence[str] | None) -> list[SelectedSeries]:
    """Find the series that are named, or else the usual ones."""
    available = _all_series(tables)
    picks = _usual(tables, available) if wanted is None else _named(available, wanted)
    uses = Counter(series.name for series in available)
    choices = [
        SelectedSeries(series, name, series.name if uses[series.name] == 1 else series.full_name)
        for series, name in picks
    ]
    per_owner = Counter((x.series.table.source, x.series.group) for x in choices)

    def by_owner(series: AvailableSeries) -> str:
        is_alone = per_owner[series.table.source, series.group] == 1
        return series.owner if is_alone or series.name == series.owner else _qualified(series)

    for rename in by_owner, lambda series: series.full_name:
        choices = _renamed(choices, rename)
    repeated = [name for name, count in Counter(x.name for x in choices).items() if count > 1]
    if repeated:
        raise ValueError(f"two columns are named {repeated[0]!r}, in files of the same name")
    return choices


def _renamed(
    choices: list[SelectedSeries], rename: Callable[[AvailableSeries], str]
) -> list[SelectedSeries]:
    """Rename the series whose names clash."""
    uses = Counter(x.name for x in choices)
    return [x if uses[x.name] == 1 else replace(x, name=rename(x.series)) for x in choices]


def _qualified(series: AvailableSeries) -> str:
    return f"{series.owner} {series.name}"


def _all_series(tables: Sequence[TableSeries]) -> list[AvailableSeries]:
    """List every column under its own name, and closing prices under their asset's too."""
    by_owner: dict[object, list[AvailableSeries]] = {}
    for table in tables:
        usual = table.usual.columns
        for group in table.groups or [None]:
            own = by_owner.setdefault((table.source, group), [])
            for k, name in table.names.items():
                alias = (usual[k] or group or table.source.label) if k in usual else None
                own.append(AvailableSeries(table, group, k, name, is_usual=alias == name))
                if alias is not None and alias != name:
                    own.append(AvailableSeries(table, group, k, alias, is_usual=True))
    return [
        series if name == series.name else replace(series, name=name, repeats=series.name)
        for own in by_owner.values()
        for series, name in zip(own, made_unique(x.name for x in own), strict=True)
    ]


def _usual(
    tables: Sequence[TableSeries], available: list[AvailableSeries]
) -> list[tuple[AvailableSeries, str]]:
    for table in tables:
        if table.usual.doubt:
            raise ValueError(f"{table.source.name}: {table.usual.doubt}")
        if table.usual.assumption:
            table.source.assumed(table.usual.assumption)
    usual = [series for series in available if series.is_usual]
    with_series = {series.table.source for series in usual}
    for table in tables:
        if table.source not in with_series:
            raise ValueError(f"{table.source.name}: it holds no series of numbers")
    names = list(dict.fromkeys(series.name for series in usual))
    twins = [series for series in usual if series.repeats in names]
    if twins:
        raise ValueError(
            f"{twins[0].table.source.name}: two columns are named {twins[0].repeats!r}: rename "
            f"one, or to read both pass columns={names!r}"
        )
    return [(series, series.name) for series in usual]


def _named(
    available: list[AvailableSeries], wanted: Sequence[str]
) -> list[tuple[AvailableSeries, str]]:
    # In the order of precedence: a name of the last kind counts only if no column has it.
    kinds = [
        _index(available, lambda series: series.name),
        _index(available, _qualified),
        _index(available, lambda series: series.full_name),
        _index(_main_series(available), lambda series: series.owner),
    ]
    picks = []
    for name in dict.fromkeys(wanted):
        found = next((kind[name] for kind in kinds if name in kind), None)
        if found is None:
            raise ValueError(f"there is no column {name!r}: {_available_names(available)}")
        picks += [(series, name) for series in found]
    for series in available:
        if series.repeats in wanted and series.name not in wanted:
            series.table.source.assumed(
                f"two columns are named {series.repeats!r}, and the later one is "
                f"now {series.name!r}"
            )
    return picks


def _index(
    available: list[AvailableSeries], name_of: Callable[[AvailableSeries], str]
) -> dict[str, list[AvailableSeries]]:
    index: dict[str, list[AvailableSeries]] = {}
    for series in available:
        index.setdefault(name_of(series), []).append(series)
    return index


def _main_series(available: list[AvailableSeries]) -> list[AvailableSeries]:
    """Give the series that its file's name stands for: the only one, or else the price."""
    main = []
    for own in _index([x for x in available if x.is_usual], lambda x: x.owner).values():
        prices = [own[k] for k in named_prices({k: x.name for k, x in enumerate(own)})]
        if len(prices or own) == 1:
            main += prices or own
    return main


def _available_names(available: list[AvailableSeries]) -> str:
    columns = [x for x in available if x.repeats or x.name == x.table.names[x.column]]
    names = dict.fromkeys(x.name for x in columns)
    text = f"the columns are {listed(map(repr, names), 12) if names else 'only dates'}"
    shared = [x for x in _index(columns, lambda x: x.name).values() if len(x) > 1]
    if shared:
        owners = listed((repr(x.owner) for x in shared[0]), 12)
        text += f", of {owners}; one of those is chosen as in {_qualified(shared[0][0])!r}"
    return text
