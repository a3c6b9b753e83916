"""Sphinx's settings. From the checkout: sphinx-build -W -c docs . build/manual.

The pages are plain Markdown without directives, so that they read well as files. The site's table
of contents and its reference come from their tables.
"""

import inspect
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from pydoc import locate

from sphinx.application import Sphinx

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))

project = "ccgarch_py"
root_doc = "README"
include_patterns = [
    "README.md",
    "CONTRIBUTING.md",
    "docs/*.md",
    "docs/reference/*.rst",
    "vignettes/*.md",
]
exclude_patterns = [".*", "build"]
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes_action = "D"  # dashes only: quotes are Python's, and primes are transposes
highlight_language = "text"

default_role = "py:obj"
add_module_names = False
autodoc_typehints = "none"
autodoc_preserve_defaults = True
autodoc_class_signature = "separated"
napoleon_use_param = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "ccgarch_py"
html_show_copyright = False
html_extra_path = ["index.html"]

ENTRY = re.compile(r"^\| `([\w.]+)` \|", re.MULTILINE)
PAGE = re.compile(r"^\| \[[^]]+\]\(([\w/-]+)\.md\) \|", re.MULTILINE)
REFERENCE = ROOT / "docs" / "reference"


def directive(name: str, names: list[str]) -> str:
    """Ask autodoc for a function, or for a class without what it inherits from a listed one."""
    path = f"ccgarch_py.{name}"
    found = locate(path)
    if not inspect.isclass(found):
        return f".. autofunction:: {path}\n"
    bases = [x.__name__ for x in found.__mro__[1:]]
    listed = next((x for x in bases if x in names), None)
    hidden = ", ".join(["__init__", "__new__", *(x for x in dir(Mapping) if x[0] != "_")])
    text = f".. autoclass:: {path}\n   :members:\n   :exclude-members: {hidden}\n"
    if listed:
        return f"{text}\n   It also has the members of :class:`.{listed}`.\n"
    return f"{text}   :inherited-members: tuple\n"


def write_reference(app: Sphinx) -> None:
    """Write a page of autodoc directives for each name in the tables of api.md."""
    names = ENTRY.findall((ROOT / "docs" / "api.md").read_text(encoding="utf-8"))
    REFERENCE.mkdir(exist_ok=True)
    for old in REFERENCE.glob("*.rst"):
        old.unlink()
    for name in names:
        text = "\n".join([name, "=" * len(name), "", directive(name, names)])
        (REFERENCE / f"{file_name(name)}.rst").write_text(text, encoding="utf-8")


def file_name(name: str) -> str:
    """Keep `Connectedness` and `connectedness` apart where file names have no case."""
    return f"{name}-class" if name[0].isupper() else name


def add_contents(app: Sphinx, page: str, source: list[str]) -> None:
    """Put the pages that a table lists into the site's contents, and link the reference's names."""
    if page == "docs/api":
        below = [f"reference/{file_name(x)}" for x in ENTRY.findall(source[0])]
        source[0] = ENTRY.sub(
            lambda x: f"| [`{x[1]}`](reference/{file_name(x[1])}.rst) |", source[0]
        )
    elif page.endswith("README"):
        below = PAGE.findall(source[0])
    else:
        return
    source[0] += "\n".join(["", "```{toctree}", ":hidden:", *below, "```", ""])


def setup(app: Sphinx) -> None:
    """Connect the two steps above."""
    app.connect("builder-inited", write_reference)
    app.connect("source-read", add_contents)
