"""Connectedness indices by date."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import pandas as pd

from ccgarch_py.plotting.canvas import new_figure, plain, set_title
from ccgarch_py.plotting.graph import RECEIVER, SENDER
from ccgarch_py.plotting.lines import date_axis

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def total_index(totals: pd.DataFrame) -> Figure:
    """Draw the first column, and the others as its parts."""
    figure, ((panel,),) = new_figure(1, 1, (9, 3.8))
    x, marker = date_axis(totals.index), "." if len(totals) < 3 else ""
    for k, (name, values) in enumerate(totals.items()):
        color = f"C{k - 1}" if k else "0.15"
        panel.plot(x, values.to_numpy(), color=color, linewidth=0.9, marker=marker, label=name)
    if totals.shape[1] > 1:
        figure.legend(loc="outside lower center", ncols=min(totals.shape[1], 4), frameon=False)
    panel.set(xlabel=plain(totals.index.name or ""), ylabel="percent")
    panel.set_ylim(bottom=0)
    panel.margins(x=0)
    set_title(panel, "Total connectedness")
    return figure


def net_indices(net: pd.DataFrame, series: int) -> Figure:
    """Draw a panel for each column, all on one scale. They are some of so many `series`."""
    count = net.shape[1]
    columns = 1 if count < 4 else 2 if count <= 8 else 3 if count <= 15 else 5
    rows = math.ceil(count / columns)
    size = (max(9, 2.8 * columns), 1 + 1.6 * rows)
    figure, axes = new_figure(rows, columns, size, sharex=True, sharey=True)
    x = date_axis(net.index)
    for panel, (name, column) in zip(axes.flat, net.items(), strict=False):
        values = column.to_numpy()
        panel.fill_between(x, values.clip(min=0), color=SENDER, linewidth=0)
        panel.fill_between(x, values.clip(max=0), color=RECEIVER, linewidth=0)
        panel.plot(x, values, color="0.2", linewidth=0.3)
        panel.margins(x=0)
        set_title(panel, plain(name))
    for k in range(count, rows * columns):
        axes.flat[k].set_visible(False)
        axes.flat[k - columns].tick_params(labelbottom=True)
    _thin_ticks(axes[0, 0], x)
    some = f" ({count} of {series} series)" if count < series else ""
    figure.suptitle(f"Net connectedness: above zero a series sends more{some}", fontsize="medium")
    figure.supylabel("percent", fontsize="medium")
    return figure


def _thin_ticks(panel: Any, x: Any) -> None:
    from matplotlib import dates

    if isinstance(x, pd.DatetimeIndex):
        locator = dates.AutoDateLocator(minticks=2, maxticks=6)  # type: ignore[no-untyped-call]
        panel.xaxis.set_major_locator(locator)
        panel.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
