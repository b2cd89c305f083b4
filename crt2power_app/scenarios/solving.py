"""Solves a scenario file, a block of rows at a time."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crt2power_core.batch import RESULT_COLUMNS, Evaluation, evaluate_columns
from crt2power_core.text import is_blank
from crt2power_core.trial import BASIC_INPUTS, UNKNOWNS

from ..sheets import CALCULATE_IT, UNSAVED_FORMULA, Value
from .columns import Column
from .further_columns import NOT_IN_FILE
from .mangled import mangled_message, ratio_caution, ratio_from_time
from .reader import Block, ScenarioFile

# Only what a spreadsheet shows just as it was typed: not 007, 1.10, 1e3 or a long identifier.
_SHOWN_AS_TYPED = re.compile(r"(?!-0$|-?0\.0000|.{12})-?(0|[1-9][0-9]*)(\.[0-9]*[1-9])?")


class SolvedRow(NamedTuple):
    number: int  # in the file
    cells: list[Value]  # under `result_header`; NaN or "" is blank
    problems: list[str]  # each names its column; a row with any is not solved


def result_header(table: ScenarioFile) -> list[str]:
    return [*(column.header for column in table.columns), *RESULT_COLUMNS]


def solve_blocks(table: ScenarioFile) -> Iterator[list[SolvedRow]]:
    for block in table.blocks():
        yield _solve_block(table, block)


def _solve_block(table: ScenarioFile, block: Block) -> list[SolvedRow]:
    padded = [cells + [""] * (table.width - len(cells)) for _, cells in block]
    given: dict[Column, list[Value]] = {
        c: [""] * len(block) if c.position == NOT_IN_FILE else [row[c.position] for row in padded]
        for c in table.columns
    }
    by_name = {c.name: cells for c, cells in given.items() if c.name}
    _apply_settings(table.settings, by_name)
    if "r" in by_name:
        by_name["r"][:] = map(ratio_from_time, by_name["r"])
    slipped = [_may_have_slipped(table, cells) for _, cells in block]
    inputs = {name: np.array(cells, dtype=object) for name, cells in by_name.items()}
    done = evaluate_columns(inputs, len(block), table.mark)
    for row, r in enumerate(done.numbers["r"].tolist() if "r" in inputs else ()):
        if done.solved_for[row] and row not in done.texts["r"] and not math.isnan(r):
            done.note[row] += ratio_caution(r)
    problems = _problems(done, by_name)
    columns = [_written(c.name, cells, done, table.is_text) for c, cells in given.items()]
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


def _problems(done: Evaluation, inputs: dict[str, list[Value]]) -> list[list[str]]:
    """By row. Where the spreadsheet is to blame, the message says so, in the note too."""
    problems: list[list[str]] = [[] for _ in done.note]
    for row, name, message in done.refusals:
        cell = inputs[name][row] if name in inputs else ""
        better = mangled_message(name, cell)
        if cell == UNSAVED_FORMULA:
            better = f"{name} is a formula that was never calculated. {CALCULATE_IT}"
        done.note[row] = done.note[row].replace(message, better or message)
        problems[row].append(f"column {name}: {better or message}")
    return problems


def _written(name: str, cells: list[Value], done: Evaluation, is_text: bool) -> list[Value]:
    """An input as what it was taken for; anything else as it was typed."""
    if name in BASIC_INPUTS:
        cells = list(map(_as_read, cells, done.numbers[name].tolist()))
    else:
        cells = list(map(_as_typed, cells) if is_text else cells)
        for row, number in enumerate(done.numbers[name].tolist() if name in done.numbers else ()):
            cells[row] = cells[row] if math.isnan(number) else number
    for row, text in done.texts.get(name, {}).items():
        cells[row] = text
    return cells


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
