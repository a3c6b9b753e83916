"""Who sends to whom, as a directed graph."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.plotting.canvas import new_figure, plain, set_title, short_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ARROWS, _MOST_UPRIGHT = 80, 12
SENDER, RECEIVER, _NEITHER = "#d1603d", "#3d7ab8", "0.8"


def directed_graph(weights: pd.DataFrame, title: str, meaning: str) -> Figure:
    """Draw an arrow from each column to each row in which it has a positive weight.

    The series stand on a circle, clockwise in their order. `meaning` names a weight's unit.
    """
    sizes, n = weights.to_numpy(float, copy=True), len(weights)
    np.fill_diagonal(sizes, 0)
    angles = np.pi / 2 - 2 * np.pi * np.arange(n) / n + (np.pi / 2 if n == 2 else 0)
    places = np.column_stack([np.cos(angles), np.sin(angles)])
    side = 6 if n <= _MOST_UPRIGHT else min(7 + n / 20, 14)
    figure, ((panel,),) = new_figure(1, 1, (side, side + 0.4))
    diameter = min(22.0, 420 / n)  # in points
    _nodes(panel, places, sizes.sum(axis=0) - sizes.sum(axis=1), diameter)
    names = short_names(weights.index, 18)
    _names(panel, names, angles, places, diameter)

    order = np.argsort(sizes, axis=None, kind="stable")[::-1][: np.count_nonzero(sizes > 0)]
    shown = order[:_MOST_ARROWS]
    for to, source in zip(*np.unravel_index(shown[::-1], sizes.shape), strict=True):
        _arrow(panel, places[source], places[to], sizes[to, source] / sizes.max(), diameter, n)
    if len(order) > len(shown):
        title += f" (the {len(shown)} largest of {len(order):,})"
    _legend(figure, f"{sizes.max():.3g}{meaning}" if len(order) else None)
    reach = 1.15 + 0.028 * max(map(len, names))
    panel.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    panel.set_axis_off()
    set_title(panel, title)
    return figure


def _nodes(panel: Any, places: Floats, net: Floats, diameter: float) -> None:
    colors = np.select([net > 0, net < 0], [SENDER, RECEIVER], _NEITHER).tolist()
    panel.scatter(*places.T, s=diameter**2, c=colors, zorder=3)


def _names(panel: Any, names: list[str], angles: Floats, places: Floats, diameter: float) -> None:
    for name, angle, (x, y) in zip(names, angles, places, strict=True):
        side = "left" if x >= -1e-9 else "right"
        if len(names) <= _MOST_UPRIGHT:
            style = {"ha": "center" if abs(x) < 0.1 else side, "size": "medium"}
        else:  # along the radius, so that neighbours do not overlap
            turn = np.degrees(angle) + (0 if side == "left" else 180)
            size = "small" if len(names) <= 60 else "xx-small"
            style = {"ha": side, "size": size, "rotation": turn, "rotation_mode": "anchor"}
        gap = diameter / 2 + (9 if style["ha"] == "center" else 4)
        panel.annotate(
            plain(name),
            (x, y),
            (gap * x, gap * y),
            textcoords="offset points",
            va="center",
            **style,
        )


def _arrow(panel: Any, tail: Floats, head: Floats, share: float, diameter: float, n: int) -> None:
    from matplotlib.patches import FancyArrowPatch

    # Neighbours' arrows bend into the circle, and the two of a pair by different amounts.
    clockwise = tail[0] * head[1] - tail[1] * head[0] < 1e-9
    closeness = 1 - np.linalg.norm(head - tail) / 2
    inward = 0.9 * closeness**2 if n > _MOST_UPRIGHT else 0
    bend = 0.12 + inward if clockwise else 0.12 - 0.8 * inward - (0.2 if inward > 0.05 else 0)
    arrow = FancyArrowPatch(
        tuple(tail),
        tuple(head),
        arrowstyle="-|>",
        connectionstyle=f"arc3,rad={bend}",
        shrinkA=diameter / 2 + 1,
        shrinkB=diameter / 2 + 2,
        mutation_scale=11 + 9 * share,
        linewidth=0.6 + 2.6 * share,
        color=str(0.6 - 0.45 * share),
    )
    panel.add_patch(arrow)


def _legend(figure: Figure, widest: str | None) -> None:
    from matplotlib.lines import Line2D

    if widest is None:
        return
    handles = [
        Line2D([], [], marker="o", linestyle="", color=SENDER, label="sends more"),
        Line2D([], [], marker="o", linestyle="", color=RECEIVER, label="receives more"),
        Line2D([], [], linewidth=3.2, color="0.15", label=widest),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
