"""The files that a command may write: none of its inputs, and none under a misleading ending."""

from __future__ import annotations

import os
import stat
import sys
from argparse import Namespace
from collections.abc import Hashable
from pathlib import Path
from typing import IO, Any

from ccgarch_py.cli.sample import BUNDLED, links_file
from ccgarch_py.data.saving.archive import require_writable
from ccgarch_py.plotting.canvas import new_figure

_FORMS = {
    ".csv": "csv",
    ".json": "json",
    ".html": "html",
    ".htm": "html",
    ".tex": "latex",
    ".latex": "latex",
}
_PICTURES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg")
_PLAIN_TEXT = (".txt", ".text", ".log")
_OF_FITS = (".ccgarch", ".zip", ".npz")  # a fit is a ZIP of NPY files
# An ending that is in none of these lists, such as .out, promises nothing.
_OF_OTHER_FORMATS = {
    "spreadsheets": "xls xlsx xlsm xlsb xlt xltx ods fods numbers gnumeric",
    "documents": "doc docx docm odt rtf pages ppt pptx odp epub ps dvi ipynb mht mhtml",
    "markup": "md markdown rmd qmd rst adoc org typ xml xhtml yaml yml toml",
    "other text": "tsv tab psv jsonl ndjson geojson sql py r js",
    "tables": "parquet pq parq feather arrow ipc orc avro h5 hdf hdf5 nc zarr dbf",
    "databases": "db sqlite sqlite3 duckdb mdb accdb",
    "programs' data": "rds rda rdata qs fst dta sav zsav por sas7bdat xpt mat wf1 gdt jld2",
    "Python's data": "npy pkl pickle joblib msgpack",
    "archives": "gz gzip bz2 xz lzma zst zstd lz4 br z 7z rar tar tgz tbz2 txz",
    "pictures": "gif bmp tif tiff webp avif heic ico emf wmf svgz pgf",
}
_TELLING = {
    *_FORMS,
    *_PICTURES,
    *_OF_FITS,
    *(f".{ending}" for kind in _OF_OTHER_FORMATS.values() for ending in kind.split()),
}


def check_outputs(arguments: Namespace) -> None:
    """Refuse, before any work, what must not be written, and let the ending of -o set the form."""
    _check_places(arguments)
    if arguments.output is not None:
        form = _form_of_report(arguments)
        arguments.json, arguments.csv = form == "json", form == "csv"
        arguments.markup = form if form in ("html", "latex") else None
    if arguments.save is not None:
        for ending in _endings(arguments.save):
            if ending in (*_TELLING, *_PLAIN_TEXT) and ending not in _OF_FITS:
                raise ValueError(
                    f"--save {arguments.save}: a saved fit is no {ending} file; end its name in "
                    ".ccgarch or .zip, and write the report with -o"
                )
    if arguments.plot is not None:
        ending = Path(arguments.plot).suffix.lower()
        if ending not in _PICTURES or set(_endings(arguments.plot)) & _TELLING != {ending}:
            raise ValueError(f"--plot must end in one of {', '.join(_PICTURES)}")
        new_figure(1, 1, (1, 1))  # fails at once without matplotlib


def _check_places(arguments: Namespace) -> None:
    taken = {_identity(name) for name in _inputs(arguments)}
    if not arguments.files or "-" in arguments.files:
        taken.add(_identity_of_stream(sys.stdin))
    taken.discard(None)
    if arguments.output is None and (printed := _identity_of_stream(sys.stdout)) is not None:
        if printed in taken:
            raise ValueError("standard output goes to a file that this command reads")
        taken.add(printed)
    if arguments.save is not None and arguments.save == arguments.load:
        updated = _identity(arguments.load)  # it keeps all that it held, and gains the later rows
    else:
        updated = None
    for option in "output", "plot", "save":
        if (name := getattr(arguments, option)) is None:
            continue
        path, identity = Path(os.path.realpath(os.path.expanduser(name))), _identity(name)
        if identity is None:
            continue
        if identity in taken and not (option == "save" and identity == updated):
            raise ValueError(f"--{option} {name} would replace a file that this command uses")
        if path.is_dir() or not path.parent.is_dir() or name.endswith(("/", os.sep)):
            raise ValueError(f"--{option} {name} must name a file in a folder that exists")
        require_writable(name)
        taken.add(identity)


def _inputs(arguments: Namespace) -> list[str]:
    files = [name for name in arguments.files if name != "-"] or [BUNDLED]
    return [
        str(x)
        for x in (*files, arguments.load, arguments.target, links_file(arguments))
        if x is not None
    ]


def _identity(name: str) -> Hashable:
    """Give what all the names and links of one file share. Devices and pipes have None."""
    path = os.path.expanduser(name)
    try:
        status = os.stat(path)
    except OSError:
        return os.path.normcase(os.path.realpath(path))
    return _identity_of_status(status)


def _identity_of_stream(stream: IO[Any]) -> Hashable:
    try:
        return _identity_of_status(os.fstat(stream.fileno()))
    except (OSError, ValueError, AttributeError):
        return None


def _identity_of_status(status: os.stat_result) -> Hashable:
    is_stored = stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode)
    return (status.st_dev, status.st_ino) if is_stored else None


def _form_of_report(arguments: Namespace) -> str | None:
    """Give the form that a flag or the ending asks for, or None for the command's usual one."""
    form = "json" if arguments.json else "csv" if arguments.csv else arguments.markup
    asker = f"--{form}"
    for ending in _endings(arguments.output):
        if ending not in _TELLING:
            continue
        if ending not in _FORMS:
            hint = ""
            if ending in _PICTURES:
                hint = ", and draw a picture with --plot"
            elif ending == ".ccgarch":
                hint = ", and keep a fit with --save"
            raise ValueError(
                f"--output {arguments.output}: a report cannot be written as {ending}; end its "
                f"name in .txt, .csv, .json, .html or .tex{hint}"
            )
        if form not in (None, _FORMS[ending]):
            fitting = next(x for x, own in _FORMS.items() if own == form)
            raise ValueError(
                f"--output {arguments.output}: the ending {ending} contradicts {asker}; end its "
                f"name in {fitting}"
            )
        form, asker = _FORMS[ending], ending
    return form


def _endings(name: str) -> list[str]:
    """Give a name's ending, and that of the file which is written if the name is a link."""
    path = Path(os.path.expanduser(name))
    names = [path.name]
    if not path.is_relative_to("/dev"):  # /dev/stdout leads wherever the shell has pointed it
        names.append(Path(os.path.realpath(path)).name)
    return ["." + x.rstrip(". ").rpartition(".")[2].lower() for x in names if "." in x]
