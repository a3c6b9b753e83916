"""The forms of indexing in docs/migrating-from-r.md pick the cells that R's do."""

import re
from pathlib import Path

import numpy as np
import pytest
from support.models import tolerating

import ccgarch_py as cc
from ccgarch_py import compat

GUIDE = (Path(__file__).parents[2] / "docs" / "migrating-from-r.md").read_text(encoding="utf-8")
START = [0.05] * 4, 0.075 * np.eye(4), 0.845 * np.eye(4), [0.02, 0.9]
KINDS = {
    "array": lambda frame: frame.to_numpy(),
    "named": lambda frame: frame,
    "numbered": lambda frame: frame.set_axis([3, 1, 0, 2], axis=1),
}


def rows_under(heading):
    """Give the R and the Python snippets in each row of a section's table."""
    section = GUIDE.split(f"# {heading}\n")[1].split("\n#")[0]
    rows = [line.split(" | ") for line in section.splitlines() if line.startswith("| ")][2:]
    assert rows
    return [[re.findall("`(.+?)`", cell) for cell in row[-2:]] for row in rows]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("namespace", [cc, compat], ids=["cc", "compat"])
def test_indexing_picks_rs_cells_for_any_kind_of_data(returns, namespace, kind):
    data = returns.iloc[:600]
    with tolerating():
        plain = namespace.dcc_estimation(*START, data.to_numpy(), "diagonal", message=0)
        fit = namespace.dcc_estimation(*START, KINDS[kind](data), "diagonal", message=0)
    P = plain.DCC.reshape(-1, 4, 4)
    expected = {
        "fit$h[1:10, 2]": plain.h[:10, 1],
        "fit$DCC[, 2]": P[:, 1, 0],
        "fit$DCC[, lower.tri(diag(N))]": P[:, [1, 2, 3, 2, 3, 3], [0, 0, 0, 1, 1, 2]],
        "matrix(fit$DCC[10, ], N)": P[9],
        "fit$std.resid[nrow(fit$std.resid), ]": plain.std_resid[599],
        "fit$out[1, ]": plain.out.loc["estimates"],
    }
    for (in_r,), (in_python,) in rows_under("Indexing results"):
        picked = eval(in_python, {"np": np, "fit": fit, "N": 4})
        np.testing.assert_array_equal(picked, expected.pop(in_r))
    assert not expected
