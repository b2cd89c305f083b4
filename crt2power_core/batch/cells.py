"""A table's input columns as numbers, and its rows sorted by the structure that they describe."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts
from ..errors import DesignError
from ..text.parsing import is_blank
from ..trial.outcome_forms import ALTERNATIVES, FORM_PARAMETERS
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
    """`mark` is the decimal mark of any text."""
    parameter = FORM_PARAMETERS[name]
    if cells.dtype != object:
        numbers = cells.astype(float)
        column = Column(numbers, ~np.isnan(numbers), {})
        if name in ALTERNATIVES:  # the others are checked with their design
            for row in np.flatnonzero(out_of_range(parameter, numbers)).tolist():
                column.problems[row], numbers[row] = range_message(parameter, numbers[row]), np.nan
        return column

    @lru_cache(maxsize=None, typed=True)  # most columns repeat a few values
    def read(cell: str | float | None) -> tuple[float, bool, str]:
        if is_empty(cell) or (name in MAY_BE_UNKNOWN and is_unknown(cell)):
            return math.nan, not is_empty(cell), ""
        try:
            return read_number(cell, parameter, mark), True, ""
        except DesignError as error:
            return math.nan, True, str(error)

    found = [(read if isinstance(c, str | float) else read.__wrapped__)(c) for c in cells.tolist()]
    return Column(
        np.array([number for number, _, _ in found], dtype=float),
        np.array([given for _, given, _ in found], dtype=bool),
        {row: problem for row, (_, _, problem) in enumerate(found) if problem},
    )


def by_structure(
    columns: Mapping[str, Floats | Texts], size: int
) -> Iterator[tuple[Ints, Choices]]:
    """Rows that share their choices, and so can be solved together."""
    names = [name for name in CHOICE_INPUTS if name in columns]
    worded = [
        name
        for name in MAY_BE_UNKNOWN
        if name in columns and columns[name].dtype == object and any(map(is_unknown, columns[name]))
    ]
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


def is_empty(cell: object) -> bool:
    if isinstance(cell, float):
        return math.isnan(cell)
    return cell is None or (isinstance(cell, str) and is_blank(cell))


def _hashable(cell: object) -> object:
    if is_empty(cell):
        return None
    if isinstance(cell, list | tuple):
        return tuple(map(str, cell))
    return cell if isinstance(cell, str | int | float) else str(cell)
