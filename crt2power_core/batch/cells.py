"""A table's input columns as numbers, and its rows sorted by the structure that they describe."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts
from ..errors import DesignError
from ..text.parsing import is_blank
from ..trial.outcome_forms import FORM_PARAMETERS
from ..trial.parameters import CHOICE_INPUTS, MAY_BE_UNKNOWN
from ..trial.reading import Choices, is_unknown, read_choices, read_number
from ..trial.structure import PLAIN
from ..trial.validation import out_of_range, range_message


class Column(NamedTuple):
    numbers: Floats  # NaN where blank, unknown or unreadable
    given: Bools
    problems: dict[int, str]  # by row; each counts only where the input is used

    @classmethod
    def blank(cls, size: int) -> "Column":
        return cls(np.full(size, np.nan), np.zeros(size, dtype=bool), {})


def read_column(name: str, cells: Floats | Texts, mark: str) -> Column:
    parameter = FORM_PARAMETERS[name]
    if cells.dtype != object:
        numbers = cells.astype(float)
        wrong = np.flatnonzero(out_of_range(parameter, numbers)).tolist()
        problems = {row: range_message(parameter, numbers[row]) for row in wrong}
        given = ~np.isnan(numbers)
        numbers[wrong] = np.nan
        return Column(numbers, given, problems)
    column = Column.blank(cells.size)
    for row, cell in enumerate(cells):
        if not _is_empty(cell):
            column.given[row] = True
            try:
                if not (name in MAY_BE_UNKNOWN and is_unknown(cell)):
                    column.numbers[row] = read_number(cell, parameter, mark)
            except DesignError as error:
                column.problems[row] = str(error)
    return column


def by_structure(
    columns: Mapping[str, Floats | Texts], size: int
) -> Iterator[tuple[Ints, Choices]]:
    """Rows that share their choices, and so can be solved together."""
    names = [name for name in CHOICE_INPUTS if name in columns]
    worded = [name for name in MAY_BE_UNKNOWN if name in columns and columns[name].dtype == object]
    if not names and not worded:
        yield np.arange(size), Choices(PLAIN, {}, [])
        return
    groups: dict[tuple[object, ...], list[int]] = {}
    keys = [[_hashable(cell) for cell in columns[name].tolist()] for name in names]
    keys += [[is_unknown(cell) for cell in columns[name]] for name in worded]
    for row, key in enumerate(zip(*keys, strict=True)):
        groups.setdefault(key, []).append(row)
    for key, rows in groups.items():
        given = {name: cell for name, cell in zip(names, key, strict=False) if cell is not None}
        unknown = [name for name, is_so in zip(worded, key[len(names) :], strict=True) if is_so]
        yield np.array(rows), read_choices(given, unknown)


def _is_empty(cell: object) -> bool:
    if isinstance(cell, float):
        return cell != cell
    return cell is None or (isinstance(cell, str) and is_blank(cell))


def _hashable(cell: object) -> object:
    if _is_empty(cell):
        return None
    if isinstance(cell, list | tuple):
        return tuple(map(str, cell))
    return cell if isinstance(cell, str | int | float) else str(cell)
