"""What all figures share."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LONGEST_NAME = 28


def new_figure(
    rows: int, columns: int, size: tuple[float, float], **options: Any
) -> tuple["Figure", Any]:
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
    return figure, axes


def plain(name: object) -> str:
    """Keep a name from being typeset as a formula, hidden from a legend, or crowding the figure."""
    text = str(name)
    text = text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"
    return " " * text.startswith("_") + text.replace("$", r"\$")


def set_title(panel: Any, text: str) -> None:
    """Title a panel."""
    panel.set_title(text, loc="left", fontsize="medium")
