"""Runs the Python in a page of the manual: its doctests, and the cells of its tables."""

import doctest
import re
from pathlib import Path

from support.models import tolerating

ROOT = Path(__file__).parents[2]


def run_doctests(text, name, names):
    """Run the examples in `names`, which keeps what they define."""
    test = doctest.DocTestParser().get_doctest(text.replace("\n```", "\n\n```"), {}, name, name, 0)
    test.globs = names
    flags = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
    return doctest.DocTestRunner(optionflags=flags).run(test, clear_globs=False)


def cells(table, column):
    """Give the snippets under one heading of a table, if it has that heading."""
    heads, _, *rows = (line.strip("| ").split(" | ") for line in table.strip().splitlines())
    if column not in heads:
        return []
    return [x for row in rows for x in re.findall("`(.+?)`", row[heads.index(column)])]


def run_page(page, column="Python", **names):
    """Run a page from top to bottom, and give the names that it defined."""
    parts = re.split(r"((?:^\|.*\n)+)", page.read_text(encoding="utf-8"), flags=re.MULTILINE)
    for prose, table in zip(parts[::2], [*parts[1::2], None], strict=True):
        assert run_doctests(prose, page.name, names).failed == 0
        for snippet in cells(table, column) if table else ():
            # A bare keyword, such as dist="t", is an option of the univariate estimator.
            is_option = re.match(r"\w+=", snippet)
            with tolerating():
                exec(f"cc.garch_estimation(x, {snippet})" if is_option else snippet, names)
    return names
