"""The highs and lows of tables of quotes."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import pandas as pd

from ccgarch_py.reading.panel.joining import between, complete, joined
from ccgarch_py.reading.panel.selection import choose
from ccgarch_py.reading.series import DefaultColumns, TableSeries


def highs_and_lows(
    tables: Sequence[TableSeries], start: object, end: object
) -> tuple[pd.DataFrame, pd.DataFrame] | None:
    """Read the highs and the lows by asset, or None if a wanted series lacks them."""
    ranges = {copy(table): table.ranges() for table in tables}
    if not any(ranges.values()):
        return None
    for table, own in ranges.items():
        if own:
            table.usual = DefaultColumns({k: x.name for k, x in own.items()})
    assets = choose(list(ranges), tables[0].source.options.columns)
    if not all(x.series.is_usual and ranges[x.series.table] for x in assets):
        return None
    choices = []
    for asset in assets:
        _, high, low = ranges[asset.series.table][asset.series.column]
        for side, column in ("high", high), ("low", low):
            series = replace(asset.series, column=column)
            choices.append(replace(asset, series=series, name=f"{asset.name} {side}"))
    frame = complete(between(joined(choices), start, end), choices)
    names = pd.Index([asset.name for asset in assets])
    return frame.iloc[:, ::2].set_axis(names, axis=1), frame.iloc[:, 1::2].set_axis(names, axis=1)
