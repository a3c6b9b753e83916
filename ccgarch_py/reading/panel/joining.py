"""Putting the chosen series side by side, on the dates that are wanted and complete."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ccgarch_py.data.observations import counts_rows, listed
from ccgarch_py.exceptions import AssumptionWarning, DroppedRowsWarning, warn
from ccgarch_py.reading.options import shown
from ccgarch_py.reading.panel.selection import SelectedSeries
from ccgarch_py.reading.quotes.by_numbers import find_quotes
from ccgarch_py.reading.series import TableSeries, only_closes


def joined(choices: Sequence[SelectedSeries]) -> pd.DataFrame:
    """Read the series, and align them on all the dates that any has."""
    by_table: dict[TableSeries, dict[str | None, list[SelectedSeries]]] = {}
    for choice in choices:
        series = choice.series
        by_table.setdefault(series.table, {}).setdefault(series.group, []).append(choice)
    frames = []
    for table, groups in by_table.items():
        with table.source.blamed():
            parts = table.frames({k: [x.series.column for x in own] for k, own in groups.items()})
        for part, own in zip(parts, groups.values(), strict=True):
            frames.append(part.set_axis(pd.Index([x.name for x in own]), axis=1))

    dated = all(isinstance(frame.index, pd.DatetimeIndex) for frame in frames)
    same_rows = all(frame.index.equals(frames[0].index) for frame in frames[1:])
    if len(by_table) > 1 and not (dated or same_rows or _share_a_clock(frames)):
        raise ValueError("the files cannot be joined: each needs dates, or all the same rows")
    whole = pd.concat(frames, axis=1, sort=not same_rows)
    whole.index.name = frames[0].index.name
    return whole[[choice.name for choice in choices]].copy()


def _share_a_clock(frames: Sequence[pd.DataFrame]) -> bool:
    """Tell whether tables are labelled by the times of R's ts, at one frequency."""
    times = [frame.index for frame in frames]
    if not all(x.name == "time" and x.dtype.kind in "if" and len(x) > 1 for x in times):
        return False
    steps = np.concatenate([np.diff(x) for x in times])
    return bool(np.allclose(steps, steps[0], rtol=1e-4, atol=0))


def closes_only(frame: pd.DataFrame) -> pd.DataFrame:
    """Keep the closes of a long table whose names are the fields of quotes."""
    quotes = find_quotes(frame.to_numpy())
    if not quotes:
        return frame
    closes = frame.columns[[quote.close for quote in quotes]].tolist()
    cause = f"{frame.columns[quotes[0].high]!r} and {frame.columns[quotes[0].low]!r}"
    cause += " move as a high and a low do"
    if not all(quote.certain for quote in quotes):
        raise ValueError(f"{cause}: name the closes, as in columns={closes!r}")
    warn(AssumptionWarning(f"{cause}, so {only_closes(closes)}"))
    return frame[closes]


def between(frame: pd.DataFrame, start: Any, end: Any) -> pd.DataFrame:
    """Keep the rows from one date to another."""
    if start is None and end is None:
        return frame
    index = frame.index
    dated = isinstance(index, pd.DatetimeIndex)
    numbered = index.dtype.kind in "if" and not counts_rows(index) and index.is_monotonic_increasing
    if not (dated or numbered):
        raise ValueError("start and end need a column of dates, and none was found")
    kept = frame.loc[_limit(start, "start", dated) : _limit(end, "end", dated)]
    if kept.empty:
        raise ValueError(
            f"no row is within start and end: the rows run from {shown(index[0])} to "
            f"{shown(index[-1])}"
        )
    return kept


def complete(frame: pd.DataFrame, choices: Sequence[SelectedSeries]) -> pd.DataFrame:
    """Leave out the rows in which any series is missing."""
    gaps = frame.isna()
    lacking = gaps.any(axis=1).to_numpy()
    if not lacking.any():
        return frame
    if lacking.all():
        requests = {choice.name: choice.request for choice in choices}
        others = [requests[name] for name in _with_common_rows(~gaps)]
        advice = f"; for those that overlap, pass columns={others!r}" if len(others) > 1 else ""
        raise ValueError(f"no row has a value of every series: {_why_disjoint(~gaps)}{advice}")
    counts = listed(f"{count:,} in {name}" for name, count in gaps.sum().items() if count)
    warn(
        DroppedRowsWarning(
            f"left out {lacking.sum():,} of {len(frame):,} rows with missing values "
            f"({counts}), the first at {shown(frame.index[lacking][0])}"
        )
    )
    return frame[~lacking]


def _limit(value: Any, name: str, dated: bool) -> Any:
    if value is None:
        return None
    text = str(value)
    try:
        if not dated:
            return float(text)
        if text[:4].isdigit() and pd.Timestamp(text).tz is None:
            return text  # as text, "2005" reaches to the end of that year
    except ValueError:
        pass
    if dated:
        raise ValueError(f"{name} must be a date, year first, such as 2005-12-02, got {text!r}")
    raise ValueError(f"{name} must be a number, as the rows' labels are, got {text!r}")


def _why_disjoint(present: pd.DataFrame) -> str:
    """Name the series that keep the others from having a row in common."""
    dates, names, known = present.index, present.columns, present.to_numpy()
    empty = names[~present.any()]
    if len(empty):
        return f"there is none of {listed(empty)} from {shown(dates[0])} to {shown(dates[-1])}"
    firsts, lasts = known.argmax(axis=0), len(known) - 1 - known[::-1].argmax(axis=0)
    early, late = (lasts < firsts.max()).nonzero()[0], (firsts > lasts.min()).nonzero()[0]
    if len(early):
        ends = listed(f"{names[k]} ends at {shown(dates[lasts[k]])}" for k in early)
        starts = listed(f"{names[k]} starts at {shown(dates[firsts[k]])}" for k in late)
        return f"{ends}, but {starts}"
    kept = _with_common_rows(present)
    odd = next(name for name in names if name not in kept)
    own, others = dates[present[odd]][0], dates[present[kept].all(axis=1)][0]
    return (
        f"{odd} has other dates, such as {shown(own)}, than {listed(kept)}, such as {shown(others)}"
    )


def _with_common_rows(present: pd.DataFrame) -> list[str]:
    """Take the series, the fullest first, as long as some row has them all."""
    common = pd.Series(True, present.index)
    kept = set()
    for name in present.sum().sort_values(ascending=False, kind="stable").index:
        if (common & present[name]).any():
            common &= present[name]
            kept.add(name)
    return [name for name in present.columns if name in kept]
