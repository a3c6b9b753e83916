"""Which series of all the tables are wanted, and names that tell them apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ccgarch_py.data.observations import listed
from ccgarch_py.reading.names import made_unique, named_prices
from ccgarch_py.reading.series import Holdings


@dataclass(frozen=True)
class Offer:
    """One series, under one of its names."""

    holdings: Holdings
    group: str | None  # in a long table
    column: int
    name: str
    is_usual: bool
    repeats: str | None = None  # the name that it shares with an earlier column of its file

    @property
    def owner(self) -> str:
        """The name of its file or sheet, or its name in a long table."""
        return self.holdings.source.label if self.group is None else self.group

    @property
    def full_name(self) -> str:
        """A name by which it can be asked for, whatever the other files hold."""
        own = self.name if self.name == self.owner else f"{self.owner} {self.name}"
        return own if self.group is None else f"{self.holdings.source.label} {own}"


@dataclass(frozen=True)
class Choice:
    """A series to read."""

    offer: Offer
    name: str  # in the result
    request: str  # what selects it, and it alone, in `columns`


def choose(tables: Sequence[Holdings], wanted: Sequence[str] | None) -> list[Choice]:
    """Find the series that are named, or else the usual ones."""
    offers = _offers(tables)
    picks = _usual(tables, offers) if wanted is None else _named(offers, wanted)
    uses = Counter(offer.name for offer in offers)
    choices = [
        Choice(offer, name, offer.name if uses[offer.name] == 1 else offer.full_name)
        for offer, name in picks
    ]
    per_owner = Counter((x.offer.holdings.source, x.offer.group) for x in choices)

    def by_owner(offer: Offer) -> str:
        is_alone = per_owner[offer.holdings.source, offer.group] == 1
        return offer.owner if is_alone or offer.name == offer.owner else _qualified(offer)

    for rename in by_owner, lambda offer: offer.full_name:
        choices = _renamed(choices, rename)
    repeated = [name for name, count in Counter(x.name for x in choices).items() if count > 1]
    if repeated:
        raise ValueError(f"two columns are named {repeated[0]!r}, in files of the same name")
    return choices


def _renamed(choices: list[Choice], rename: Callable[[Offer], str]) -> list[Choice]:
    """Rename the series whose names clash."""
    uses = Counter(x.name for x in choices)
    return [x if uses[x.name] == 1 else replace(x, name=rename(x.offer)) for x in choices]


def _qualified(offer: Offer) -> str:
    return f"{offer.owner} {offer.name}"


def _offers(tables: Sequence[Holdings]) -> list[Offer]:
    """List every column under its own name, and closing prices under their asset's too."""
    by_owner: dict[object, list[Offer]] = {}
    for table in tables:
        usual = table.usual.columns
        for group in table.groups or [None]:
            own = by_owner.setdefault((table.source, group), [])
            for k, name in table.names.items():
                alias = (usual[k] or group or table.source.label) if k in usual else None
                own.append(Offer(table, group, k, name, is_usual=alias == name))
                if alias is not None and alias != name:
                    own.append(Offer(table, group, k, alias, is_usual=True))
    return [
        offer if name == offer.name else replace(offer, name=name, repeats=offer.name)
        for own in by_owner.values()
        for offer, name in zip(own, made_unique(x.name for x in own), strict=True)
    ]


def _usual(tables: Sequence[Holdings], offers: list[Offer]) -> list[tuple[Offer, str]]:
    for table in tables:
        if table.usual.doubt:
            raise ValueError(f"{table.source.name}: {table.usual.doubt}")
        if table.usual.assumption:
            table.source.assumed(table.usual.assumption)
    usual = [offer for offer in offers if offer.is_usual]
    with_series = {offer.holdings.source for offer in usual}
    for table in tables:
        if table.source not in with_series:
            raise ValueError(f"{table.source.name}: it holds no series of numbers")
    names = list(dict.fromkeys(offer.name for offer in usual))
    twins = [offer for offer in usual if offer.repeats in names]
    if twins:
        raise ValueError(
            f"{twins[0].holdings.source.name}: two columns are named {twins[0].repeats!r}: rename "
            f"one, or to read both pass columns={names!r}"
        )
    return [(offer, offer.name) for offer in usual]


def _named(offers: list[Offer], wanted: Sequence[str]) -> list[tuple[Offer, str]]:
    # In the order of precedence: a name of the last kind counts only if no column has it.
    kinds = [
        _index(offers, lambda offer: offer.name),
        _index(offers, _qualified),
        _index(offers, lambda offer: offer.full_name),
        _index(_main_series(offers), lambda offer: offer.owner),
    ]
    picks = []
    for name in dict.fromkeys(wanted):
        found = next((kind[name] for kind in kinds if name in kind), None)
        if found is None:
            raise ValueError(f"there is no column {name!r}: {_on_offer(offers)}")
        picks += [(offer, name) for offer in found]
    for offer in offers:
        if offer.repeats in wanted and offer.name not in wanted:
            offer.holdings.source.assumed(
                f"two columns are named {offer.repeats!r}, and the later one is now {offer.name!r}"
            )
    return picks


def _index(offers: list[Offer], name_of: Callable[[Offer], str]) -> dict[str, list[Offer]]:
    index: dict[str, list[Offer]] = {}
    for offer in offers:
        index.setdefault(name_of(offer), []).append(offer)
    return index


def _main_series(offers: list[Offer]) -> list[Offer]:
    """Give the series that its file's name stands for: the only one, or else the price."""
    main = []
    for own in _index([x for x in offers if x.is_usual], lambda x: x.owner).values():
        prices = [own[k] for k in named_prices({k: x.name for k, x in enumerate(own)})]
        if len(prices or own) == 1:
            main += prices or own
    return main


def _on_offer(offers: list[Offer]) -> str:
    columns = [x for x in offers if x.repeats or x.name == x.holdings.names[x.column]]
    names = dict.fromkeys(x.name for x in columns)
    text = f"the columns are {listed(map(repr, names), 12) if names else 'only dates'}"
    shared = [x for x in _index(columns, lambda x: x.name).values() if len(x) > 1]
    if shared:
        owners = listed((repr(x.owner) for x in shared[0]), 12)
        text += f", of {owners}; one of those is chosen as in {_qualified(shared[0][0])!r}"
    return text
