"""Figures hold the numbers that they claim to, and render."""

import io
import subprocess
import sys

import numpy as np
import pytest
from support.fits import PAST, fitted
from support.models import tolerating

import ccgarch_py as cc


def rendered(figure):
    figure.savefig(io.BytesIO(), dpi=30)
    return {panel.get_title("left"): panel for panel in figure.axes}


def test_paths():
    fit = fitted("dcc")
    panels = rendered(fit.plot())
    assert panels["Volatility"].lines[1].get_ydata() == pytest.approx(fit.h.CAC.to_numpy() ** 0.5)
    assert panels["Correlation"].lines[2].get_ydata() == pytest.approx(
        fit.correlation("CAC", "FTSE").to_numpy()
    )
    assert (panels["Returns of SMI"].lines[0].get_xdata() == PAST.index).all()


def test_many_series_become_bands():
    eye = np.eye(9)
    eps = cc.dcc_sim(
        1500, [0.1] * 9, 0.1 * eye, 0.8 * eye, 0.4 + 0.6 * eye, [0.05, 0.9], seed=1
    ).eps
    panel = rendered(cc.dcc_estimation(dvar=eps).plot())["Correlation"]
    assert ([x.get_label() for x in panel.lines], len(panel.collections)) == (["median of 36"], 2)


def test_fans():
    forecast = fitted("adcc-t").forecast(10, "simulation", seed=1)
    panel = rendered(forecast.plot(["FTSE", "SMI"]))["Correlation of FTSE and SMI"]
    assert panel.lines[1].get_ydata() == pytest.approx(forecast.correlation[:, 2, 0])
    assert len(panel.collections) == 2


def test_heat_maps_have_receivers_in_rows():
    table = cc.spillover_table(PAST)
    (panel, _) = rendered(cc.plot_spillovers(table, "p-value")).values()
    assert panel.images[0].get_array()[2, 1] == table.loc[("CAC", "FTSE"), "p-value"]
    fit, squares = fitted("adcc-t"), (PAST**2).mean()
    panel = rendered(fit.plot("spillovers"))["A: squared returns"]
    assert panel.images[0].get_array()[2, 1] == pytest.approx(
        fit.params["A32"] * squares.CAC / squares.FTSE
    )


def test_transition_responses_and_correlogram():
    fit = fitted("stcc")
    assert rendered(fit.plot("transition"))["By date"].lines[0].get_ydata() == pytest.approx(
        fit.st.to_numpy()
    )
    line = rendered(fitted("adcc-t").plot("responses"))["After a surprise in CAC"].lines[2]
    assert line.get_ydata() == pytest.approx(
        fitted("adcc-t").impulse_response(50)["CAC", "FTSE"].to_numpy()
    )
    test = cc.cheung_ng_test(PAST.SMI.rename(r"$\nosuch$"), PAST.CAC.rename("_b"))
    (panel,) = rendered(test.plot()).values()
    assert [bar.get_height() for bar in panel.containers[0]] == test.correlations.r.tolist()


def test_without_matplotlib_the_error_names_the_extra():
    script = (
        "import sys; sys.modules['matplotlib'] = None; import ccgarch_py as cc;"
        "fit = cc.dcc_estimation(dvar=cc.log_returns(cc.datasets.eu_stock_markets()));"
        "print(fit.summary()); fit.plot()"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "dcc alpha" in done.stdout
    assert "ccgarch_py[plot]" in done.stderr


@pytest.mark.parametrize(
    "names",
    [
        [f"MSCI Emerging Markets Total Return Index {x}" for x in ("Asia", "Europe", "LatAm")],
        [f"A very long name, then {x}, and a long tail again" for x in "XY"] + ["short"],
    ],
)
def test_long_names_stay_distinct(names):
    fit = cc.dcc_estimation(dvar=PAST.set_axis(names, axis=1))
    panels = rendered(fit.plot())
    for title in "Volatility", "Correlation":
        assert len({line.get_label() for line in panels[title].lines}) == 3
    assert len(rendered(fit.forecast(3).plot())) == 6


def test_bands_are_quantiles_and_need_no_matrix_for_every_date(monkeypatch):
    eye = np.eye(40)
    eps = cc.dcc_sim(
        3000, [0.1] * 40, 0.1 * eye, 0.8 * eye, 0.4 + 0.6 * eye, [0.02, 0.9], seed=1
    ).eps
    fit = cc.dcc_estimation(dvar=eps, likelihood="composite")
    pairs = fit.DCC[:, np.triu(np.ones((40, 40), bool), 1).ravel()]
    monkeypatch.setattr("ccgarch_py.data.limits.MOST_BYTES", 2**24)
    panel = rendered(fit.plot())["Correlation"]
    assert panel.lines[0].get_ydata() == pytest.approx(np.median(pairs, axis=1))
    band = panel.collections[0].get_paths()[0].vertices[:, 1]
    assert band.max() == pytest.approx(np.quantile(pairs, 0.95, axis=1).max())


def written(panel):
    n = len(panel.images[0].get_array())
    return np.reshape([float(text.get_text()) for text in panel.texts], (n, n))


def test_the_cells_of_a_heat_map_are_the_estimates(returns):
    with tolerating():
        fit = cc.eccc_estimation(dvar=returns[["DAX", "FTSE"]], model="extended")
    cells = written(rendered(fit.plot("spillovers"))["A: squared returns"])
    assert (cells[0, 1], cells[1, 0]) == (0.0465, 0.0023)


def test_cells_hold_estimates_of_any_size_lag_and_family():
    returns = PAST.iloc[:, :2] * [1, 100]
    with tolerating(cc.ConvergenceWarning):
        lagged = cc.dcc_estimation(dvar=returns, model="extended", order=(1, 2))
        bekk = cc.bekk_estimation(returns)
    for fit, title, expected in [
        (lagged, "A: squared returns, summed over the lags", np.sum(lagged.para_mat.A, axis=0)),
        (bekk, "A: residuals", bekk.para_mat.A),
        (bekk, "B: covariances", bekk.para_mat.B),
    ]:
        cells = written(rendered(fit.plot("spillovers", ["CAC", "SMI"]))[title])
        assert cells[::-1, ::-1] == pytest.approx(np.asarray(expected), rel=0.05)  # two digits
