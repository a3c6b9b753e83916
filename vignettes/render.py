"""Run vignettes, by default all, and write each one's Markdown and figures beside it."""

import sys
from pathlib import Path

import jupytext
from nbconvert import MarkdownExporter
from nbconvert.preprocessors import ExecutePreprocessor

FOLDER = Path(__file__).parent

if __name__ == "__main__":
    for source in map(Path, sys.argv[1:] or sorted(set(FOLDER.glob("*.py")) - {Path(__file__)})):
        notebook = jupytext.read(source)
        ExecutePreprocessor(timeout=None, kernel_name="python3").preprocess(notebook)
        for cell in notebook.cells:  # a slow fit's progress leaves only a blank line behind
            if cell.cell_type == "code":
                cell.outputs = [x for x in cell.outputs if not x.get("text", "").startswith("\r")]
        names = {"unique_key": source.stem, "output_files_dir": "figures"}
        text, resources = MarkdownExporter().from_notebook_node(notebook, names)
        for old in FOLDER.glob(f"figures/{source.stem}_*.png"):
            old.unlink()
        for name, picture in resources["outputs"].items():
            (FOLDER / name).write_bytes(picture)
        lines = [line.rstrip() for line in text.splitlines()]
        tight = [x for x, before in zip(lines, ["", *lines], strict=False) if x or before]
        source.with_suffix(".md").write_text("\n".join(tight).strip() + "\n", encoding="utf-8")
