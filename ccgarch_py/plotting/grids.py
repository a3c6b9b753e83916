"""Values by lag, and by pair of series."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.plotting.canvas import new_figure, plain, set_title, short_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ANNOTATED, _MOST_NAMED = 8, 50
_PVALUE_STEPS = (0, 0.001, 0.01, 0.05, 0.1, 1)


def correlogram(table: pd.DataFrame, title: str) -> Figure:
    """Draw the columns "r", "lower" and "upper" by lag, with the "leader" of each side."""
    figure, ((panel,),) = new_figure(1, 1, (8, 3.5))
    panel.axhspan(table["lower"].iloc[0], table["upper"].iloc[0], color="0.9", label="95% band")
    panel.axhline(0, color="0.3", linewidth=0.6)
    panel.bar(table.index, table["r"], width=0.6, color=np.where(table.index == 0, "0.5", "C0"))
    first, last = map(plain, short_names(table["leader"].iloc[[0, -1]]))
    panel.set(xlabel=f"← {first} leads      lag      {last} leads →", ylabel="r")
    panel.xaxis.get_major_locator().set_params(integer=True)
    panel.legend(frameon=False)
    set_title(panel, title)
    return figure


class HeatMap(NamedTuple):
    """Coefficients with receivers in rows, and the same for series of equal variance."""

    title: str
    estimates: pd.DataFrame
    unitless: Floats


def heat_maps(matrices: Sequence[HeatMap]) -> Figure:
    """Write the estimates in the cells, and colour those off the diagonal on a common unit."""
    figure, axes = _squares(len(matrices), len(matrices[0].estimates))
    for panel, (title, frame, unitless) in zip(axes.flat, matrices, strict=False):
        spillovers = np.where(np.eye(len(frame), dtype=bool), np.nan, unitless)
        reach = float(np.nanmax(np.abs(spillovers), initial=0)) or 1
        image = panel.imshow(spillovers, cmap="RdBu_r", vmin=-reach, vmax=reach)
        figure.colorbar(image, shrink=0.7, label="colour: at unit variances")
        _label(panel, frame, title, np.abs(spillovers) > 0.6 * reach, _coefficient)
    for panel in axes.flat[len(matrices) :]:
        panel.set_visible(False)
    return figure


def plot_spillovers(table: pd.DataFrame, column: str = "Holm p-value") -> Figure:
    """Draw the p-values of pairwise tests as a heat map. This needs the extra ``plot``.

    Parameters
    ----------
    table : DataFrame
        From `spillover_table` or `nt_breakdown`.
    column : {"Holm p-value", "p-value"}

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> figure = cc.plot_spillovers(cc.spillover_table(returns))
    """
    if not isinstance(table, pd.DataFrame) or list(table.index.names) != ["from", "to"]:
        raise ValueError("table must be indexed by 'from' and 'to', as spillover_table's is")
    if column not in table or "p-value" not in column:
        raise ValueError(f"column must be 'Holm p-value' or 'p-value', got {column!r}")
    names = pd.Index(
        [name for route in table.index for name in route], tupleize_cols=False
    ).unique()
    cells = np.full((len(names), len(names)), np.nan)
    sources, receivers = (names.get_indexer(table.index.get_level_values(k)) for k in (0, 1))
    cells[receivers, sources] = table[column]
    figure, ((panel,),) = _squares(1, len(names))
    from matplotlib.colors import BoundaryNorm

    image = panel.imshow(cells, cmap="Reds_r", norm=BoundaryNorm(_PVALUE_STEPS, 256))
    figure.colorbar(image, shrink=0.7, format="%g")
    frame = pd.DataFrame(cells, names, names)
    _label(panel, frame, f"Spillover tests: {column}", cells < 0.01, "{:.3f}".format)
    return figure


def _squares(count: int, n: int) -> tuple[Figure, Any]:
    side, columns = min(3.5 + n / 8, 9), min(count, 2)
    rows = math.ceil(count / columns)
    return new_figure(rows, columns, ((side + 1) * columns, side * rows))


def _coefficient(value: float) -> str:
    """Fit an estimate of any size into a cell."""
    if value == 0:
        return "0"
    if 1e-3 <= abs(value) < 1:
        return f"{value:.4f}"
    return f"{value:#.4g}" if 1 <= abs(value) < 1e3 else f"{value:.1e}".replace("e-0", "e-")


def _label(
    panel: Any, frame: pd.DataFrame, title: str, dark: Any, written: Callable[[float], str]
) -> None:
    n = len(frame)
    step = math.ceil(n / _MOST_NAMED)
    places, names = range(0, n, step), [plain(name) for name in short_names(frame.index)[::step]]
    size = "medium" if n <= 12 else "x-small"
    crowded = n > 4 or max(map(len, names)) > 8
    panel.set_xticks(places, names, rotation=90 if crowded else 0, size=size)
    panel.set_yticks(places, names, size=size)
    panel.set(xlabel="from", ylabel="to", facecolor="0.85")
    set_title(panel, title)
    if n > _MOST_ANNOTATED:
        return
    size = "small" if n <= 5 else "x-small" if n == 6 else "xx-small"
    for (i, j), value in np.ndenumerate(frame.to_numpy()):
        if not np.isnan(value):
            color = "white" if dark[i, j] else "black"
            panel.text(j, i, written(value), ha="center", va="center", color=color, size=size)
