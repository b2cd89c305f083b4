"""Reads a file with a row per person into a table."""

import io
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import IO

import numpy as np
import pandas as pd

from crt2power_core.pilot import yes_or_no
from crt2power_core.text import one_line, quoted

from ..limits import PILOT_CELLS, UPLOAD_BYTES
from ..sheets import (
    Dataset,
    Row,
    Sheet,
    SheetError,
    Value,
    has_row_names,
    holds_anything,
    open_sheets,
    read_dataset,
    unpacked_size,
)
from .header import NAMES_ALL_WANTED, header_place, header_score, matching

_BLOCK_ROWS = 2000
_TOO_LARGE = (
    "The file is too large to upload. Keep only the columns needed, or run it on your own "
    "computer with the command crt2power estimate."
)


class PilotError(Exception):
    """The file or the chosen columns give no estimates. The message tells the user why."""


@dataclass(frozen=True, eq=False)
class PilotFile:
    name: str
    table: pd.DataFrame = field(repr=False)  # people's data; indexed by row number in the file
    notices: list[str] = field(repr=False)

    @property
    def columns(self) -> list[str]:
        return self.table.columns.tolist()

    @property
    def rows(self) -> int:
        return len(self.table)


def load_upload(content: bytes, name: str) -> PilotFile:
    """Every column of an uploaded file, within the server's limits; or a PilotError."""
    if max(len(content), unpacked_size(io.BytesIO(content))) > UPLOAD_BYTES:
        raise PilotError(_TOO_LARGE)
    return load(io.BytesIO(content), name, most_cells=PILOT_CELLS)


def load(
    file: IO[bytes], name: str, wanted: Sequence[str] = (), most_cells: int | None = None
) -> PilotFile:
    """With `wanted`, only those columns are held, and under those names."""
    notices: list[str] = []

    def choose(names: list[str]) -> list[str]:
        return list(dict.fromkeys(matching(column, names) for column in wanted)) or names

    try:
        if dataset := read_dataset(file, choose, most_cells):
            table = _from_dataset(dataset, notices)
        else:
            table = _from_sheet(_chosen_sheet(file, wanted, notices), wanted, most_cells, notices)
        if wanted:
            names = table.columns.tolist()
            table = pd.DataFrame({w: table[matching(w, names)] for w in wanted}, copy=False)
    except SheetError as error:
        raise PilotError(str(error)) from None
    if most_cells and table.size > most_cells:
        raise PilotError(_TOO_LARGE)
    if table.empty:
        raise PilotError("The file has a header but no rows under it.")
    return PilotFile(one_line(name)[:80], table, notices)


def _from_dataset(dataset: Dataset, notices: list[str]) -> pd.DataFrame:
    table = dataset.table.set_axis(range(1, len(dataset.table) + 1))
    for name in table.columns.intersection(list(dataset.value_labels)):
        # Yes is often coded 1 and no 2, which as numbers would turn the outcome round.
        answers = {code: yes_or_no(text) for code, text in dataset.value_labels[name].items()}
        answers = {code: answer for code, answer in answers.items() if answer is not None}
        if answers and table[name].dropna().isin(list(answers)).all():
            table[name] = table[name].map({c: "yes" if a else "no" for c, a in answers.items()})
            notices.append(f"{quoted(name)} was read by its labels, yes and no.")
    return table


def _chosen_sheet(file: IO[bytes], wanted: Sequence[str], notices: list[str]) -> Sheet:
    score = partial(header_score, wanted=wanted)
    scored = [(score(sheet.top()), sheet) for sheet in open_sheets(file, score, notices)]
    tables = [sheet for points, sheet in scored if points >= NAMES_ALL_WANTED] or [
        sheet for points, sheet in scored if points
    ]
    if not tables:
        raise SheetError(
            "No header row was found. One row must name the columns: at least the cluster and "
            "the two outcomes."
        )
    sheet = tables[0]
    if len(tables) > 1:
        notices.append(f"Several sheets hold tables; only {quoted(sheet.name)} was read.")
    if sheet.is_hidden or sheet.hidden_rows:
        notices.append("Hidden or filtered rows were read like the others.")
    return sheet


def _from_sheet(
    sheet: Sheet, wanted: Sequence[str], most_cells: int | None, notices: list[str]
) -> pd.DataFrame:
    top = sheet.top()
    place = header_place(top, wanted)
    header = sheet.header(top[place])
    if top[place + 1 :] and has_row_names(header, top[place + 1 :], sheet.delimiter):
        header = ["", *header]
    while not header[-1]:
        header.pop()
    if place:
        notices.append(f"Row {top[place][0]} was taken as the header; what is above was not used.")
    if wanted:
        names = {header.index(name): name for name in (matching(w, header) for w in wanted)}
    else:
        names = {
            i: name if header.count(name) == 1 else f"{name} (column {i + 1})"
            for i, name in enumerate(header)
            if name
        }

    rows, numbers = islice(sheet.rows(), place + 1, None), array("q")
    columns: dict[int, list[Value]] = {i: [] for i in names}
    while block := list(islice(rows, _BLOCK_ROWS)):
        for row in block:
            if len(row[1]) != len(header):
                _fit_to_header(row, len(header), sheet.delimiter)
        numbers.extend(number for number, _ in block)
        if most_cells and len(numbers) * len(names) > most_cells:
            raise SheetError(_TOO_LARGE)
        for i, column in columns.items():
            shared: dict[Value, Value] = {}  # equal cells are held once
            column += [shared.setdefault(cells[i], cells[i]) for _, cells in block]
    table = {names[i]: np.array(columns.pop(i), dtype=object) for i in names}
    return pd.DataFrame(table, index=np.array(numbers), dtype=object, copy=False)


def _fit_to_header(row: Row, width: int, delimiter: str) -> None:
    number, cells = row
    if delimiter == " " or (delimiter and holds_anything(cells[width:])):
        advice = "write NA for a blank" if delimiter == " " else "look for an unquoted comma"
        raise SheetError(
            f"Row {number} has {len(cells)} cells, and the header {width}, so its values may be "
            f"in the wrong columns: {advice}."
        )
    cells += [""] * (width - len(cells))
