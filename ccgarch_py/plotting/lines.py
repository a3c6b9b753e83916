"""Series by date or horizon."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.dates import as_times
from ccgarch_py.plotting.canvas import new_figure, plain, set_title

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_LINES = 6
_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


class Fan(NamedTuple):
    """A series up to a date, its forecast, and perhaps simulated paths, one in each row."""

    title: str
    past: Floats
    forecast: Floats
    paths: Floats | None


class Spread(NamedTuple):
    """The `_QUANTILES` of many series, with a row for each date."""

    series: int
    quantiles: Floats

    @classmethod
    def of(cls, blocks: Iterable[Floats]) -> Self:
        """Summarise blocks of dates, one at a time."""
        parts, count = [], 0
        for rows in blocks:
            count = rows.shape[1]
            places = np.array(_QUANTILES) * (count - 1)
            below, above = np.floor(places).astype(int), np.ceil(places).astype(int)
            ranked = np.sort(rows, axis=1)  # several times faster than np.quantile
            parts.append(
                ranked[:, below] + (places - below) * (ranked[:, above] - ranked[:, below])
            )
        return cls(count, np.vstack(parts))


def dated_panels(returns: pd.DataFrame, others: Mapping[str, pd.DataFrame | Spread]) -> Figure:
    """Draw returns, each in a strip if they are few, above panels of other series."""
    strips = returns.shape[1] if returns.shape[1] <= MOST_LINES else 0
    panels = dict(others) if strips else {"Returns": returns, **others}
    heights = [1] * strips + [2] * len(panels)
    figure, axes = new_figure(
        len(heights), 1, (9, 0.6 + sum(heights)), sharex=True, height_ratios=heights
    )
    x = date_axis(returns.index)
    for k, panel in enumerate(axes[:strips, 0]):
        panel.plot(x, returns.iloc[:, k].to_numpy(), color=f"C{k}", linewidth=0.5)
        set_title(panel, f"Returns of {plain(returns.columns[k])}")
    for panel, (title, content) in zip(axes[strips:, 0], panels.items(), strict=True):
        _lines_or_bands(panel, x, content)
        set_title(panel, title)
    axes[-1, 0].set_xlabel(plain(returns.index.name or ""))
    axes[-1, 0].set_xlim(x[0], x[-1])
    return figure


def fans(items: Sequence[Fan]) -> Figure:
    """Draw each forecast after its past."""
    columns = min(len(items), 3 if len(items) % 3 == 0 or len(items) > 10 else 2)
    rows = math.ceil(len(items) / columns)
    figure, axes = new_figure(rows, columns, (9, 0.8 + 1.8 * rows))
    for panel, (title, past, forecast, paths) in zip(axes.flat, items, strict=False):
        ahead = np.arange(1, len(forecast) + 1)
        panel.plot(np.arange(1 - len(past), 1), past, color="0.3", linewidth=0.8, label="fitted")
        panel.plot(
            ahead, forecast, color="C0", marker="." if len(ahead) < 3 else "", label="forecast"
        )
        if paths is not None:
            _bands(panel, ahead, Spread.of([paths.T]))
        set_title(panel, title)
    for panel in axes.flat[len(items) :]:
        panel.set_visible(False)
    figure.legend(
        *axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False
    )
    figure.supxlabel("Dates after the last", fontsize="medium")
    return figure


def responses(by_source: Sequence[tuple[object, pd.DataFrame]]) -> Figure:
    """Draw a panel for each source, with a line for each receiver."""
    columns = min(len(by_source), 3 if len(by_source) > 4 else 2)
    rows = math.ceil(len(by_source) / columns)
    figure, axes = new_figure(rows, columns, (9, 1 + 2.2 * rows), sharex=True)
    for panel, (source, frame) in zip(axes.flat, by_source, strict=False):
        panel.plot(frame.index, frame.to_numpy(), label=[plain(name) for name in frame.columns])
        set_title(panel, f"After a surprise in {plain(source)}")
    for panel in axes.flat[len(by_source) :]:
        panel.set_visible(False)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside right upper", frameon=False)
    figure.supxlabel("Horizon", fontsize="medium")
    figure.supylabel("Change in the expected variance", fontsize="medium")
    return figure


def transitions(variables: pd.DataFrame, G: Floats) -> Figure:
    """Draw each transition function against its variable, and by date."""
    figure, axes = new_figure(G.shape[1], 2, (9, 3 * G.shape[1]), sharey=True)
    for (left, right), (name, s), weight in zip(axes, variables.items(), G.T, strict=True):
        order = np.argsort(s.to_numpy())
        left.plot(s.to_numpy()[order], weight[order], marker=".", markersize=2, linewidth=0.6)
        left.set(xlabel=plain(name), ylabel="G", ylim=(-0.03, 1.03))
        right.plot(date_axis(variables.index), weight, linewidth=0.6)
        right.set_xlabel(plain(variables.index.name or ""))
        set_title(left, "Transition function")
        set_title(right, "By date")
    return figure


def date_axis(index: pd.Index) -> Any:
    """Give dates or numbers. Other labels would each get a tick."""
    times = as_times(index)
    if isinstance(times, pd.PeriodIndex):
        return times.to_timestamp()
    if isinstance(times, pd.DatetimeIndex) and not times.hasnans:
        return times
    return index if index.dtype.kind in "iuf" else np.arange(len(index))


def _lines_or_bands(panel: Any, x: Any, content: pd.DataFrame | Spread) -> None:
    if isinstance(content, pd.DataFrame) and content.shape[1] <= MOST_LINES:
        for name, values in content.items():
            panel.plot(x, values.to_numpy(), linewidth=0.7, label=plain(name))
    else:
        spread = content if isinstance(content, Spread) else Spread.of([content.to_numpy()])
        label = f"median of {spread.series:,}"
        panel.plot(x, spread.quantiles[:, 2], color="C0", linewidth=0.5, label=label)
        _bands(panel, x, spread)
    panel.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")


def _bands(panel: Any, x: Any, spread: Spread) -> None:
    for k in 0, 1:
        lower, upper = spread.quantiles[:, k], spread.quantiles[:, -1 - k]
        share = 1 - 2 * _QUANTILES[k]
        label = f"middle {share:.0%}"
        panel.fill_between(x, lower, upper, color="C0", alpha=0.6 - share / 2, lw=0, label=label)
