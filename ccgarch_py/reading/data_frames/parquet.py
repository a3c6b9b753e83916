"""Parquet files, as rows of cells."""

from __future__ import annotations

import base64
import warnings
from typing import Any

from ccgarch_py.data.limits import check_memory
from ccgarch_py.reading.cells import Cells
from ccgarch_py.reading.data_frames.frames import frame_cells
from ccgarch_py.reading.dates.serial import UNIX_EPOCH
from ccgarch_py.reading.formats.extras import optional
from ccgarch_py.reading.options import Coding

PARQUET = b"PAR1"
_BYTES_PER_CELL = 100


def read_parquet(content: bytes) -> Cells:
    """Read a Parquet file, with the index that pandas may have stored in it."""
    arrow, parquet = optional("pyarrow", "Parquet"), optional("pyarrow.parquet", "Parquet")
    try:
        file = parquet.ParquetFile(arrow.BufferReader(content))
        size = _BYTES_PER_CELL * file.metadata.num_rows * file.metadata.num_columns
        check_memory(size, "this file", "read the part that you need with pandas")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)  # from pandas, about an old pyarrow
            frame = _with_zones(file, arrow).to_pandas()
    except (arrow.ArrowException, OSError) as error:
        raise ValueError(f"it is not a readable Parquet file ({error})") from None
    return frame_cells(frame, Coding(UNIX_EPOCH))


def _with_zones(file: Any, arrow: Any) -> Any:
    """Read the table, and give categorical times the zone that pyarrow stores and then forgets."""
    table = file.read()
    if not (stored := (file.metadata.metadata or {}).get(b"ARROW:schema")):
        return table
    for field in arrow.ipc.read_schema(arrow.py_buffer(base64.b64decode(stored))):
        k = table.schema.get_field_index(field.name)
        if k >= 0 and arrow.types.is_dictionary(field.type):
            kind = field.type.value_type
            if arrow.types.is_timestamp(kind):
                table = table.set_column(k, field.name, table[k].cast(kind))
    return table
