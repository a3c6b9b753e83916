"""From a file to its bytes, whatever it is compressed with, and from bytes to text."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from typing import IO, Any

from ccgarch_py.reading.options import Source

MOST_BYTES = 256 * 2**20
_OPENERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
ZIP = b"PK\x03\x04"
_MARKS = {  # UTF-32's first, since it starts as UTF-16's does
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_content(file: IO[Any]) -> bytes | str:
    """Read a stream and undo its compression. A workbook stays as it is."""
    content = _limited(file)
    if isinstance(content, str):
        return content
    try:
        for magic, opener in _OPENERS.items():
            if content.startswith(magic):
                content = _limited(opener(io.BytesIO(content)))
                break
        return _unzipped(content) if content.startswith(ZIP) else content
    except (
        OSError,
        EOFError,
        RuntimeError,
        zlib.error,
        lzma.LZMAError,
        zipfile.BadZipFile,
    ) as error:
        raise ValueError(f"it is compressed, but cannot be unpacked ({error})") from None


def decode(content: bytes, source: Source) -> str:
    """Decode a text file, in the encoding that is given or evident, or else as Windows-1252."""
    known = source.options.encoding or _evident_encoding(content)
    try:
        text = content.decode(known or "utf-8")
    except LookupError:
        raise ValueError(f"encoding={known!r} is unknown") from None
    except UnicodeDecodeError as error:
        if known:
            raise ValueError(f"it is not valid {known} at byte {error.start}") from None
        text = content.decode("cp1252", errors="replace")
        if "\0" not in text:
            source.assumed(
                "it is not UTF-8, and was read as Windows-1252; if names look wrong, pass encoding="
            )
    text = text.rstrip("\0\x1a")
    if "\0" in text and "".join(text.replace("\0", "").split()).isprintable():
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(f"line {line} holds a NUL character, so it may be damaged: correct it")
    if "\0" in text:
        raise ValueError(
            "it is not text, a workbook, Parquet, or data of R or Stata: save it as CSV"
        )
    return text


def _evident_encoding(content: bytes) -> str | None:
    """Go by a byte-order mark, or by the zeros that UTF-16 puts beside each digit."""
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _limited(file: IO[Any]) -> Any:
    pieces = [file.read(0)]
    size = 0
    while piece := file.read(2**22):
        pieces.append(piece)
        size += len(piece)
        _check_size(size)
    return pieces[0].join(pieces)


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise ValueError(
            f"it holds more than the limit of {MOST_BYTES // 2**20} MiB, after decompression: read "
            "the part that you need with pandas"
        )


def _unzipped(content: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_size(sum(member.file_size for member in archive.infolist()))
        names = [
            x for x in archive.namelist() if not x.endswith("/") and not x.startswith("__MACOSX")
        ]
        if {"[Content_Types].xml", "mimetype"} & set(names):
            return content
        if "manifest.json" in names:
            raise ValueError("it is a saved fit, not data: open it with load")
        if len(names) != 1:
            raise ValueError(f"it is a ZIP archive of {len(names)} files: unpack the one to read")
        return archive.read(names[0])
