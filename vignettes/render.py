"""Run lessons, by default all, and write each one's page, figures and notebook beside it."""

import os
import sys
from pathlib import Path

import jupytext
import nbformat
from nbconvert import MarkdownExporter
from nbconvert.preprocessors import ExecutePreprocessor

FOLDER = Path(__file__).parent
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def write_notebook(source: Path) -> nbformat.NotebookNode:
    """Write a lesson as a notebook without outputs, which changes only when its source does."""
    notebook = jupytext.read(source)
    notebook.metadata = nbformat.from_dict({"kernelspec": KERNEL})
    for number, cell in enumerate(notebook.cells):
        cell.id, cell.metadata = f"cell-{number}", nbformat.NotebookNode()
    nbformat.write(notebook, source.with_suffix(".ipynb"))
    return notebook


def write_page(source: Path, notebook: nbformat.NotebookNode) -> None:
    """Run a lesson, and write its text, code and output as Markdown."""
    # The kernel inherits this variable, and with any other backend it hands over no figure.
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    ExecutePreprocessor(timeout=None, kernel_name=KERNEL["name"]).preprocess(notebook)
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        # A line of progress starts with a carriage return, and is no part of the page.
        cell.outputs = [x for x in cell.outputs if not x.get("text", "").startswith("\r")]
        for output in cell.outputs:
            if output.get("name") == "stderr":
                sys.exit(f"{source.name} gave a warning, so its page is unchanged:\n{output.text}")
    names = {"unique_key": source.stem, "output_files_dir": "figures"}
    text, resources = MarkdownExporter().from_notebook_node(notebook, names)
    for old in FOLDER.glob(f"figures/{source.stem}_*.png"):
        old.unlink()
    for name, picture in resources["outputs"].items():
        (FOLDER / name).write_bytes(picture)
    lines = [line.rstrip() for line in text.splitlines()]
    tight = [x for x, before in zip(lines, ["", *lines], strict=False) if x or before]
    source.with_suffix(".md").write_text("\n".join(tight).strip() + "\n", encoding="utf-8")


if __name__ == "__main__":
    for source in map(Path, sys.argv[1:] or sorted(set(FOLDER.glob("*.py")) - {Path(__file__)})):
        write_page(source, write_notebook(source))
