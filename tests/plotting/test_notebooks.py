"""A real kernel shows each figure once, and a batch's progress."""

import pytest

nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
pytest.importorskip("ipykernel")

SETUP = """
%matplotlib inline
import warnings, ccgarch_py as cc
warnings.simplefilter("ignore")
returns = cc.log_returns(cc.datasets.eu_stock_markets()).iloc[:1000, :2]
fit = cc.dcc_estimation(dvar=returns, model="extended")
index = cc.connectedness(returns.abs(), window=500)
"""
FIGURES = {
    "fit.plot()": 1,
    "fit.plot('spillovers')": 1,
    "fit.plot('responses')": 1,
    "cc.stcc_estimation(returns, 'time').plot('transition')": 1,
    "fit.forecast(5).plot()": 1,
    "index.plot('total')": 1,
    "index.plot('net')": 1,
    "index.plot('graph')": 1,
    "cc.spillover_network(returns).plot()": 1,
    "cc.cheung_ng_test(returns.DAX, returns.SMI).plot()": 1,
    "cc.plot_spillovers(cc.spillover_table(returns))": 1,
    "fit.plot();": 1,
    "figure = fit.plot()": 1,
    "figure": 1,
    "figure = fit.plot()\nfigure.suptitle('Title')\nfigure": 1,
    "fit.plot()\nindex.plot()": 2,
    "import matplotlib.pyplot as plt\nassert fit.plot() is plt.gcf()\nplt.show()": 1,
}


@pytest.fixture(scope="module")
def outputs():
    cells = [SETUP, *FIGURES, "table = cc.rolling(returns, 500, 250)"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.execute(notebook, kernel_name="python3")
    return [cell.outputs for cell in notebook.cells[1:]]


def test_each_figure_shows_once(outputs):
    shown = [sum("image/png" in x.get("data", {}) for x in cell) for cell in outputs[:-1]]
    assert dict(zip(FIGURES, shown, strict=True)) == FIGURES


def test_a_batch_shows_its_progress(outputs):
    assert "windows: 0:00 0/3" in "".join(x.text for x in outputs[-1])
