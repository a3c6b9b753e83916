"""Every example in the docstrings, the README and the docs runs and prints what it shows."""

import inspect
import re

import numpy as np
import pytest
from support.pages import ROOT, cells, run_doctests, run_page

import ccgarch_py as cc
from ccgarch_py import compat

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
REFERENCE = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
PUBLIC = {name: getattr(cc, name) for name in cc.__all__}
PUBLIC |= {f"datasets.{name}": getattr(cc.datasets, name) for name in cc.datasets.__all__}
PUBLIC |= {f"compat.{name}": getattr(compat, name) for name in compat.__all__}
FUNCTIONS = {name: x for name, x in PUBLIC.items() if inspect.isfunction(x)}
METHODS = {
    method.__qualname__: method
    for owner in (cc.Fit, cc.BekkFit, cc.GarchFit, cc.FdarFit, cc.Connectedness, cc.Network)
    for name, method in inspect.getmembers(owner, inspect.isfunction)
    if ">>>" in (method.__doc__ or "") and name[0] != "_"
}


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", FUNCTIONS | METHODS)
def test_docstrings(name):
    names = {}
    run_doctests(REFERENCE, "the names that the examples assume", names)
    failed, attempted = run_doctests(inspect.getdoc((FUNCTIONS | METHODS)[name]), name, names)
    assert attempted > 0
    assert failed == 0


@pytest.mark.parametrize(
    "name", [x for x in FUNCTIONS | METHODS if re.search("_estimation|_test|_network", x)]
)
def test_estimators_and_tests_describe_every_argument_and_the_result(name):
    function = (FUNCTIONS | METHODS)[name]
    arguments = re.search(
        r"^Parameters\n-+\n(.*)^Returns\n-+\n", inspect.getdoc(function), re.S | re.M
    )
    described = {
        x
        for line in re.findall(r"^\w[\w, ]*", arguments[1], re.M)
        for x in re.findall(r"\w+", line)
    }
    assert described == set(inspect.signature(function).parameters) - {"self"}


@pytest.mark.parametrize("page", PAGES[1:], ids=lambda page: page.name)
def test_pages(page):
    run_page(page)


def test_the_readme_and_its_calls():
    start = {"a": [0.05] * 4, "A": 0.075 * np.eye(4), "B": 0.845 * np.eye(4)}
    assert "fit" in run_page(ROOT / "README.md", "Call", compat=compat, **start)


def test_a_cell_that_is_wrong_fails_its_page(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(">>> x = 1\n\n| R | Python |\n| --- | --- |\n| `a` | `x`, `x + missing` |\n")
    with pytest.raises(NameError, match="missing"):
        run_page(page)


def test_the_reference_lists_every_public_name_once():
    tables = re.findall(r"(?:^\|.*\n)+", REFERENCE, re.M)
    listed = [name for table in tables for name in cells(table, "Name")]
    shared = {
        f"compat.{name}" for name in compat.__all__ if getattr(compat, name) is PUBLIC.get(name)
    }
    wanted = [x for x in PUBLIC if callable(PUBLIC[x]) and x not in shared and "Warning" not in x]
    assert sorted(listed) == sorted(wanted)


def test_every_warning_is_explained():
    page = (ROOT / "docs" / "input.md").read_text(encoding="utf-8")
    assert [x for x in PUBLIC if "Warning" in x and f"`{x}`" not in page] == []


@pytest.mark.parametrize(
    "page",
    [*PAGES, ROOT / "CONTRIBUTING.md", ROOT / "vignettes" / "README.md"],
    ids=lambda x: str(x.relative_to(ROOT)),
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)[)#]", page.read_text(encoding="utf-8"))
    assert [x for x in targets if not (page.parent / x).exists()] == []


@pytest.mark.parametrize("name", FUNCTIONS | METHODS)
def test_signatures_read_as_written(name):
    assert "numpy._typing" not in str(inspect.signature((FUNCTIONS | METHODS)[name]))
