"""Reads an old Excel workbook (.xls). With xlrd, since calamine reads #DIV/0! as a blank."""

import io
from functools import partial
from typing import IO, Any

import xlrd

from .sheet import Merge, Rows, Sheet, Value, as_value


def xls_sheets(file: IO[bytes]) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=file.read(), formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [
        Sheet(
            partial(_rows, sheet, book.datemode),
            sheet.name,
            is_hidden=bool(sheet.visibility),
            hidden_rows=[range(i + 1, i + 2) for i, row in sheet.rowinfo_map.items() if row.hidden],
            hidden_columns=[range(i, i + 1) for i, c in sheet.colinfo_map.items() if c.hidden],
            merges=[
                Merge(range(top + 1, bottom + 1), range(left, right))
                for top, bottom, left, right in sheet.merged_cells
            ],
            comments=[note.text for note in sheet.cell_note_map.values()],
        )
        for sheet in book.sheets()
    ]


def _rows(sheet: Any, date_mode: int) -> Rows:
    for i in range(sheet.nrows):
        yield i + 1, [_value(cell, date_mode) for cell in sheet.row(i)]


def _value(cell: Any, date_mode: int) -> Value:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_DATE:
        return as_value(xlrd.xldate_as_datetime(cell.value, date_mode))
    return as_value(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
