"""Writes cells so that a spreadsheet shows text as text and numbers as numbers."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence

from crt2power_core.text import exact

BOM = b"\xef\xbb\xbf"
_FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")
_SIGNED_NUMBER = re.compile(r"\s*[+-]([0-9][0-9.,]*|[.,][0-9]+)([eE][+-]?[0-9]+)?\s*%?\s*")


def csv_rows(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8", errors="replace")


def csv_file(rows: Iterable[Sequence[object]]) -> bytes:
    """With a byte-order mark where it matters: without one, Excel garbles all but ASCII."""
    content = csv_rows(rows)
    return content if content.isascii() else BOM + content


def unguarded(text: str) -> str:
    """Undo the apostrophe that keeps text from being run as a formula."""
    return text[1:] if text[:1] == "'" and _looks_like_formula(text[1:]) else text


def _csv_cell(cell: object) -> object:
    if type(cell) is float and cell % 1 > 0:  # most cells; csv writes these exactly, and faster
        return cell
    if isinstance(cell, float):
        return "" if math.isnan(cell) else exact(cell)
    return f"'{cell}" if isinstance(cell, str) and _looks_like_formula(cell) else cell


def _looks_like_formula(text: str) -> bool:
    return bool(_FORMULA_START.match(text)) and not _SIGNED_NUMBER.fullmatch(text)
