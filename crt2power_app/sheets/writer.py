"""Writes results as CSV or XLSX, in bounded memory."""

import math
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from .csv_text import BOM, csv_rows
from .sheet import Value

MOST_XLSX_ROWS = 1_048_575
LONGEST_XLSX_TEXT = 32_767
_CUT = " [cut here: a cell holds no more]"
_PIECE = 1 << 18

Blocks = Iterable[Sequence[Sequence[Value]]]


def csv_pieces(header: Sequence[str], blocks: Blocks) -> Iterator[bytes]:
    for block in chain([[header]], blocks):
        yield csv_rows(block)


def marked_csv_pieces(header: Sequence[str], blocks: Blocks) -> Iterator[bytes]:
    """As `csv_file`, with a byte-order mark only if it turns out to be needed."""
    with tempfile.SpooledTemporaryFile(16 * 2**20) as spool:
        is_ascii = True
        for piece in csv_pieces(header, blocks):
            is_ascii &= piece.isascii()
            spool.write(piece)
        spool.seek(0)
        yield b"" if is_ascii else BOM
        yield from iter(lambda: spool.read(_PIECE), b"")


def xlsx_pieces(
    header: Sequence[str], blocks: Blocks, scratch: str | None = None
) -> Iterator[bytes]:
    """`scratch` is where the sheet is put together."""
    import xlsxwriter  # only some runs need it

    with tempfile.TemporaryDirectory(dir=scratch) as folder, tempfile.TemporaryFile() as file:
        book = xlsxwriter.Workbook(
            file, {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        )
        sheet, bold = book.add_worksheet("Results"), book.add_format({"bold": True})
        sheet.freeze_panes(1, 0)
        for column, name in enumerate(header):
            sheet.set_column(column, column, min(max(len(name) + 2, 9), 30))
            _write_text(sheet, 0, column, name, bold)
        for row, cells in enumerate(chain.from_iterable(blocks), start=1):
            for column, cell in enumerate(cells):
                if isinstance(cell, float):
                    if math.isfinite(cell):
                        sheet.write_number(row, column, cell)
                elif cell:
                    _write_text(sheet, row, column, cell)
        book.close()
        file.seek(0)
        yield from iter(lambda: file.read(_PIECE), b"")


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> None:
    text = re.sub(r"\r\n?", "\n", text)  # a carriage return would be stored as _x000D_
    if len(text) > LONGEST_XLSX_TEXT:
        text = text[: LONGEST_XLSX_TEXT - len(_CUT)] + _CUT
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own rich-text markup.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *style)
    else:
        sheet.write_string(row, column, text, *style)
