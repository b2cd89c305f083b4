"""Solves a scenario file, a block of rows at a time."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crt2power_core.batch import RESULT_COLUMNS, evaluate_columns
from crt2power_core.text import is_blank

from .reader import Block, ScenarioFile
from .sources import Value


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
    given = {c: [cells[c.position] for cells in padded] for c in table.columns}
    slipped = [_may_have_slipped(table, cells) for _, cells in block]
    inputs = {c.name: np.array(cells, dtype=object) for c, cells in given.items() if c.is_input}
    done = evaluate_columns(inputs, len(block), table.mark)

    problems: list[list[str]] = [[] for _ in block]
    for refusal in done.refusals:
        problems[refusal.row].append(f"column {refusal.name}: {refusal.message}")
    columns = [
        list(map(_as_read, cells, done.numbers[c.name].tolist())) if c.is_input else cells
        for c, cells in given.items()
    ]
    rows = []
    for i, ((number, typed), cells) in enumerate(
        zip(block, zip(*columns, strict=True), strict=True)
    ):
        solved_for, answers, note = done.solved_for[i], done.answers[i].tolist(), done.note[i]
        if slipped[i]:
            note = (
                f"The row has {len(typed)} cells, and the header only {table.width}. Look for a "
                "decimal comma, or a comma in a label, that needs quotation marks."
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


def _may_have_slipped(table: ScenarioFile, cells: list[Value]) -> bool:
    """A stray delimiter pushes the cells after it sideways, so such a row is not solved.

    The surplus cell is itself empty if the last column was meant to be blank.
    """
    is_long = table.is_text and len(cells) > table.usual_cells
    return any(str(cell).strip() for cell in cells[table.width - is_long :])


def _as_read(cell: Value, number: float) -> Value:
    """An input as the number it was taken for; what could not be read stays as typed."""
    if math.isnan(number):
        return "" if isinstance(cell, str) and is_blank(cell) else cell
    return number
