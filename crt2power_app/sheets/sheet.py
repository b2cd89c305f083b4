"""What every format is turned into: sheets of numbered rows of text and numbers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from itertools import islice
from typing import NamedTuple, TypeAlias

from crt2power_core.text import exact

Value: TypeAlias = str | float
# A row's number as a spreadsheet would show it, and its cells.
Row: TypeAlias = tuple[int, list[Value]]
Rows: TypeAlias = Iterator[Row]
# How well a sheet's first rows look like the table that is wanted; 0 if not at all.
Score: TypeAlias = Callable[[list[Row]], float]

TOP_ROWS = 100  # a header must be among them
UNSAVED_FORMULA = "(a formula with no saved value)"
CALCULATE_IT = (
    "Open the workbook in a spreadsheet program, recalculate it (Ctrl+Shift+F9 in LibreOffice) "
    "and save it."
)
SAVE_AS = "Save it as CSV or as an Excel workbook (.xlsx)."
WIDEST_SHEET = 16_384


class SheetError(Exception):
    """A file cannot be read or written. The message is for the user, and says what to do."""


class Merge(NamedTuple):
    rows: range  # by number
    columns: range  # by position


@dataclass
class Sheet:
    """One sheet of a workbook, or the whole of a file that has no sheets."""

    stored_rows: Callable[[], Rows]
    name: str = ""
    delimiter: str = ""  # of a text file, in which every cell is text
    is_hidden: bool = False
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)  # and text boxes

    def rows(self) -> Rows:
        """The rows that hold anything, from the top. A merged value is in each cell it covers."""
        rows = (row for row in self.stored_rows() if holds_anything(row[1]))
        return _unmerged(rows, self.merges) if self.merges else rows

    def top(self) -> list[Row]:
        return list(islice(self.rows(), TOP_ROWS))

    def header(self, row: Row) -> list[str]:
        """A row's cells as names. A name merged across columns goes to the first of them."""
        number, cells = row
        covered = {i for rows, columns in self.merges if number in rows for i in columns[1:]}
        return ["" if i in covered else as_text(cell) for i, cell in enumerate(cells)]


def holds_anything(cells: Sequence[Value]) -> bool:
    for cell in cells:  # noqa: SIM110 (run on every row, and `any` is slower)
        if not isinstance(cell, str) or cell.strip():
            return True
    return False


def as_text(cell: Value) -> str:
    return cell.strip() if isinstance(cell, str) else exact(cell)


def as_value(stored: object) -> Value:
    """Dates and truth values become text, so that neither is taken for a number."""
    if stored is None:
        return ""
    if isinstance(stored, bool):
        return str(stored).upper()
    if isinstance(stored, int | float):
        return float(stored)
    if isinstance(stored, datetime) and stored.time() == time():
        return stored.date().isoformat()
    return str(stored)


def _unmerged(rows: Rows, merges: list[Merge]) -> Rows:
    waiting = sorted(merges, key=lambda merge: -merge.rows.start)
    covering: list[tuple[Merge, Value]] = []
    for number, cells in rows:
        covering = [(merge, value) for merge, value in covering if number in merge.rows]
        while waiting and waiting[-1].rows.start <= number:
            merge = waiting.pop()
            first = merge.columns.start
            if merge.rows.start == number and first < len(cells) and cells[first] != "":
                covering.append((merge, cells[first]))
        for (_, columns), value in covering:
            stop = min(columns.stop, WIDEST_SHEET)
            cells += [""] * (stop - len(cells))
            cells[columns.start : stop] = [value] * (stop - columns.start)
        yield number, cells
