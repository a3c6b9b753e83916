"""Every example in the docstrings, the README and the docs runs and prints what it shows."""

import doctest
import inspect
import re
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ccgarch_py as cc
from ccgarch_py import compat

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PUBLIC = {name: getattr(cc, name) for name in cc.__all__}
PUBLIC |= {f"datasets.{name}": getattr(cc.datasets, name) for name in cc.datasets.__all__}
PUBLIC |= {f"compat.{name}": getattr(compat, name) for name in compat.__all__}
FUNCTIONS = {name: x for name, x in PUBLIC.items() if inspect.isfunction(x)}
METHODS = {
    method.__qualname__: method
    for owner in (cc.Fit, cc.BekkFit, cc.Connectedness)
    for name, method in inspect.getmembers(owner, inspect.isfunction)
    if ">>>" in (method.__doc__ or "") and name[0] != "_"
}


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def docstring_names():
    a, A, B = np.array([0.1, 0.1]), 0.1 * np.eye(2), 0.8 * np.eye(2)
    R = np.array([[1, 0.5], [0.5, 1]])
    path = cc.dcc_sim(500, a, A, B, R, [0.05, 0.9], seed=1)
    returns = cc.log_returns(cc.datasets.eu_stock_markets())
    names = {"cc": cc, "np": np, "pd": pd, "returns": returns, "eps": path.eps, "z": path.std_z}
    return names | {"compat": compat, "a": a, "A": A, "B": B, "R": R}


def run(text, name, names):
    test = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    flags = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
    return doctest.DocTestRunner(optionflags=flags).run(test)


@pytest.mark.parametrize("name", FUNCTIONS | METHODS)
def test_docstrings(name):
    failed, attempted = run(inspect.getdoc((FUNCTIONS | METHODS)[name]), name, docstring_names())
    assert attempted > 0
    assert failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_pages(page):
    text = page.read_text(encoding="utf-8").replace("\n```", "\n\n```")
    assert run(text, page.name, {}).failed == 0


def test_the_api_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs" / "make_api.py"))
    assert made["PAGE"].read_text(encoding="utf-8") == made["page"]()
    assert all(f"### `{name}`" in made["page"]() for name in FUNCTIONS if "compat" not in name)


@pytest.mark.parametrize(
    "page", [*PAGES, ROOT / "vignettes" / "README.md"], ids=lambda x: str(x.relative_to(ROOT))
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)[)#]", page.read_text(encoding="utf-8"))
    assert [x for x in targets if not (page.parent / x).exists()] == []


@pytest.mark.parametrize("name", FUNCTIONS | METHODS)
def test_signatures_read_as_written(name):
    assert "numpy._typing" not in str(inspect.signature((FUNCTIONS | METHODS)[name]))
