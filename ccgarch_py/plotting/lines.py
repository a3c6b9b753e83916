"""Series by date or horizon."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.plotting.canvas import new_figure, plain, set_title

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LINES = 6
_BANDS = (0.9, 0.5)


class Fan(NamedTuple):
    """A series up to a date, its forecast, and perhaps simulated paths, one in each row."""

    title: str
    past: Floats
    forecast: Floats
    paths: Floats | None


def dated_panels(returns: pd.DataFrame, others: Mapping[str, pd.DataFrame]) -> "Figure":
    """Draw returns, each in a strip if they are few, above panels of other series."""
    x, few = _axis(returns.index), returns.shape[1] <= _MOST_LINES
    heights = [1] * returns.shape[1] if few else [2]
    heights += [2] * len(others)
    figure, axes = new_figure(
        len(heights), 1, (9, 0.6 + sum(heights)), sharex=True, height_ratios=heights
    )
    panels = list(axes[:, 0])
    for k in range(returns.shape[1]) if few else ():
        panel = panels.pop(0)
        panel.plot(x, returns.iloc[:, k].to_numpy(), color=f"C{k}", linewidth=0.5)
        set_title(panel, f"Returns of {plain(returns.columns[k])}")
    for panel, (title, frame) in zip(
        panels, [*[("Returns", returns)] * (not few), *others.items()], strict=True
    ):
        _lines_or_bands(panel, x, frame)
        set_title(panel, title)
    axes[-1, 0].set_xlabel(plain(returns.index.name or ""))
    axes[-1, 0].set_xlim(x[0], x[-1])
    return figure


def fans(items: Sequence[Fan]) -> "Figure":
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
            _bands(panel, ahead, paths.T)
        set_title(panel, title)
    for panel in axes.flat[len(items) :]:
        panel.set_visible(False)
    figure.legend(
        *axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False
    )
    figure.supxlabel("Dates after the last", fontsize="medium")
    return figure


def responses(by_source: Sequence[tuple[object, pd.DataFrame]]) -> "Figure":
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


def transitions(variables: pd.DataFrame, G: Floats) -> "Figure":
    """Draw each transition function against its variable, and by date."""
    figure, axes = new_figure(G.shape[1], 2, (9, 3 * G.shape[1]), sharey=True)
    for (left, right), (name, s), weight in zip(axes, variables.items(), G.T, strict=True):
        order = np.argsort(s.to_numpy())
        left.plot(s.to_numpy()[order], weight[order], marker=".", markersize=2, linewidth=0.6)
        left.set(xlabel=plain(name), ylabel="G", ylim=(-0.03, 1.03))
        right.plot(_axis(variables.index), weight, linewidth=0.6)
        right.set_xlabel(plain(variables.index.name or ""))
        set_title(left, "Transition function")
        set_title(right, "By date")
    return figure


def _lines_or_bands(panel: Any, x: Any, frame: pd.DataFrame) -> None:
    if frame.shape[1] <= _MOST_LINES:
        for name, values in frame.items():
            panel.plot(x, values.to_numpy(), linewidth=0.7, label=plain(name))
    else:
        label = f"median of {frame.shape[1]}"
        panel.plot(x, np.median(frame, axis=1), color="C0", linewidth=0.5, label=label)
        _bands(panel, x, frame.to_numpy())
    panel.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")


def _bands(panel: Any, x: Any, rows: Floats) -> None:
    for share in _BANDS:
        ends = np.quantile(rows, [(1 - share) / 2, (1 + share) / 2], axis=1)
        panel.fill_between(
            x, *ends, color="C0", alpha=0.6 - share / 2, linewidth=0, label=f"middle {share:.0%}"
        )


def _axis(index: pd.Index) -> Any:
    """Give dates or numbers. Other labels would each get a tick."""
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if index.dtype.kind in "iufM" or index.inferred_type == "date":
        return index
    if index.inferred_type == "string":
        dates = pd.to_datetime(index, format="ISO8601", errors="coerce", utc=True)
        if not dates.hasnans:
            return dates
    return np.arange(len(index))
