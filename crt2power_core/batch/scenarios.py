"""Solves a table of designs, each row for its own unknown."""

import warnings
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..api.tables import index_of
from ..arrays import Bools, Floats, Texts
from ..errors import DesignError, DesignWarning
from ..inference.methods import ANALYSES
from ..solving.notes import reasons, remarks
from ..solving.solver import solve
from ..text.parsing import is_blank, parse_number
from ..trial.design import Design
from ..trial.parameters import PARAMETERS, UNKNOWNS, Parameter
from ..trial.validation import Refusal, as_number, check
from .headers import match_header

ANSWER_COLUMNS = [analysis.column for analysis in ANALYSES]
RESULT_COLUMNS = ["solved_for", *ANSWER_COLUMNS, "note"]
_ROWS_AT_ONCE = 8192  # keeps time and memory in proportion to the table


class Evaluation(NamedTuple):
    numbers: dict[str, Floats]  # each column given, as read: NaN where blank or unreadable
    solved_for: Texts  # None in a refused row
    answers: Floats
    note: Texts
    refusals: list[Refusal]


def evaluate(scenarios: pd.DataFrame) -> pd.DataFrame:
    """Solve each row for whichever of `power`, `K` and `m` is blank or absent.

    Returns a copy of the table with `solved_for`, a column `<test>_<Chi2 or F>` for each of the
    16 results (for K, the treatment arm's clusters), and `note`. A blank or absent input takes
    its default, if it has one. A bad row gets its reason in `note` and stops no other.
    Earlier results are replaced; a `note` column of your own becomes `note_original`.
    """
    if not isinstance(scenarios, pd.DataFrame):
        raise DesignError(f"scenarios must be a pandas DataFrame; got {type(scenarios).__name__}.")
    labels = scenarios.columns.tolist()
    for label in labels:
        if label in PARAMETERS and labels.count(label) > 1:
            raise DesignError(f"scenarios has more than one column named {label}.")
        if label not in PARAMETERS and label not in RESULT_COLUMNS:
            _warn_of_near_miss(str(label), labels)

    columns, size = _input_columns(scenarios, labels), len(scenarios)
    solved_for, note = np.empty((2, size, 1), dtype=object)
    answers = np.empty((size, len(ANALYSES)))
    for first in range(0, size, _ROWS_AT_ONCE):
        rows = slice(first, min(first + _ROWS_AT_ONCE, size))
        done = evaluate_columns({k: cells[rows] for k, cells in columns.items()}, rows.stop - first)
        solved_for[rows, 0], answers[rows], note[rows, 0] = done.solved_for, done.answers, done.note
    results = [
        pd.DataFrame(values, index=scenarios.index, columns=index_of(names), copy=False)
        for values, names in (
            (solved_for, ("solved_for",)),
            (answers, tuple(ANSWER_COLUMNS)),
            (note, ("note",)),
        )
    ]
    if any(label in RESULT_COLUMNS for label in labels):
        kept = kept_columns([str(label) for label in labels])
        names = [labels[i] if str(labels[i]) == name else name for i, name in kept.items()]
        scenarios = scenarios.iloc[:, list(kept)].set_axis(names, axis=1)
    return pd.concat([scenarios, *results], axis=1)


def kept_columns(labels: list[str]) -> dict[int, str]:
    """The positions and names of the columns that stay beside new results."""
    kept = {i: label for i, label in enumerate(labels) if label not in RESULT_COLUMNS}
    if "note" in labels and "solved_for" not in labels:
        name = "note_original"
        while name in labels:
            name += "_"
        kept[labels.index("note")] = name
    return dict(sorted(kept.items()))


def evaluate_columns(
    columns: Mapping[str, Floats | Texts], size: int, mark: str = ""
) -> Evaluation:
    """As `evaluate`, on plain arrays; `mark` is the decimal mark of any text in them."""
    numbers, values, blank, refusals = {}, {}, {}, []
    for name, parameter in PARAMETERS.items():
        number, blank[name] = np.full(size, np.nan), np.ones(size, dtype=bool)
        if name in columns:
            number, blank[name], unreadable = _read_column(columns[name], parameter, mark)
            numbers[name] = number
            refusals += unreadable
        if parameter.default is not None:
            number = np.where(blank[name], parameter.default, number)
        elif name not in UNKNOWNS:
            refusals += _refuse(blank[name], name, f"{name} is missing: enter a number.")
        values[name] = number

    unknowns = np.sum([blank[name] for name in UNKNOWNS], axis=0)
    choose = "Leave exactly one of power, K and m blank, to be solved for; "
    refusals += _refuse(unknowns == 0, "power, K, m", choose + "all three are given.")
    refusals += _refuse(unknowns > 1, "power, K, m", choose + "more than one is blank.")
    designs, out_of_range = check(Design(**values))
    refusals = sorted(refusals + out_of_range, key=lambda refusal: refusal.row)

    note = np.full(size, "", dtype=object)
    good = np.ones(size, dtype=bool)
    for refusal in refusals:
        note[refusal.row] += " " + refusal.message
        good[refusal.row] = False
    solved_for = np.full(size, None, dtype=object)
    answers = np.full((size, len(ANALYSES)), np.nan)
    for unknown in UNKNOWNS:
        rows = np.flatnonzero(good & blank[unknown])
        if rows.size:
            chosen = designs.take(rows)
            solution = solve(chosen, unknown)
            solved_for[rows], answers[rows] = unknown, solution.answer
            for i in np.flatnonzero(np.isnan(solution.answer).any(axis=1)).tolist():
                note[rows[i]] = " ".join(reasons(chosen, unknown, ANALYSES, solution, i))
    for applies, remark in remarks(designs):
        if applies.any():
            note[applies & good] += " " + remark
    note[:] = [text.lstrip() for text in note]
    return Evaluation(numbers, solved_for, answers, note, refusals)


def _warn_of_near_miss(label: str, labels: list[str]) -> None:
    name = match_header(label).name
    if name and name not in labels:
        message = f"The column {label!r} is not used as an input. If it is {name}, rename it."
        warnings.warn(message, DesignWarning, stacklevel=3)


def _input_columns(scenarios: pd.DataFrame, labels: list[str]) -> dict[str, Floats | Texts]:
    given = {name: labels.index(name) for name in PARAMETERS if name in labels}
    if all(isinstance(dtype, np.dtype) and dtype.kind in "iuf" for dtype in scenarios.dtypes):
        table = scenarios.to_numpy(dtype=float)
        return {name: table[:, position] for name, position in given.items()}
    return {name: _cells(scenarios[name]) for name in given}


def _cells(column: "pd.Series[float]") -> Floats | Texts:
    if column.dtype.kind in "iuf":
        return np.asarray(column.to_numpy(dtype=float, na_value=np.nan), dtype=np.float64)
    return column.astype(object).where(column.notna(), None).to_numpy()


def _read_column(
    cells: Floats | Texts, parameter: Parameter, mark: str
) -> tuple[Floats, Bools, list[Refusal]]:
    if cells.dtype != object:
        numbers = cells.astype(float)
        return numbers, np.isnan(numbers), []
    numbers, blank = np.full(cells.size, np.nan), np.zeros(cells.size, dtype=bool)
    name, refusals = parameter.name, []
    for row, cell in enumerate(cells):
        try:
            if cell is None or (isinstance(cell, str) and is_blank(cell)):
                blank[row] = True
            elif isinstance(cell, str):
                numbers[row] = parse_number(cell, name, is_count=parameter.is_count, mark=mark)
            else:
                numbers[row] = as_number(name, cell)
        except DesignError as error:
            refusals.append(Refusal(row, name, str(error)))
    return numbers, blank, refusals


def _refuse(rows: Bools, name: str, message: str) -> list[Refusal]:
    return [Refusal(row, name, message) for row in rows.nonzero()[0].tolist()]
