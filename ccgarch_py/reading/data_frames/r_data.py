"""R's data files, as rows of cells."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ccgarch_py.reading.cells import Cells
from ccgarch_py.reading.data_frames.frames import frame_cells
from ccgarch_py.reading.data_frames.r_classes import CLASSES, UnknownZoneError, as_frame
from ccgarch_py.reading.dates.serial import UNIX_EPOCH
from ccgarch_py.reading.formats.extras import optional
from ccgarch_py.reading.formats.sheets import chosen_sheets
from ccgarch_py.reading.layout.headers import made_unique
from ccgarch_py.reading.options import Coding, Source

R_FILES = (b"X\n\0", b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"A\n2\n", b"A\n3\n")
_ADVICE = 'in R, save the table alone with saveRDS(x, "x.rds")'


def read_r_data(content: bytes, source: Source) -> dict[str, Cells]:
    """Read the chosen data frames, matrices, vectors, or time series."""
    tables = {
        name: as_frame(x)
        for name, x in _objects(content).items()
        if getattr(x, "ndim", 0) in (1, 2) and len(x) > 1 and name != ".Random.seed"
    }
    if not tables:
        raise ValueError(f"it holds no data frame, matrix or time series: {_ADVICE}")

    def rows_of_numbers(name: str) -> int:
        return len(tables[name].select_dtypes("number").dropna(how="all"))

    names = chosen_sheets(list(tables), rows_of_numbers, "object", source)
    return {name: frame_cells(tables[name], Coding(UNIX_EPOCH)) for name in names}


def _objects(content: bytes) -> dict[str, Any]:
    rdata = optional("rdata", "R data")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of the classes that it knows no better than we need
            extension = ".rda" if content.startswith(b"RD") else ".rds"
            parsed = rdata.parser.parse_data(content, extension=extension)
            _prepare(parsed.object)
            found = rdata.conversion.convert(
                parsed, {**rdata.conversion.DEFAULT_CLASS_MAP, **CLASSES}
            )
    except UnknownZoneError:
        raise
    except Exception as error:  # these raise many kinds, and say little
        raise ValueError(
            f"it is damaged, or holds something that cannot be read, such as a function: {_ADVICE}"
        ) from error
    if isinstance(found, Mapping):
        return {str(name): x for name, x in found.items()}
    return {"x": found}


def _prepare(node: Any) -> None:
    """Keep what the conversion would lose: repeated names, an xts's zone, the shape of text."""
    attributes = {_tag(cell): cell for cell in _pairs(node.attributes)}
    if node.info.type.name == "STR" and "dim" in attributes and "class" not in attributes:
        _give_class(node, attributes["dim"], b"matrix")
    if node.info.type.name == "LIST":
        for cell in _pairs(node):
            _prepare(cell.value[0])
    elif node.info.type.name == "VEC":
        for item in node.value:
            _prepare(item)
        if "names" in attributes:
            _number_repeats(attributes["names"].value[0].value)
    elif "index" in attributes:
        own = attributes["index"].value[0].attributes
        if "tzone" in map(_tag, _pairs(own)) and "class" not in map(_tag, _pairs(own)):
            *_, last = attributes.values()
            last.value = (last.value[0], own)  # the series takes on its index's attributes


def _give_class(node: Any, model: Any, name: bytes) -> None:
    """Put a class before the attributes of some text, in a copy of the cell of another one."""
    symbol = model.tag.referenced_object or model.tag
    tag = replace(symbol, value=replace(symbol.value, value=b"class"))
    names = replace(node, value=[replace(symbol.value, value=name)], attributes=None)
    node.attributes = replace(model, tag=tag, value=(names, node.attributes))
    node.info = replace(node.info, object=True)


def _pairs(cell: Any) -> Iterator[Any]:
    """Walk along one of R's linked lists, whose cells each hold a value and the next cell."""
    while cell is not None and cell.info.type.name == "LIST":
        yield cell
        cell = cell.value[1]


def _tag(cell: Any) -> str:
    symbol = cell.tag.referenced_object or cell.tag
    return str(symbol.value.value.decode("latin-1"))


def _number_repeats(strings: list[Any]) -> None:
    names = made_unique((x.value or b"").decode("latin-1") for x in strings)
    for string, name in zip(strings, names, strict=True):
        string.value = name.encode("latin-1")  # which leaves any encoding's bytes as they were
