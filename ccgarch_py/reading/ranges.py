"""The highs and lows of tables of quotes."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import pandas as pd

from ccgarch_py.reading.joining import between, complete, joined
from ccgarch_py.reading.selection import choose
from ccgarch_py.reading.series import Holdings, Usual


def highs_and_lows(
    tables: Sequence[Holdings], start: object, end: object
) -> tuple[pd.DataFrame, pd.DataFrame] | None:
    """Read them under the assets' names. None unless every series that is wanted has both."""
    ranges = {copy(table): table.ranges() for table in tables}
    if not any(ranges.values()):
        return None
    for table, own in ranges.items():
        if own:
            table.usual = Usual({k: x.name for k, x in own.items()})
    assets = choose(list(ranges), tables[0].source.options.columns)
    if not all(x.offer.is_usual and ranges[x.offer.holdings] for x in assets):
        return None
    choices = []
    for asset in assets:
        _, high, low = ranges[asset.offer.holdings][asset.offer.column]
        for side, column in ("high", high), ("low", low):
            offer = replace(asset.offer, column=column)
            choices.append(replace(asset, offer=offer, name=f"{asset.name} {side}"))
    frame = complete(between(joined(choices), start, end), choices)
    names = pd.Index([asset.name for asset in assets])
    return frame.iloc[:, ::2].set_axis(names, axis=1), frame.iloc[:, 1::2].set_axis(names, axis=1)
