"""The network's control of a shared volatility, its warnings, and each link's evidence."""

import numpy as np
import pandas as pd
import pytest
from support.models import tolerating
from support.networks import linked_returns, with_shared_volatility

import ccgarch_py as cc

LINKS = [("a", "b"), ("c", "d"), ("e", "f"), ("g", "h")]


@pytest.fixture(scope="module")
def fading():
    """a always moves b, but c moves d only in the first half, and e moves f only in the second."""
    first = linked_returns(6, [("a", "b"), ("c", "d")], size=0.15, seed=1)
    second = linked_returns(6, [("a", "b"), ("e", "f")], size=0.15, seed=2)
    return pd.concat([first / first.std(), second / second.std()], ignore_index=True)


def test_a_shared_volatility_is_controlled_for_by_default():
    samples = [with_shared_volatility(linked_returns(16, LINKS, seed=s), s) for s in range(6)]
    with tolerating(cc.FalseLinksWarning):
        networks = [cc.spillover_network(x) for x in samples]
        plain = [cc.spillover_network(x, common_factor=False) for x in samples]
    assert all(x.common_factor for x in networks)
    assert sum(len(set(x.links.index) & set(LINKS)) for x in networks) >= 20
    assert sum(len(set(x.links.index) - set(LINKS)) for x in networks) <= 6
    assert sum(len(set(x.links.index) - set(LINKS)) for x in plain) > 30
    assert "The series share a volatility" in str(networks[0].summary())
    assert "shared volatility" in repr(networks[0])
    assert "shared volatility" in networks[0].plot().axes[0].get_title("left")


def test_the_control_depends_on_neither_units_nor_order():
    returns = with_shared_volatility(linked_returns(10, LINKS))
    network = cc.spillover_network(returns)
    other = cc.spillover_network((returns * np.logspace(-3, 3, 10)).iloc[:, ::-1])
    assert other.common_factor
    assert np.allclose(other.tests.loc[network.tests.index], network.tests, atol=1e-3)


def test_without_a_shared_volatility_nothing_is_controlled_for():
    returns = linked_returns(10, LINKS)
    network = cc.spillover_network(returns)
    assert "none found" in str(network.summary())
    assert network.tests.equals(cc.spillover_network(returns, common_factor=False).tests)


def test_own_leverage_is_no_factor():
    eye = np.eye(12)
    model = [0.04] * 12, 0.02 * eye, 0.86 * eye, (1 + eye) / 2, [0.02, 0.96]
    returns = cc.dcc_sim(5000, *model, 8, leverage=0.15 * eye, seed=0).eps
    with tolerating(cc.FalseLinksWarning):
        assert not cc.spillover_network(returns, leverage=False).common_factor


def test_a_hub_is_warned_of_and_is_no_factor():
    returns = linked_returns(12, [("a", to) for to in "bcdefghi"])
    with pytest.warns(cc.FalseLinksWarning, match="from column 'a'.*hub"):
        network = cc.spillover_network(returns)
    assert not network.common_factor


def test_a_factor_among_few_series_is_warned_of():
    with pytest.warns(cc.FalseLinksWarning, match="4 series measure"):
        cc.spillover_network(with_shared_volatility(linked_returns(4, LINKS[:1], 8000)))


def test_markets_that_close_at_different_hours_are_warned_of():
    halves = linked_returns(4, [], 5001).to_numpy()
    days = halves[:-1] + halves[1:]
    returns = pd.DataFrame(np.hstack([days[::2, :3], days[1::2, 3:]]), columns=[*"abc", "late"])
    with pytest.warns(cc.FalseLinksWarning, match="'late'.* foretell.*different hours"):
        network = cc.spillover_network(returns)
    assert "mean='var'" in str(network.summary())
    assert "hours" not in str(cc.spillover_network(returns, mean="var").summary())


def test_a_link_of_one_half_is_fragile(fading):
    network = cc.spillover_network(fading, fdr=0.01)
    links = network.links
    assert list(links) == [
        *["size", "share", "Test stat", "p-value", "BH p-value"],
        *["first half", "second half", "QLIKE gain", "robust"],
    ]
    assert links["robust"].to_dict() == {("a", "b"): True, ("c", "d"): False, ("e", "f"): False}
    early, late = links.loc["c", "d"], links.loc["e", "f"]
    assert early["first half"] < 0.001 < 0.1 < early["second half"]
    assert late["second half"] < 0.001 < 0.1 < late["first half"]
    assert early["QLIKE gain"] < 0
    robust, fragile = str(network.summary()).split("Fragile links")
    assert "a to b" in robust
    assert "c to d" in fragile
    figure = network.plot()
    assert sum(x.get_linestyle() != "solid" for x in figure.axes[0].patches) == 2
    assert {"robust link", "fragile link"} <= {x.get_text() for x in figure.legends[0].texts}


def test_a_link_of_doubtful_significance_is_fragile():
    link = cc.spillover_network(cc.log_returns(cc.datasets.eu_stock_markets())).links.iloc[0]
    assert max(link["first half"], link["second half"]) < 0.1 < link["QLIKE gain"]
    assert link["BH p-value"] > 0.05
    assert not link["robust"]


def test_the_evidence_is_that_of_separate_fits():
    returns = linked_returns(2, [("a", "b")])
    link = cc.spillover_network(returns).links.loc["a", "b"]
    first, second = returns.iloc[:2000], returns.iloc[2000:]
    for name, half in ("first half", first), ("second half", second):
        alone = cc.spillover_network(half).tests.loc[("a", "b"), "p-value"]
        assert np.log(link[name]) == pytest.approx(np.log(alone), rel=0.02)

    model = cc.Model(mean="zero", margins={"variance": "gjr", "dist": "t"}, long_run=True)
    with tolerating(cc.BoundaryWarning):
        fits = [model.replace(spillovers=x).fit(first).append(second) for x in (None, [("a", "b")])]
    losses = [100 * (np.log(x.h) + x.std_resid**2)["b"].iloc[2000:].mean() for x in fits]
    assert link["QLIKE gain"] == pytest.approx(losses[0] - losses[1], rel=0.05)


def test_a_half_that_cannot_be_fitted_gives_no_evidence():
    returns = linked_returns(3, [("a", "b")], 8000)
    returns.iloc[:4000, 0] = 0
    with tolerating(cc.CcgarchWarning):
        links = cc.spillover_network(returns, fdr=0.99).links
    assert np.isnan(links.loc[("a", "b"), "first half"])
    assert not links.loc[("a", "b"), "robust"]
