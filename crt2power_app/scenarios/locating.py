"""Finds the table of designs in a file: its sheet, its header, and which way it runs."""

from collections import Counter
from itertools import dropwhile, islice, zip_longest
from typing import NamedTuple

from crt2power_core.batch import match_header
from crt2power_core.text import quoted
from crt2power_core.trial import BASIC_INPUTS

from ..sheets import Row, Rows, Sheet, SheetError, Value, as_text, holds_anything
from .columns import LOOKS_LIKE_A_HEADER, REQUIRED, inputs_named

MOST_COLUMNS = 1000
_NAMES_WITHIN_COLUMNS = 10


class Located(NamedTuple):
    sheet: Sheet
    above: list[Row]  # titles and settings
    header: list[str]
    rows: Rows
    is_turned: bool = False  # each design is a column, and `rows` are the sheet's columns
    ragged: tuple[tuple[int, str], ...] = ()  # positions that cannot be inputs, and why


def header_score(top: list[Row]) -> int:
    """The most inputs that one row names, or failing that one column; 0 if too few."""
    for lines in (top, _columns(top, _NAMES_WITHIN_COLUMNS)):
        most = max((inputs_named(cells) for _, cells in lines), default=0)
        if most >= LOOKS_LIKE_A_HEADER:
            return most
    return 0


def locate(sheets: list[Sheet], notices: list[str]) -> Located:
    tables = [sheet for sheet in sheets if header_score(sheet.top())]
    if not tables:
        raise SheetError(
            f"No header row was found. One row must name the inputs ({', '.join(REQUIRED)}, and "
            "two of power, K and m), separated by commas, semicolons or tabs."
        )
    # A list of settings can pass for designs in columns, so designs in rows come first.
    sheet = min(tables, key=lambda sheet: _header_place(sheet.top()) is None)
    if sheet.is_hidden:
        notices.append(f"The designs were read from a hidden sheet, {quoted(sheet.name)}.")
    top = sheet.top()
    if (place := _header_place(top)) is None:
        return _turned(sheet, notices)
    above, header = top[:place], sheet.header(top[place])
    if above and above[-1][0] == top[place][0] - 1:
        above[-1] = above[-1][0], _lower_names(above[-1][1], header, top[place + 1 :])
    return Located(sheet, above, header, islice(sheet.rows(), place + 1, None))


def _header_place(lines: list[Row]) -> int | None:
    places = (i for i, (_, cells) in enumerate(lines) if inputs_named(cells) >= LOOKS_LIKE_A_HEADER)
    return next(places, None)


def _lower_names(upper: list[Value], header: list[str], below: list[Row]) -> list[Value]:
    """In a header of two rows, moves an input's name down into a gap. Returns what is left."""
    left = upper.copy()
    for i, name in enumerate(map(as_text, upper[:MOST_COLUMNS])):
        heads_values = any(holds_anything(cells[i : i + 1]) for _, cells in below)
        if name and heads_values and match_header(name).name:
            header += [""] * (i + 1 - len(header))
            if header[i] in ("", name):
                header[i], left[i] = name, ""
    return left


def _columns(rows: list[Row], most: int | None = None) -> list[Row]:
    columns = zip_longest(*(cells[:most] for _, cells in rows), fillvalue="")
    return [(i, list(cells)) for i, cells in enumerate(columns, 1) if holds_anything(cells)]


def _turned(sheet: Sheet, notices: list[str]) -> Located:
    rows = list(islice(sheet.rows(), MOST_COLUMNS + 1))
    if len(rows) > MOST_COLUMNS:
        raise SheetError(f"With a design in each column, {MOST_COLUMNS:,} rows is the limit.")
    lines = _columns(rows, _NAMES_WITHIN_COLUMNS)
    number, names = lines[_header_place(lines) or 0]
    header = [as_text(name) for name in names]
    ragged = _ragged(rows, header) if sheet.delimiter else ()
    notices.append(
        "Each column was read as one design. The results have a row for each, and row numbers "
        "in messages count the file's columns."
    )
    designs = dropwhile(lambda column: column[0] <= number, _columns(rows))
    return Located(sheet, [], header, designs, is_turned=True, ragged=ragged)


def _ragged(rows: list[Row], names: list[str]) -> tuple[tuple[int, str], ...]:
    """The rows whose cells may have slipped sideways."""
    matches = map(match_header, names)
    basic = [r for r, m in zip(rows, matches, strict=True) if m[1] and m.name in BASIC_INPUTS]
    usual = Counter(len(cells) for _, cells in basic).most_common(1)[0][0]
    return tuple(
        (
            i,
            f"Row {row} has {len(cells)} cells and most have {usual}, so its values cannot be "
            "matched to designs. Give each design a cell, blank or not.",
        )
        for i, (row, cells) in enumerate(rows)
        if len(cells) < usual or holds_anything(cells[usual:])
    )
