"""A backtest's losses, and the breaches of its values at risk."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from ccgarch_py.plotting.canvas import new_figure, plain, set_title, short_names
from ccgarch_py.plotting.lines import date_axis

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def losses_and_breaches(
    losses: pd.DataFrame, returns: pd.Series[float], var: pd.DataFrame, kind: str, alpha: float
) -> Figure:
    """Draw three panels by date. Both tables have a column for each model."""
    names, x = list(map(plain, short_names(losses.columns))), date_axis(losses.index)
    heights = [3, 3, 0.5 + 0.22 * len(names)]
    figure, ((top,), (middle,), (bottom,)) = new_figure(
        3, 1, (9, 1 + sum(heights)), sharex=True, height_ratios=heights
    )
    reference = int(losses.notna().any().argmax())
    totals = losses.sub(losses.iloc[:, reference], axis=0).cumsum().to_numpy() / len(losses)
    middle.plot(x, returns.to_numpy(), color="0.75", linewidth=0.5)
    for k, name in enumerate(names):
        limits = var.iloc[:, k].to_numpy()
        breached = -returns.to_numpy() > limits
        top.plot(x, totals[:, k], color=f"C{k}", linewidth=1, label=name)
        middle.plot(x, -limits, color=f"C{k}", linewidth=0.6)
        bottom.plot(x[breached], [k] * breached.sum(), "|", color=f"C{k}", markersize=7)
    set_title(
        top,
        f"How the mean {kind} loss builds up, less that of {names[reference]}",
    )
    set_title(middle, f"The portfolio's returns, and each model's {100 * alpha:g}% VaR")
    set_title(bottom, "Breaches")
    bottom.set_yticks(range(len(names)), names, fontsize="small")
    bottom.set(ylim=(len(names) - 0.4, -0.6), xlabel=plain(losses.index.name or ""))
    top.margins(x=0)
    figure.legend(loc="outside lower center", ncols=min(len(names), 3), frameon=False)
    return figure
