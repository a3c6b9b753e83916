"""The links that `spillovers="auto"` chooses."""

import numpy as np
import pandas as pd
import pytest
from support.networks import linked_returns, with_shared_volatility

import ccgarch_py as cc

pytestmark = pytest.mark.filterwarnings("ignore::ccgarch_py.CcgarchWarning")
MODEL = cc.Model("constant", margins={"variance": "gjr", "dist": "t"}, spillovers="auto")


def links_of(fit):
    return {label for label in fit.params.index if " from " in label}


@pytest.mark.parametrize(("n", "factor"), [(2, False), (3, False), (3, True), (8, True)])
def test_a_clear_link_is_found(n, factor):
    fit = MODEL.replace(common_factor=factor).fit(linked_returns(n, [("a", "b")]))
    assert links_of(fit) == {"b from a"}


def test_a_shared_volatility_gives_no_link():
    assert not links_of(MODEL.fit(with_shared_volatility(linked_returns(12, []))))


def test_a_link_that_has_faded_is_left_out():
    halves = linked_returns(3, [("a", "b")], size=0.15, seed=1), linked_returns(3, [], seed=2)
    returns = pd.concat([x / x.std() for x in halves], ignore_index=True)
    assert ("a", "b") in cc.spillover_network(returns, fdr=0.05).links.index
    assert not links_of(MODEL.fit(returns))


@pytest.mark.parametrize("nobs", [60, 150, 210])
def test_a_short_sample_is_fitted_without_links(nobs):
    returns = linked_returns(3, [], nobs)
    assert MODEL.fit(returns).loglik == MODEL.replace(spillovers=None).fit(returns).loglik


@pytest.mark.parametrize("n", [2, 3])
def test_links_never_repeat_the_market(n):
    returns = linked_returns(n, [(source, "a") for source in "bc"[: n - 1]], 8000, df=np.inf)
    assert len(links_of(MODEL.fit(returns))) == n - 1
    assert len(links_of(MODEL.replace(common_factor=True).fit(returns))) == n - 2
