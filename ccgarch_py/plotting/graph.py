"""Who sends to whom, as a directed graph."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.plotting.canvas import new_figure, plain, set_title, short_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SENDER, RECEIVER = "#d1603d", "#3d7ab8"
# The fill and the rim of each kind of node.
_ROLES = {
    "sends more": (SENDER, SENDER),
    "receives more": (RECEIVER, RECEIVER),
    "sends as much as it receives": ("0.6", "0.6"),
    "no link": ("white", "0.6"),
}
_MOST_ARROWS, _MOST_UPRIGHT, _LONGEST_NAME = 45, 10, 28
_DASHES = (0, (3, 2.5))
_POINTS_PER_INCH, _LEAST_WIDTH = 72, 440


def directed_graph(
    weights: pd.DataFrame, title: str, meaning: str, fragile: np.ndarray | None = None
) -> Figure:
    """Draw an arrow from each column to each row in which it has a positive weight.

    The series stand on a circle, clockwise in their order. `meaning` follows a weight in the
    legend, as its unit. The diagonal and missing weights are left out. With the mask `fragile`,
    its arrows are dashed, and the others are called robust and are the last to be left out.
    """
    sizes, n = np.nan_to_num(weights.to_numpy(float)).clip(min=0), len(weights)
    np.fill_diagonal(sizes, 0)
    figure, ((panel,),) = new_figure(1, 1, (1, 1))
    # All lengths are in points, so that the figure can be fitted around the names.
    radius, diameter = min(max(130, 6 * n), 450), min(24, 480 / n)
    angles = np.pi / 2 - 2 * np.pi * np.arange(n) / n + (np.pi / 2 if n == 2 else 0)
    places = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    roles = _roles(sizes)
    fills, rims = zip(*(_ROLES[role] for role in roles), strict=True)
    panel.scatter(*places.T, s=diameter**2, c=list(fills), edgecolors=list(rims), zorder=3)

    links = np.count_nonzero(sizes)
    dashed = np.zeros((n, n), bool) if fragile is None else fragile
    ranked = np.lexsort((-sizes.ravel(), (dashed | (sizes == 0)).ravel()))
    shown = ranked[: min(links, max(_MOST_ARROWS, 2 * n))]
    if links == len(shown) or np.ptp(sizes[sizes > 0]) == 0:  # equal links have no largest
        shown = np.flatnonzero(sizes)
    for place in sorted(shown, key=lambda place: sizes.flat[place]):
        to, source = divmod(place, n)
        bend = _bend(source, to, n, mutual=source * n + to in shown)
        share = sizes[to, source] / sizes.flat[shown].max()
        _arrow(panel, places[source], places[to], bend, share, diameter, dashed[to, source])
    if not links:
        panel.text(0, radius / 4 if n < 3 else 0, "No links", ha="center", va="center", color="0.4")
    elif links > len(shown):
        first = "" if fragile is None else ", robust ones first"
        title += f" (the {len(shown)} largest of {links:,}{first})"

    kinds = set() if fragile is None else set(fragile.flat[shown].tolist())
    _legend(figure, roles, sizes.flat[shown], meaning, kinds)
    _names(panel, weights.index, angles, radius + diameter / 2 + 5, roles)
    panel.set_axis_off()
    set_title(panel, title)
    _fit_around_names(figure, panel, radius + diameter)
    return figure


def _roles(sizes: Floats) -> list[str]:
    sent, received = sizes.sum(axis=0), sizes.sum(axis=1)
    even = np.isclose(sent, received, rtol=1e-9, atol=0)
    cases = [~even & (sent > received), ~even, sent > 0]
    *linked, isolated = _ROLES
    return np.select(cases, linked, isolated).tolist()


def _names(panel: Any, names: pd.Index, angles: Floats, radius: float, roles: list[str]) -> None:
    n = len(names)
    for name, angle, role in zip(short_names(names, _LONGEST_NAME), angles, roles, strict=True):
        x, y = np.cos(angle), np.sin(angle)
        side = "left" if x >= -1e-9 else "right"
        style: dict[str, Any] = {"ha": side, "va": "center"}
        if n > _MOST_UPRIGHT:  # along the radius, so that neighbours do not overlap
            turn = np.degrees(angle) + (0 if side == "left" else 180)
            style |= {"size": min(9, 1000 / n), "rotation": turn, "rotation_mode": "anchor"}
        elif abs(x) < 0.1:
            style = {"ha": "center", "va": "bottom" if y > 0 else "top"}
        color = "0.45" if role == "no link" else "black"
        panel.text(radius * x, radius * y, plain(name), color=color, **style)


def _bend(source: int, to: int, n: int, mutual: bool) -> float:
    """Curve an arrow into the circle, clear of the nodes that it passes and of its reverse."""
    steps = (to - source) % n
    clockwise = 2 * steps <= n
    closeness = 1 - 2 * min(steps, n - steps) / n
    inward = 0.08 + closeness**4 * min(1.2, n / 20) if n > _MOST_UPRIGHT else 0
    apart = (0.1 + inward / 4) * mutual
    return (inward if clockwise else -inward) + apart


def _arrow(
    panel: Any, tail: Floats, head: Floats, bend: float, share: float, diameter: float, dashed: bool
) -> None:
    from matplotlib.patches import FancyArrowPatch

    scale = (12 + 7 * share) * min(1, 0.4 + diameter / 40)
    course = {
        "posA": tuple(tail),
        "posB": tuple(head),
        "connectionstyle": f"arc3,rad={bend}",
        "shrinkA": diameter / 2 + 1,
        "shrinkB": diameter / 2 + 2,
        "mutation_scale": scale,
    }
    style: dict[str, Any] = course | _stroke(share)
    if dashed:  # a dashed outline would fray the head, so the shaft is drawn apart
        shaft: dict[str, Any] = {"shrinkB": diameter / 2 + 2 + 0.4 * scale, "linestyle": _DASHES}
        panel.add_patch(FancyArrowPatch(arrowstyle="-", capstyle="butt", **style | shaft))
        style |= {"linewidth": 0, "mutation_scale": 1.3 * scale}
    panel.add_patch(FancyArrowPatch(arrowstyle="-|>", **style))


def _stroke(share: float) -> dict[str, Any]:
    return {"linewidth": 0.5 + 2 * share, "color": str(0.65 - 0.5 * share)}


def _legend(
    figure: Figure, roles: list[str], shown: Floats, meaning: str, kinds: set[bool]
) -> None:
    from matplotlib.lines import Line2D

    if not len(shown):
        return
    handles = [
        Line2D([], [], marker="o", linestyle="", color=fill, markeredgecolor=rim, label=role)
        for role, (fill, rim) in _ROLES.items()
        if role in roles
    ]
    if shown.min() < shown.max() or meaning:
        for size in sorted({shown.min(), shown.max()}):
            label = f"{size:.3g}{meaning}"
            handles.append(Line2D([], [], label=label, **_stroke(size / shown.max())))
    for fragile in sorted(kinds):
        line: dict[str, Any] = _stroke(0.5) | {"linestyle": _DASHES if fragile else "-"}
        handles.append(Line2D([], [], label="fragile link" if fragile else "robust link", **line))
    columns = len(handles) if len(handles) < 4 else (len(handles) + 1) // 2
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False)


def _fit_around_names(figure: Figure, panel: Any, reach: float) -> None:
    """Size the figure so that a unit is about a point, and no name or legend is cut off."""
    points = _POINTS_PER_INCH / figure.dpi
    legends = [legend.get_window_extent().width * points / 2 for legend in figure.legends]
    half = np.array([max(reach, _LEAST_WIDTH / 2, *legends), reach])
    for text in panel.texts:
        x, y = text.get_position()
        offsets = text.get_window_extent().get_points() - panel.transData.transform((x, y))
        corners = (x, y) + offsets * points
        half = np.maximum(half, np.abs(corners).max(axis=0) + 6)
    panel.set(xlim=(-half[0], half[0]), ylim=(-half[1], half[1]), aspect="equal")
    width, height = 2 * half / _POINTS_PER_INCH
    figure.set_size_inches(width + 0.2, height + 1.15)
