"""Reads a scenario file: one pass to learn its shape, then its rows a block at a time."""

import pickle
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import IO

from crt2power_core import DesignError
from crt2power_core.batch import match_header
from crt2power_core.text import could_be_thousands, decimal_mark, parse_number

from ..hosting.worker import JobFailed
from ..limits import USE_THE_COMMAND
from .columns import (
    HEADER_WITHIN_ROWS,
    LOOKS_LIKE_A_HEADER,
    REQUIRED,
    Column,
    header_text,
    inputs_named,
    read_columns,
)
from .sources import Rows, Value, is_workbook, text_rows, workbook_rows

BLOCK_ROWS = 500
_MOST_COLUMNS = 1000
_KEPT_IN_MEMORY = 32 * 2**20

Block = list[tuple[int, list[Value]]]


@dataclass
class ScenarioFile:
    spool: IO[bytes]
    is_text: bool
    columns: list[Column] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    width: int = 0
    usual_cells: int = 0  # the header's, or more if every row ends in a delimiter
    size: int = 0
    mark: str = ""  # the decimal mark, if the file's numbers agree on one

    def blocks(self) -> Iterator[Block]:
        self.spool.seek(0)
        for _ in range(0, self.size, BLOCK_ROWS):
            yield pickle.load(self.spool)


@contextmanager
def read_scenarios(
    file: IO[bytes], most_rows: int | None = None, most_bytes: int | None = None
) -> Iterator[ScenarioFile]:
    """Raises JobFailed, before any row is solved, if the file as a whole cannot be used."""
    with tempfile.SpooledTemporaryFile(_KEPT_IN_MEMORY) as spool:
        table = ScenarioFile(spool, is_text=not is_workbook(file))
        if table.is_text:
            rows = text_rows(file, table.notices)
        else:
            rows = workbook_rows(file, table.notices, most_bytes)
        _survey(table, _header(rows), (row for row in rows if _holds_anything(row[1])), most_rows)
        yield table


def _holds_anything(cells: list[Value]) -> bool:
    return any(not isinstance(cell, str) or cell.strip() for cell in cells)


def _header(rows: Rows) -> list[str]:
    for _, cells in islice(rows, HEADER_WITHIN_ROWS):
        if inputs_named(cells) >= LOOKS_LIKE_A_HEADER:
            return [header_text(cell) for cell in cells]
    raise JobFailed(
        f"No header row was found. One row must name the inputs ({', '.join(REQUIRED)}, and two "
        "of power, K and m), separated by commas, semicolons or tabs."
    )


def _survey(table: ScenarioFile, header: list[str], rows: Rows, most_rows: int | None) -> None:
    filled: set[int] = set()
    numeric: set[int] = set()
    marks: set[str] = set()
    either_way: dict[str, str] = {}
    inputs = {i for i, name in enumerate(header) if match_header(name).is_certain}
    fewest_cells = _MOST_COLUMNS
    while block := list(islice(rows, BLOCK_ROWS)):
        if not table.size and table.is_text and _has_unnamed_row_names(header, block):
            header, inputs = ["", *header], {i + 1 for i in inputs}
        table.size += len(block)
        if most_rows and table.size > most_rows:
            raise JobFailed(f"The file has more than {most_rows:,} rows. {USE_THE_COMMAND}")
        if max(len(header), *(len(cells) for _, cells in block)) > _MOST_COLUMNS:
            header, block = _trimmed(header, block)
        for i, cell in {pair for _, cells in block for pair in enumerate(cells) if pair[1] != ""}:
            filled.add(i)
            if i not in numeric and _is_number(cell):
                numeric.add(i)
            if i in inputs and isinstance(cell, str):
                marks.add(decimal_mark(cell))
                either_way[could_be_thousands(cell)] = cell
        fewest_cells = min(fewest_cells, *(len(cells) for _, cells in block))
        pickle.dump(block, table.spool)
    if not table.size:
        raise JobFailed("The file has a header but no designs under it.")

    if not table.is_text:  # a sheet's cells cannot slip sideways, so all of them are kept
        header += [""] * (max(filled) + 1 - len(header))
    table.usual_cells = max(len(header), fewest_cells)
    if fewest_cells > len(header):
        table.notices.append(
            "Every row has more cells than the header. That is harmless if the rows just end in a "
            "delimiter, but an unquoted comma, as in 0,05, can push numbers into the wrong "
            "columns. Check the inputs in the results."
        )
    while table.is_text and not header[-1]:
        header.pop()
    table.width = len(header)
    table.columns = read_columns(header, filled, numeric, table.notices)
    marks.discard("")
    table.mark = marks.pop() if len(marks) == 1 else ""
    if table.mark and (grouped := either_way.get("." if table.mark == "," else ",")):
        table.notices.append(
            f"The file uses decimal {'commas' if table.mark == ',' else 'points'}, so "
            f"{grouped.strip()} was read as thousands."
        )


def _has_unnamed_row_names(header: list[str], block: Block) -> bool:
    """R's write.table gives rows a name, 1, 2, 3, that has no cell in the header."""
    return all(
        len(cells) == len(header) + 1 and cells[0] == str(i) and cells[-1] != ""
        for i, (_, cells) in enumerate(block, start=1)
    )


def _trimmed(header: list[str], block: Block) -> tuple[list[str], Block]:
    if any(header[_MOST_COLUMNS:]) or any(_holds_anything(c[_MOST_COLUMNS:]) for _, c in block):
        raise JobFailed(f"The file has more than {_MOST_COLUMNS:,} columns. Remove some.")
    return header[:_MOST_COLUMNS], [(number, cells[:_MOST_COLUMNS]) for number, cells in block]


def _is_number(cell: Value) -> bool:
    try:
        if isinstance(cell, str):
            parse_number(cell, "", mark=".")
    except DesignError:
        return False
    return True
