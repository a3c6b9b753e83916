"""Every vignette runs from top to bottom, and its page and its notebook show its present code."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "vignettes"
SOURCES = sorted(set(FOLDER.glob("*.py")) - {FOLDER / "render.py"})


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.stem)
def test_it_runs_without_a_warning(source, tmp_path):
    # An old matplotlib meets deprecations in pyparsing that are user warnings too.
    filters = "-W", "error::UserWarning", "-W", "ignore::DeprecationWarning"
    command = [sys.executable, *filters, source]
    environment = os.environ | {"REPLICATIONS": "4"}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert ("bundled DAX" in done.stdout) == (source.stem == "interactions")


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.stem)
def test_its_page_is_current(source):
    page = source.with_suffix(".md").read_text(encoding="utf-8")
    lines = source.read_text(encoding="utf-8").splitlines()
    assert [
        x for x in lines if not x.startswith("# %%") and x.removeprefix("#").strip() not in page
    ] == []
    figures = re.findall(r"\]\((figures/.+?)\)", page)
    assert len(figures) == sum(bool(re.match(r"figure(, \w+)? = ", x)) for x in lines) > 0
    assert all((FOLDER / name).exists() for name in figures)


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.stem)
def test_its_notebook_is_current_and_listed(source):
    def words(lines):
        return [text for x in lines if not x.startswith("# %%") and (text := x.strip("# \n"))]

    notebook = source.with_suffix(".ipynb")
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    script = source.read_text(encoding="utf-8").splitlines()
    assert words(line for cell in cells for line in cell["source"]) == words(script)
    assert f"({notebook.name})" in (FOLDER / "README.md").read_text(encoding="utf-8")
