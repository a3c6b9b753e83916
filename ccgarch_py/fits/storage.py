"""Writing and reading the parts of a fit, from any version of the format."""

from __future__ import annotations

import os
from typing import Any

from ccgarch_py.data.saving.archive import read_archive, reported_as_damage, write_archive
from ccgarch_py.data.saving.migrations import from_version_1, from_version_2
from ccgarch_py.data.saving.stored import decode, encode

VERSION = 3


def write_fit(path: str | os.PathLike[str], kind: str, parts: tuple[object, ...]) -> None:
    """Write a fit's model, sample, outcome and details."""
    write_archive(path, VERSION, {"kind": kind, "parts": encode(parts)})


def read_fit(path: str | os.PathLike[str]) -> tuple[str, tuple[Any, ...]]:
    """Read the name of a fit's class, and its parts."""
    version, tree = read_archive(path, VERSION)
    with reported_as_damage(path):
        for migrate in (from_version_1, from_version_2)[version - 1 :]:
            tree = migrate(tree)
        return tree["kind"], decode(tree["parts"])
