"""Workbooks, as rows of cells."""

from __future__ import annotations

import functools
import io
import itertools

from ccgarch_py.data.limits import check_memory
from ccgarch_py.reading.cells import Cells, from_values
from ccgarch_py.reading.content import ZIP
from ccgarch_py.reading.formats.extras import optional
from ccgarch_py.reading.formats.sheets import FEWEST_ROWS, chosen_sheets
from ccgarch_py.reading.numbers import is_number
from ccgarch_py.reading.options import Source

WORKBOOKS = (ZIP, b"\xd0\xcf\x11\xe0")


def read_workbook(content: bytes, source: Source) -> dict[str, Cells]:
    """Read the chosen sheets of an xlsx, xls or ods workbook."""
    calamine = optional("python_calamine", "a workbook")

    @functools.cache
    def cells(name: str) -> Cells:
        sheet = book.get_sheet_by_name(name)
        check_memory(16 * sheet.total_height * sheet.total_width, "this sheet", "save it as CSV")
        return from_values(sheet.to_python(skip_empty_area=False))

    def rows_of_numbers(name: str) -> int:
        sheet = cells(name)
        rows = (k for k in range(len(sheet)) if any(map(is_number, sheet[k])))
        return len(list(itertools.islice(rows, FEWEST_ROWS)))

    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = chosen_sheets(book.sheet_names, rows_of_numbers, "sheet", source)
        return {name: cells(name) for name in names}
    except calamine.CalamineError as error:
        raise ValueError(f"it is not a readable workbook ({error})") from None
