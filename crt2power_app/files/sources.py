"""Turns a CSV, TSV or XLSX file into rows of cells, whatever its encoding and delimiter."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from itertools import islice
from typing import IO, Any, TypeAlias

from ..hosting.worker import JobFailed
from ..limits import USE_THE_COMMAND
from ..spreadsheet import unguarded
from .columns import HEADER_WITHIN_ROWS, LOOKS_LIKE_A_HEADER, inputs_named

Value: TypeAlias = str | float
# Each row's number as a spreadsheet would show it, and its cells.
Rows: TypeAlias = Iterator[tuple[int, list[Value]]]

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SAVE_AS = "Save it as CSV or as an Excel workbook (.xlsx)."
_LONGEST_LINE = 1_000_000
_UNSAVED_FORMULA = "(a formula with no saved value)"


def is_workbook(file: IO[bytes]) -> bool:
    file.seek(0)
    start = file.read(4)
    if start == b"\xd0\xcf\x11\xe0":
        raise JobFailed(f"This is an old (.xls) or password-protected workbook. {_SAVE_AS}")
    return start == b"PK\x03\x04"


def unpacked_size(file: IO[bytes]) -> int:
    """Unzipping stops at the sizes that an archive declares, so they can be trusted."""
    try:
        with zipfile.ZipFile(file) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return file.seek(0, io.SEEK_END)


def text_rows(file: IO[bytes], notices: list[str]) -> Rows:
    encoding = _encoding(file, notices)
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, errors="replace", newline="")
    number = 0
    try:
        start = text.read(100_000)
        if "\0" in start:
            raise JobFailed(f"This is not a table of text. {_SAVE_AS}")
        delimiter = max(",;\t|", key=lambda candidate: _inputs_found(start, candidate))
        text.seek(0)
        for number, cells in enumerate(_reader(_lines(text), delimiter), start=1):
            if any("\n" in c and _holds_a_row(c, delimiter) for c in cells):
                raise JobFailed(f"Row {number} opens a quotation mark that it does not close.")
            yield number, [unguarded(cell) for cell in cells]
    except csv.Error:
        raise JobFailed(
            f"Row {number + 1} has a very long cell, or a quotation mark that is not closed."
        ) from None
    finally:
        if not file.closed:
            text.detach()


def workbook_rows(file: IO[bytes], notices: list[str], most_bytes: int | None) -> Rows:
    if most_bytes and unpacked_size(file) > most_bytes:
        raise JobFailed(
            f"The workbook is larger than {most_bytes // 2**20} MB once unpacked. Save it as CSV, "
            f"which is smaller. Or: {USE_THE_COMMAND.lower()}"
        )
    try:
        yield from _sheet_rows(file, notices)
    except Exception as error:  # openpyxl raises a dozen kinds on a damaged file
        raise JobFailed(f"This file is damaged, or is not an Excel workbook. {_SAVE_AS}") from error


def _encoding(file: IO[bytes], notices: list[str]) -> str:
    file.seek(0)
    start = file.read(4096)
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    decoder = codecs.getincrementaldecoder("utf-8")()
    file.seek(0)
    try:
        while block := file.read(1 << 20):
            decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        notices.append(
            "The file is not UTF-8, so its text was read as Western European (Windows-1252). "
            "If labels look wrong, save it as CSV UTF-8."
        )
        return "cp1252"
    return "utf-8"


def _lines(text: IO[str]) -> Iterator[str]:
    while line := text.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise csv.Error
        yield line


def _reader(lines: Iterator[str], delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _inputs_found(start: str, delimiter: str) -> int:
    lines = start.splitlines()[:HEADER_WITHIN_ROWS]
    return max((inputs_named(line.split(delimiter)) for line in lines), default=0)


def _holds_a_row(cell: str, delimiter: str) -> bool:
    number_then_delimiter = rf"[0-9]\s*{re.escape(delimiter)}"
    return len(re.findall(number_then_delimiter, cell)) >= 8


def _sheet_rows(file: IO[bytes], notices: list[str]) -> Rows:
    import openpyxl  # slow to import, and most files are text

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        book = openpyxl.load_workbook(file, read_only=True)
    sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    tables = [sheet for sheet in sheets if _has_header(sheet)]
    sheet = (tables or sheets)[0]
    if len(tables) > 1:
        notices.append(f"Several sheets hold designs; only the first, {sheet.title!r}, was read.")

    saved = None  # formulas' results take a second reading, begun only if there is a formula
    for number, row in enumerate(_all_rows(sheet), start=1):
        if any(cell.data_type == "f" for cell in row):
            if saved is None:
                values = openpyxl.load_workbook(file, read_only=True, data_only=True)
                saved = enumerate(_all_rows(values[sheet.title]), start=1)
            results = next(cells for n, cells in saved if n == number)
            yield number, [_value(r, c.data_type == "f") for c, r in zip(row, results, strict=True)]
        else:
            yield number, [_value(cell) for cell in row]


def _all_rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs declare a smaller sheet than they write
    return sheet.iter_rows(min_row=1, min_col=1)


def _has_header(sheet: Any) -> bool:
    top = islice(_all_rows(sheet), HEADER_WITHIN_ROWS)
    return any(inputs_named([_value(cell) for cell in row]) >= LOOKS_LIKE_A_HEADER for row in top)


def _value(cell: Any, is_formula: bool = False) -> Value:
    value = cell.value
    if value is None:
        return _UNSAVED_FORMULA if is_formula and cell.data_type == "n" else ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return str(value)
