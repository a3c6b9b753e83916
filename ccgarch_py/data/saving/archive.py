"""Plain values and arrays in one ZIP file: `manifest.json`, and an NPY file for each array.

Nothing is pickled, so reading a file runs no code.
"""

from __future__ import annotations

import errno
import io
import json
import os
import secrets
import stat
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ccgarch_py.data.limits import check_memory

_MANIFEST, _FORMAT, _ARRAY = "manifest.json", "ccgarch_py fit", "$array"


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` only once it is whole."""
    given = _as_path(path)
    if given.exists() and not given.is_file():  # a device or a pipe must stay what it is
        whole = io.BytesIO()  # a ZIP's writer seeks, which a device may only pretend to do
        yield whole
        given.write_bytes(whole.getvalue())
        return
    require_writable(path)
    target = given.resolve()
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise type(error)(error.errno, error.strerror or str(error), os.fspath(path)) from None
    finally:
        if draft.exists():
            draft.unlink()


def require_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a read-only file, which renaming another over it would replace all the same."""
    target = Path(os.path.realpath(_as_path(path)))
    # The superuser has access to everything, so the file's own mode is asked as well.
    anyone = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
    if target.is_file() and not (target.stat().st_mode & anyone and os.access(target, os.W_OK)):
        raise PermissionError(errno.EACCES, "the file is read-only", os.fspath(path))
    if target.parent.is_dir() and not os.access(target.parent, os.W_OK):
        raise PermissionError(errno.EACCES, "its folder is read-only", os.fspath(path))


def write_archive(path: str | os.PathLike[str], version: int, tree: dict[str, Any]) -> None:
    """Write dicts, lists, text, numbers and arrays."""
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:

        def put_aside(value: object) -> object:
            if isinstance(value, np.generic):
                return value.item()
            name = f"{len(archive.namelist())}.npy"
            with archive.open(name, "w", force_zip64=True) as member:
                np.save(member, np.asarray(value), allow_pickle=False)
            return {_ARRAY: name}

        manifest = {"format": _FORMAT, "version": version, "content": tree}
        archive.writestr(_MANIFEST, json.dumps(manifest, default=put_aside, indent=1))


def read_archive(path: str | os.PathLike[str], newest: int) -> tuple[int, dict[str, Any]]:
    """Read a file of any version up to `newest`. Gives its version and its content."""
    with _as_path(path).open("rb") as file:
        with reported_as_damage(path):
            archive = zipfile.ZipFile(file)
            size = sum(member.file_size for member in archive.infolist())
        check_memory(size / 8, f"loading {path}", "it is no fit that this library wrote")
        with reported_as_damage(path):
            text = archive.read(_MANIFEST)
            manifest = json.loads(text)
            if manifest["format"] != _FORMAT:
                raise ValueError(f"its format is {manifest['format']!r}")
            too_new = manifest["version"] > newest
        if too_new:
            raise ValueError(
                f"{path} has format version {manifest['version']}, and this ccgarch_py reads up to "
                f"{newest}: upgrade it"
            )

        def fetch(node: dict[str, Any]) -> Any:
            if _ARRAY not in node:
                return node
            return np.load(io.BytesIO(archive.read(node[_ARRAY])), allow_pickle=False)

        with reported_as_damage(path):
            return manifest["version"], dict(json.loads(text, object_hook=fetch)["content"])


@contextmanager
def reported_as_damage(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put any failure down to the file. Broken bytes raise a dozen kinds of exception."""
    try:
        yield
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
        raise ValueError(f"{path} is damaged, or is not a saved fit ({reason:.200})") from None


def _as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must name a file, got {path!r:.60}")
    return Path(path).expanduser()
