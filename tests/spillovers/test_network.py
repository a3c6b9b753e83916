"""The network of spillovers."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.models import tolerating
from support.networks import linked_returns

import ccgarch_py as cc

CHAIN = [("a", "b"), ("b", "c"), ("d", "e"), ("d", "f")]
EVIDENCE = ["first half", "second half", "QLIKE gain"]
RETURNS = linked_returns(6, CHAIN, nobs=8000)


@pytest.fixture(scope="module")
def network():
    return cc.spillover_network(RETURNS, fdr=0.01)


def test_a_chain_and_a_common_source_give_no_false_link(every_core):
    network = cc.spillover_network(RETURNS, fdr=0.01)
    assert sorted(network.links.index) == CHAIN
    assert network.links["size"].to_numpy() == pytest.approx(0.1, abs=0.04)


def test_the_row_receives(network):
    assert network.adjacency.loc["b", "a"]
    assert not network.adjacency.loc["a", "b"]
    assert network.adjacency.to_numpy().sum() == 4
    plain = cc.spillover_network(RETURNS.to_numpy(), fdr=0.01)
    assert np.array_equal(plain.adjacency, network.adjacency)
    assert (0, 1) in plain.links.index


def test_the_links_are_benjamini_and_hochbergs(network):
    tests = network.tests
    assert tests.index.names == ["from", "to"]
    assert len(tests) == 30
    assert np.allclose(tests["p-value"], stats.norm.sf(tests["Test stat"]))
    assert np.allclose(tests["BH p-value"], stats.false_discovery_control(tests["p-value"]))
    assert set(tests.index[tests["BH p-value"] <= 0.01]) == set(network.links.index)
    assert cc.spillover_network(RETURNS, fdr=0.5).tests.equals(tests)


def test_the_share_of_false_links_is_controlled():
    links = [("a", "b"), ("b", "c"), ("d", "e"), ("f", "g"), ("h", "i"), ("j", "a")]
    found = [
        set(cc.spillover_network(linked_returns(10, links, 2500, 0.05, seed)).links.index)
        for seed in range(60)
    ]
    assert np.mean([len(x - set(links)) / max(len(x), 1) for x in found]) < 0.13
    assert np.mean([len(x & set(links)) for x in found]) > 0.65 * len(links)


def test_units_order_and_threads_do_not_matter(network):
    units = pd.Series([1e-2, 1, 1e3, 5, 1, 1], RETURNS.columns)
    other = cc.spillover_network((RETURNS * units).iloc[:, ::-1], fdr=0.01, n_jobs=2)
    assert np.allclose(other.tests.loc[network.tests.index], network.tests, atol=1e-3)
    links = other.links.loc[network.links.index]
    assert np.allclose(links[EVIDENCE], network.links[EVIDENCE], atol=0.01)
    assert np.allclose(links["share"], network.links["share"], rtol=1e-3)
    assert links.loc[("a", "b"), "size"] == pytest.approx(
        1e4 * network.links.loc[("a", "b"), "size"], rel=1e-3
    )


def test_a_mean_is_taken_out(network):
    shifted = cc.spillover_network(RETURNS + 3, fdr=0.01, mean="constant")
    assert shifted.adjacency.equals(network.adjacency)
    assert cc.spillover_network(RETURNS, mean="var", lags=2).nobs == len(RETURNS) - 2


def test_no_link_is_a_result():
    network = cc.spillover_network(linked_returns(3, []), fdr=0.001)
    assert network.links.empty
    assert list(network.links.reset_index()[["from", "to", "size"]]) == ["from", "to", "size"]
    assert "No link was found" in str(network.summary())
    assert "no link" in repr(network)
    assert "No link" in network.plot().axes[0].get_title("left")


def test_the_summary_and_the_plot_name_the_links(network):
    for text in str(network.summary()), network.summary().as_html(), network.summary().as_latex():
        assert "d to f" in text
    assert "4 links" in network.plot().axes[0].get_title("left")


def test_editing_a_result_changes_nothing(network):
    adjacency = network.adjacency
    adjacency.iloc[:] = True
    assert network.adjacency.to_numpy().sum() == 4


def test_a_series_that_cannot_be_fitted_spoils_no_other():
    stale = RETURNS.assign(g=np.where(np.arange(len(RETURNS)) % 400 == 7, 1.0, 0))
    with tolerating(cc.MostlyZerosWarning), pytest.warns(cc.ConvergenceWarning, match="'g'"):
        network = cc.spillover_network(stale, fdr=0.01)
    assert sorted(network.links.index) == CHAIN
    assert network.tests.xs("g", level="to").isna().all(axis=None)


def test_a_common_factor_is_warned_of_and_controlled(dow):
    with pytest.warns(cc.FalseLinksWarning, match="common_factor=True"):
        plain = cc.spillover_network(dow.iloc[-2500:], mean="constant", common_factor=False)
    controlled = cc.spillover_network(dow.iloc[-2500:], mean="constant", common_factor=True)
    assert len(controlled.links) < len(plain.links) / 3
    default = cc.spillover_network(dow.iloc[-2500:], mean="constant")
    assert default.common_factor
    assert len(default.links) < len(plain.links) / 3


def test_a_short_sample_is_warned_of():
    with pytest.warns(cc.SmallSampleWarning, match="300 dates"):
        cc.spillover_network(RETURNS.iloc[:300])


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (RETURNS, {"fdr": 10}, "fdr is a share"),
        (RETURNS, {"fdr": 0}, "fdr is a share"),
        (RETURNS, {"common_factor": "yes"}, "common_factor must be 'auto', True or False"),
        (RETURNS.iloc[:50], {}, "at least 100 rows"),
        (RETURNS[["a"]], {}, "at least 2 series"),
        (RETURNS[["a", "b"]], {"common_factor": True}, "common_factor needs at least 5"),
        (RETURNS.assign(g=2 * RETURNS["a"]), {}, "'g'.*duplicates"),
    ],
)
def test_bad_input_is_named(data, options, message):
    with pytest.raises(ValueError, match=message):
        cc.spillover_network(data, **options)


def test_the_summary_of_no_link_is_as_wide_as_its_table(returns):
    lines = cc.spillover_network(returns, fdr=1e-6).summary().as_text().splitlines()
    assert len(lines[1]) == len(lines[lines.index("The pairs nearest to a link") + 1])
    assert "No link was found at this rate." in lines
