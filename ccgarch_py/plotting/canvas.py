"""What all figures share."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LONGEST_NAME = 28
_LONGEST_LABEL = 60


def new_figure(
    rows: int, columns: int, size: tuple[float, float], **options: Any
) -> tuple[Figure, Any]:
    """Give a figure and its grid of axes."""
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError("plots need matplotlib: pip install 'ccgarch_py[plot]'") from None
    figure, axes = pyplot.subplots(
        rows, columns, figsize=size, squeeze=False, layout="constrained", **options
    )
    for panel in axes.flat:
        panel.spines[["top", "right"]].set_visible(False)
    if "inline" in pyplot.get_backend():
        _show_once(figure)
    return figure, axes


def _show_once(figure: Figure) -> None:
    """Close the figure if it turns out to be the value of a notebook's cell.

    A notebook shows that value, and then every figure that is still open.
    """
    from matplotlib import pyplot

    ipython = sys.modules.get("IPython")
    if ipython is None or (shell := ipython.get_ipython()) is None:
        return

    def close_if_shown() -> None:
        shell.events.unregister("post_execute", close_if_shown)
        if getattr(shell.last_execution_result, "result", None) is figure:
            pyplot.close(figure)

    # Registering would put it after the callback that shows the open figures.
    shell.events.callbacks["post_execute"].insert(0, close_if_shown)


def plain(name: object) -> str:
    """Keep a name from being typeset as a formula, hidden from a legend, or crowding the figure."""
    text = _elided(str(name), _LONGEST_LABEL).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def short_names(names: Iterable[object], most: int = _LONGEST_NAME) -> list[str]:
    """Cut names to about `most` characters, keeping what tells them apart."""
    texts = [str(name) for name in names]
    if max(map(len, texts)) > most and len(set(texts)) > 1:
        shared = os.path.commonprefix(texts)  # noqa: RUF071 - these are names, not paths
        words = shared.rfind(" ") + 1 or len(shared)
        if words > 3:
            texts = ["…" + text[words:] for text in texts]
    short = [_elided(text, most) for text in texts]
    if len(set(short)) == len(short):
        return short
    return [f"{i + 1} {text}" for i, text in enumerate(short)]


def _elided(text: str, most: int) -> str:
    if len(text) <= most:
        return text
    return text[: most // 2] + "…" + text[most // 2 + 1 - most :]


def set_title(panel: Any, text: str) -> None:
    """Title a panel."""
    panel.set_title(text, loc="left", fontsize="medium")
