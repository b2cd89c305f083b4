"""Reads an Excel workbook (.xlsx), a row at a time."""

import re
import warnings
from functools import cache, partial
from pathlib import PurePosixPath
from typing import IO, Any
from zipfile import ZipFile

import openpyxl
from defusedxml.ElementTree import fromstring
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.utils.cell import range_boundaries

from .sheet import UNSAVED_FORMULA, Merge, Rows, Sheet, Value, as_value

_LAYOUT_TAG = re.compile(rb"<(?:\w+:)?(mergeCell|(?:row|col)(?=[^>]*hidden=.[1t]))(\s[^>]*)>")
_ATTRIBUTE = re.compile(r"(\w+)=[\"']([^\"']*)")
_ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-F])_")


def xlsx_sheets(file: IO[bytes], archive: ZipFile, notices: list[str]) -> list[Sheet]:
    @cache
    def book(data_only: bool) -> Any:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            return openpyxl.load_workbook(file, read_only=True, data_only=data_only)

    # Read from the XML, since openpyxl reports this flag as set where it is absent.
    settings = b"".join(archive.read(n) for n in archive.namelist() if n.endswith("workbook.xml"))
    # A script cannot calculate: it stores 0 for a formula, and asks for this on opening.
    is_uncalculated = bool(re.search(rb"fullCalcOnLoad=.[1t]", settings))
    if re.search(rb"calcMode=.manual", settings):
        notices.append(
            "The workbook calculates only on request, so its formulas' values may be out of date."
        )

    def rows(title: str) -> Rows:
        saved = None  # formulas' results take a second reading, begun only if there is a formula
        for number, row in _all_rows(book(False)[title]):
            if not any(cell.data_type == "f" for cell in row):
                yield number, [_value(cell) for cell in row]
                continue
            saved = saved or _all_rows(book(True)[title])
            results = next(cells for n, cells in saved if n == number)
            cells = [
                _result(result, is_uncalculated) if cell.data_type == "f" else _value(cell)
                for cell, result in zip(row, results, strict=True)
            ]
            yield number, cells

    sheets = []
    for stored in book(False).worksheets:
        sheet = Sheet(partial(rows, stored.title), stored.title)
        sheet.is_hidden = stored.sheet_state != "visible"
        _read_layout(sheet, archive, stored._worksheet_path)
        sheet.comments = _comments(archive, stored._worksheet_path)
        sheets.append(sheet)
    return sheets


def _all_rows(sheet: Any) -> Any:
    sheet.reset_dimensions()  # some programs declare a smaller sheet than they write
    return enumerate(sheet.iter_rows(min_row=1, min_col=1), start=1)


def _value(cell: Any) -> Value:
    value = as_value(cell.value)
    if isinstance(value, str):  # openpyxl leaves a carriage return as _x000D_
        return _ESCAPED_CONTROL.sub(lambda match: chr(int(match[1], 16)), value)
    return value


def _result(cell: Any, is_uncalculated: bool) -> Value:
    is_unsaved = cell.value is None or (is_uncalculated and cell.value == 0)
    return UNSAVED_FORMULA if is_unsaved and cell.data_type == "n" else _value(cell)


def _read_layout(sheet: Sheet, archive: ZipFile, path: str) -> None:
    """Merged and hidden cells, which openpyxl gives only for a sheet held whole in memory."""
    with archive.open(path) as xml:
        rest = b""
        while piece := xml.read(1 << 20):
            tags, end, rest = (rest + piece).rpartition(b">")
            for tag, text in _LAYOUT_TAG.findall(tags + end):
                given = dict(_ATTRIBUTE.findall(text.decode()))
                if tag == b"col":
                    sheet.hidden_columns.append(range(int(given["min"]) - 1, int(given["max"])))
                elif tag == b"row" and "r" in given:
                    sheet.hidden_rows.append(range(int(given["r"]), int(given["r"]) + 1))
                elif tag == b"mergeCell":
                    left, top, right, bottom = range_boundaries(given["ref"])
                    if left and top and right and bottom:
                        sheet.merges.append(Merge(range(top, bottom + 1), range(left - 1, right)))


def _comments(archive: ZipFile, path: str) -> list[str]:
    names, links = archive.namelist(), get_rels_path(path)  # type: ignore[no-untyped-call]
    parts = [
        link.target
        for link in (get_dependents(archive, links) if links in names else ())
        if PurePosixPath(link.Type).name in ("comments", "drawing") and link.target in names
    ]
    return [
        " ".join(text.text or "" for text in element.iterfind(".//{*}t"))
        for part in parts
        for pattern in (".//{*}comment", ".//{*}txBody")
        for element in fromstring(archive.read(part)).iterfind(pattern)
    ]
