"""A fit's own connectedness, and what every connectedness result offers."""

import functools
import io

import numpy as np
import pandas as pd
import pytest
from support.fits import LATER, PAST, fitted
from support.models import tolerating

import ccgarch_py as cc
from ccgarch_py.inference.layout import Garch
from ccgarch_py.parts.variance.sources import driven_by


@functools.cache
def extended(**options):
    with tolerating(cc.BoundaryWarning, cc.SingularInformationWarning, cc.NonStationaryWarning):
        return cc.eccc_estimation(dvar=PAST.iloc[:, :2], model="extended", **options)


def sparse():
    with tolerating(cc.BoundaryWarning):
        return cc.dcc_estimation(dvar=PAST, spillovers=[("SMI", "CAC")], leverage=True)


def plain_parts(garch, eps, level):
    """Give h by date, receiver and source. A last source is the intercept with the start."""
    (nobs, n), (p, q) = eps.shape, garch.order
    G = np.zeros_like(garch.A) if garch.G is None else garch.G
    start = np.column_stack([np.zeros((n, n)), level])
    parts = np.zeros((nobs, n, n + 1))
    parts[:, :, n] = garch.a
    for t in range(nobs):
        for lag in range(1, q + 1):
            A_lag, G_lag = (x[:, (lag - 1) * n : lag * n] for x in (garch.A, G))
            if t < lag:
                parts[t] += (A_lag + G_lag / 2) @ start
            else:
                parts[t, :, :n] += (A_lag + G_lag * (eps[t - lag] < 0)) * eps[t - lag] ** 2
        for lag in range(1, p + 1):
            parts[t] += garch.B[:, (lag - 1) * n : lag * n] @ (start if t < lag else parts[t - lag])
    return parts


@pytest.mark.parametrize(
    "make",
    [
        lambda: fitted("adcc-t"),
        lambda: fitted("eccc-t").append(LATER),
        lambda: extended(leverage=True, order=(2, 2), mean="var"),
        lambda: extended(order=(0, 2)),
        lambda: extended(negative_spillover=True),
        sparse,
    ],
)
def test_the_parts_add_up_to_h_and_give_the_shares(make):
    fit = make()
    margins, found = fit._filtered.margins, fit.connectedness()
    parts = plain_parts(margins.equation(), fit.resid.to_numpy(), margins.level)
    assert parts.sum(axis=-1) == pytest.approx(fit.h.to_numpy(), rel=1e-10)
    caused = parts[:, :, :-1]
    caused += (caused.sum(axis=-1, keepdims=True) == 0) * np.eye(len(found.table))
    shares = 100 * caused / caused.sum(axis=-1, keepdims=True)
    assert found.tables == pytest.approx(shares, abs=1e-9)
    assert (found.tables[0] == 100 * np.eye(len(found.table))).all()
    assert found.tables.min() >= 0
    assert found.table.to_numpy() == pytest.approx(found.tables.mean(axis=0))
    assert found.by_date.index.equals(fit.h.index)
    assert found.by_date["total"].mean() == pytest.approx(found.total)
    assert dict(found.by_date["net"].mean()) == pytest.approx(dict(found.net))
    pair = found.pair("CAC", "SMI")
    assert pair["sent"].to_numpy() == pytest.approx(shares[:, 0, 1])
    assert pair["net"].to_numpy() == pytest.approx(shares[:, 0, 1] - shares[:, 1, 0])


def test_a_sparse_equation_reaches_only_what_its_links_lead_to():
    A, B = np.diag([0.0, 0.1, 0.1, 0.1, 0.1]), 0.7 * np.eye(5)
    A[1, 0], B[2, 1], B[3, 2] = 0.05, 0.1, -0.001
    garch, eps = Garch(np.ones(5), A, B), np.random.default_rng(0).standard_normal((50, 5))
    expected = plain_parts(garch, eps, np.ones(5))
    for source, receivers in enumerate([[0, 1, 2, 3], [1, 2, 3], [2, 3], [3], [4]]):
        reached, part = driven_by(source, garch, eps)
        assert reached.tolist() == receivers
        assert part == pytest.approx(expected[:, receivers, source])


@pytest.mark.parametrize(
    "make", [lambda: fitted("ccc"), lambda: fitted("dcc"), lambda: cc.garch_estimation(PAST.SMI)]
)
def test_without_spillovers_the_table_is_the_identity(make):
    found = make().connectedness()
    assert (found.table.to_numpy() == 100 * np.eye(len(found.table))).all()
    assert not found.by_date.to_numpy().any()
    assert "no spillovers" in str(found.summary())


def test_the_table_does_not_depend_on_units():
    with tolerating(cc.BoundaryWarning):
        rescaled = cc.eccc_estimation(dvar=PAST.iloc[:, :2] * [0.01, 1000], model="extended")
    expected = extended().connectedness().table.to_numpy()
    assert rescaled.connectedness().table.to_numpy() == pytest.approx(expected, abs=1e-4)


def test_appending_changes_no_earlier_date():
    fit = fitted("adcc-t")
    assert fit.append(LATER).connectedness().by_date[:1200].equals(fit.connectedness().by_date)


def test_rows_receive():
    A = np.array([[0.05, 0], [0.15, 0.05]])
    eps = cc.eccc_sim(5000, [0.1, 0.1], A, 0.75 * np.eye(2), np.eye(2), seed=1).eps
    with tolerating(cc.BoundaryWarning):
        found = cc.eccc_estimation(dvar=eps, model="extended").connectedness()
    assert found.table.loc[1, 0] > 3 * found.table.loc[0, 1]
    assert found.net[0] == found.pairwise.loc[1, 0] == -found.pairwise.loc[0, 1] > 0
    assert found.to_others[0] == found.from_others[1] == found.table.loc[1, 0]


@pytest.fixture(scope="module")
def rolled():
    return cc.connectedness(PAST.abs(), 2, window=1100, bands=[5], bootstrap=50, seed=1)


def test_the_summary_has_the_margins_of_the_2012_table(rolled):
    lines = [line.split() for line in str(rolled.summary()).splitlines()]
    table, sent = rolled.table, rolled.to_others
    for label, values in {
        "CAC": [*table.loc["CAC"], rolled.from_others["CAC"]],
        "To others": [*sent, sent.sum()],
        "Net": [*rolled.net, rolled.total],
        "Total index": [rolled.total, *rolled.conf_int().loc["total"]],
        "SMI: net": [rolled.net["SMI"], *rolled.conf_int(of="net").loc["SMI"]],
        "FTSE": [*(fast := rolled.by_band["up to 5"]).table.loc["FTSE"], fast.from_others["FTSE"]],
    }.items():
        assert [*label.split(), *(f"{x:.2f}" for x in values)] in lines


def test_intervals_of_pairs_are_indexed_by_from_and_to(rolled):
    ends = rolled.conf_int(0.5, "pairwise")
    assert ends.index.names == ["from", "to"]
    assert ends.loc[("SMI", "CAC")].tolist() == pytest.approx(
        -ends.loc[("CAC", "SMI")].values[::-1]
    )
    y = PAST.abs().assign(CAC=PAST.SMI.abs().shift() + 0.3 * PAST.CAC.abs()).dropna()
    ends = cc.connectedness(y, 1, bootstrap=30, seed=1).conf_int(of="table")
    assert ends.loc[("SMI", "CAC"), 0] > 50 > ends.loc[("CAC", "SMI"), 1]


@pytest.mark.parametrize(
    "names",
    [
        ["total", "net", r"$\a_b & <c>$"],
        [2, 0, 1],
        ["same", "same", "other"],
        pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)]),
    ],
)
def test_odd_names(names):
    found = cc.connectedness(PAST.abs().set_axis(names, axis=1), window=1190, bootstrap=20)
    assert found.by_date["total"].shape == (11,)
    assert list(found.by_date["net"]) == list(found.table) == list(names)
    assert len(found.conf_int(of="table")) == 9
    assert "<c>" not in found.summary().as_html()
    assert " & <" not in found.summary().as_latex()
    found.plot("graph").savefig(io.BytesIO(), dpi=20)


def test_plots_hold_the_indices(rolled):
    figures = {kind: rolled.plot(kind) for kind in (None, "net", "graph")}
    for figure in figures.values():
        figure.savefig(io.BytesIO(), dpi=20)
    whole, _, slow = figures[None].axes[0].lines
    assert (whole.get_xdata() == rolled.by_date.index).all()
    assert whole.get_ydata() == pytest.approx(rolled.by_date["total"].to_numpy())
    assert slow.get_ydata() == pytest.approx(rolled.by_band["over 5"].by_date["total"].to_numpy())
    net = figures["net"].axes[1]
    assert net.get_title("left") == "CAC"
    assert net.lines[0].get_ydata() == pytest.approx(rolled.by_date["net", "CAC"].to_numpy())
    assert len(figures["graph"].axes[0].patches) == 3


def test_what_needs_dates_or_a_bootstrap_says_so():
    found = cc.connectedness(PAST.abs())
    assert (found.by_date, found.by_band, len(found.flags)) == (None, {}, 0)
    for use in lambda: found.plot("net"), lambda: found.pair(0, 1), lambda: found.tables:
        with pytest.raises(ValueError, match="window="):
            use()
    with pytest.raises(ValueError, match="bootstrap="):
        found.conf_int()
