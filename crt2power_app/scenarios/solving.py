"""Solves a scenario file, a block of rows at a time."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crt2power_core.batch import RESULT_COLUMNS, evaluate_columns
from crt2power_core.text import is_blank
from crt2power_core.trial import UNKNOWNS

from ..sheets import CALCULATE_IT, UNSAVED_FORMULA, Value
from .columns import NOT_IN_FILE, Column
from .reader import Block, ScenarioFile

# Only what a spreadsheet shows just as it was typed: not 007, 1.10, 1e3 or a long identifier.
_SHOWN_AS_TYPED = re.compile(r"(?!-0$|-?0\.0000|.{12})-?(0|[1-9][0-9]*)(\.[0-9]*[1-9])?")


class SolvedRow(NamedTuple):
    number: int  # in the file
    cells: list[Value]  # under `result_header`; NaN or "" is blank
    problems: list[str]  # each names its column; a row with any is not solved


def result_header(table: ScenarioFile) -> list[str]:
    return [*(column.name for column in table.columns), *RESULT_COLUMNS]


def solve_blocks(table: ScenarioFile) -> Iterator[list[SolvedRow]]:
    for block in table.blocks():
        yield _solve_block(table, block)


def _solve_block(table: ScenarioFile, block: Block) -> list[SolvedRow]:
    padded = [cells + [""] * (table.width - len(cells)) for _, cells in block]
    given: dict[Column, list[Value]] = {
        c: [""] * len(block) if c.position == NOT_IN_FILE else [row[c.position] for row in padded]
        for c in table.columns
    }
    _apply_settings(table.settings, {c.name: cells for c, cells in given.items() if c.is_input})
    slipped = [_may_have_slipped(table, cells) for _, cells in block]
    inputs = {c.name: np.array(cells, dtype=object) for c, cells in given.items() if c.is_input}
    done = evaluate_columns(inputs, len(block), table.mark)

    problems: list[list[str]] = [[] for _ in block]
    for refusal in done.refusals:
        message = refusal.message
        if refusal.name in inputs and inputs[refusal.name][refusal.row] == UNSAVED_FORMULA:
            message = f"{refusal.name} is a formula that was never calculated. {CALCULATE_IT}"
            done.note[refusal.row] = done.note[refusal.row].replace(refusal.message, message)
        problems[refusal.row].append(f"column {refusal.name}: {message}")
    columns = [
        list(map(_as_read, cells, done.numbers[c.name].tolist()))
        if c.is_input
        else list(map(_as_typed, cells) if table.is_text else cells)
        for c, cells in given.items()
    ]
    rows = []
    for i, ((number, typed), cells) in enumerate(
        zip(block, zip(*columns, strict=True), strict=True)
    ):
        solved_for, answers, note = done.solved_for[i], done.answers[i].tolist(), done.note[i]
        if slipped[i]:
            note = f"The row has {len(typed)} cells, and the header {table.width}. " + (
                "Where spaces part the cells, write NA for a blank and quote a label."
                if table.delimiter == " "
                else "Look for a decimal comma, or a comma in a label, that needs quotation marks."
            )
            problems[i], solved_for = [f"column {table.width + 1}: {note}"], None
            # Emptied, so that loading the results again cannot solve the slipped numbers.
            cells = tuple("" if c.is_input else typed[c.position] for c in table.columns)
            answers = [math.nan] * len(answers)
        elif table.is_text and len(typed) < table.width:
            absent = [c.name for c in table.columns if c.is_input and c.position >= len(typed)]
            note += f" The row ends early, so {', '.join(absent)} was read as blank." * bool(absent)
        note = f"Row {number}: {note}" if problems[i] else note.strip()
        rows.append(SolvedRow(number, [*cells, solved_for or "", *answers, note], problems[i]))
    return rows


def _apply_settings(settings: dict[str, Value], inputs: dict[str, list[Value]]) -> None:
    """A setting fills its input's blanks, but never the one blank that is to be solved for."""

    def is_open(name: str, row: int) -> bool:
        return name not in inputs or (isinstance(cell := inputs[name][row], str) and is_blank(cell))

    for name, value in settings.items():
        for row in range(len(inputs[name])):
            if is_open(name, row) and (
                name not in UNKNOWNS or sum(is_open(unknown, row) for unknown in UNKNOWNS) > 1
            ):
                inputs[name][row] = value


def _as_typed(cell: Value) -> Value:
    """A text file's cell as a number, if it will then be written exactly as it came."""
    return float(cell) if isinstance(cell, str) and _SHOWN_AS_TYPED.fullmatch(cell) else cell


def _may_have_slipped(table: ScenarioFile, cells: list[Value]) -> bool:
    """A stray delimiter pushes the cells after it sideways, so such a row is not solved.

    The surplus cell is itself empty if the last column was meant to be blank.
    """
    if table.delimiter == " ":
        return len(cells) != table.width
    is_long = table.is_text and len(cells) > table.usual_cells
    return any(str(cell).strip() for cell in cells[table.width - is_long :])


def _as_read(cell: Value, number: float) -> Value:
    """An input as the number it was taken for; what could not be read stays as typed."""
    if math.isnan(number):
        return "" if isinstance(cell, str) and is_blank(cell) else cell
    return number
