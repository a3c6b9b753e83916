"""Directed graphs point the right way, and keep their names apart and in the picture."""

import itertools

import numpy as np
import pandas as pd
import pytest

from ccgarch_py.plotting.graph import directed_graph


def drawn(weights):
    names = [f"{k} Holdings International Corporation, $ class A" for k in range(len(weights))]
    figure = directed_graph(pd.DataFrame(weights, names, names), "Links", "%")
    figure.canvas.draw()
    return figure, figure.axes[0]


def test_an_arrow_runs_from_the_column_to_the_row():
    weights = np.eye(4)
    weights[2, 1], weights[0, 3] = 5, np.nan
    figure, panel = drawn(weights)
    (arrow,), places = panel.patches, np.asarray(panel.collections[0].get_offsets())
    tail = arrow.get_path().vertices[0]
    head = arrow.get_path().vertices[-2]
    assert [np.linalg.norm(places - end, axis=1).argmin() for end in (tail, head)] == [1, 2]
    labels = [text.get_text() for text in figure.legends[0].texts]
    assert labels == ["sends more", "receives more", "no link", "5%"]


@pytest.mark.parametrize("n", [4, 10, 30])
def test_a_graph_without_links_says_so_and_shows_every_name_whole(n):
    figure, panel = drawn(np.zeros((n, n), dtype=bool))
    assert "No links" in [text.get_text() for text in panel.texts]
    boxes = [text.get_window_extent() for text in panel.texts]
    assert len(boxes) == n + 1
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    if n <= 10:  # the boxes of slanted names overlap where the names do not
        assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_a_dense_graph_keeps_its_largest_arrows_and_says_so():
    _, panel = drawn(np.random.default_rng(0).uniform(1, 2, (30, 30)))
    assert len(panel.patches) == 60
    assert panel.get_title("left") == "Links (the 60 largest of 870)"
