"""`evaluate`: a DataFrame of designs in, and the same with its results out."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, Texts
from ..batch.alternatives import STANDS_FOR
from ..batch.cells import is_empty
from ..batch.input_columns import Candidate, choose_columns, resembled_input
from ..batch.scenarios import ANSWER_COLUMNS, RESULT_COLUMNS, evaluate_columns, kept_columns
from ..errors import DesignError
from ..trial.outcome_forms import FORM_PARAMETERS
from ..trial.parameters import BASIC_INPUTS
from .inputs import warn_of

_ROWS_AT_ONCE = 8192  # keeps time and memory in proportion to the table
_FEW_ROWS = 50
_MARGINS = "Give the margins as delta1 and delta2."
# Made once, as an index of text is slow to make. Joining them copies them.
_RESULT_LABELS = [pd.Index(names) for names in (["solved_for"], ANSWER_COLUMNS, ["note"])]


def evaluate(
    scenarios: pd.DataFrame | Mapping[str, Any] | Sequence[Mapping[str, Any]],
) -> pd.DataFrame:
    """Solve each row for whichever of `power`, `K` and `m` is blank or absent.

    Takes a DataFrame, whose index may hold inputs too; a dict of values or lists; or a list of
    dicts. Returns a copy of the table with `solved_for`, a column `<test>_<Chi2 or F>` for each
    of the 16 results, and `note`. A blank or absent input takes its default, if it has one. A bad
    row gets its reason in `note` and stops no other. Earlier results are replaced; a `note`
    column of your own becomes `note_original`.
    """
    table = _as_frame(scenarios)
    labels, size = table.columns.tolist(), len(table)
    columns, notices = _input_columns(table, labels)
    solved_for, note = np.empty((2, size, 1), dtype=object)
    answers = np.empty((size, len(ANSWER_COLUMNS)))
    for first in range(0, size, _ROWS_AT_ONCE):
        rows = slice(first, min(first + _ROWS_AT_ONCE, size))
        done = evaluate_columns({k: cells[rows] for k, cells in columns.items()}, rows.stop - first)
        solved_for[rows, 0], answers[rows], note[rows, 0] = done.solved_for, done.answers, done.note
    for notice in notices:
        warn_of([notice])
    results = [
        pd.DataFrame(values, index=table.index, columns=names, copy=False)
        for values, names in zip((solved_for, answers, note), _RESULT_LABELS, strict=True)
    ]
    if any(label in RESULT_COLUMNS for label in labels):
        kept = kept_columns([str(label) for label in labels])
        names = [labels[i] if str(labels[i]) == name else name for i, name in kept.items()]
        table = table.iloc[:, list(kept)].set_axis(names, axis=1)
    return pd.concat([table, *results], axis=1)


def _as_frame(scenarios: object) -> pd.DataFrame:
    if isinstance(scenarios, pd.DataFrame):
        return scenarios
    if isinstance(scenarios, Mapping):
        if "deltas" in scenarios:  # its pair would be taken for two rows
            raise DesignError(f"scenarios cannot have deltas. {_MARGINS}")
        is_one = not any(pd.api.types.is_list_like(value) for value in scenarios.values())
        try:
            return pd.DataFrame([scenarios] if is_one else dict(scenarios))
        except (ValueError, TypeError):
            raise DesignError("The lists in scenarios must all have the same length.") from None
    if isinstance(scenarios, list | tuple) and all(isinstance(row, Mapping) for row in scenarios):
        return pd.DataFrame(list(scenarios))
    advice = " Call its .to_pandas() first." * hasattr(scenarios, "to_pandas")
    raise DesignError(
        "scenarios must be a pandas DataFrame, a dict or a list of dicts; got "
        f"{type(scenarios).__module__.partition('.')[0]}.{type(scenarios).__name__}.{advice}"
    )


def _input_columns(
    table: pd.DataFrame, labels: Sequence[Hashable]
) -> tuple[dict[str, Floats | Texts], list[str]]:
    """The inputs by name, and a notice of each column that seems to be one but is not read."""
    given, notices = _named_like_inputs(table, labels)
    columns = {name: cells for name, cells in given if name in BASIC_INPUTS}
    further = [(name, cells) for name, cells in given if name not in BASIC_INPUTS]
    if len(columns) + len(further) < len(given):
        twice = next(name for name, cells in given if columns.get(name, cells) is not cells)
        raise DesignError(f"scenarios has more than one column named {twice}.")
    others = [
        str(label)
        for label in (*labels, *table.index.names)
        if label is not None and label not in FORM_PARAMETERS and label not in RESULT_COLUMNS
    ]
    if not further and not others:
        return columns, notices

    wanted = [n for n in set(STANDS_FOR.values()) if n not in columns or _has_blank(columns[n])]
    chosen = choose_columns([Candidate(n, n).add(cells.tolist()) for n, cells in further], wanted)
    columns |= {name: further[i][1] for name, i in chosen.read.items()}
    for i, why in chosen.unread.items():
        notices.append(f"The column {further[i][0]!r} is not used as an input: {why}.")
    for label in others:
        if name := resembled_input(label, [name for name, _ in given], wanted):
            advice = _MARGINS if label == "deltas" else f"If it is {name}, rename it."
            notices.append(f"The column {label!r} is not used as an input. {advice}")
    return columns, list(dict.fromkeys(notices))


def _named_like_inputs(
    table: pd.DataFrame, labels: Sequence[Hashable]
) -> tuple[list[tuple[str, Floats | Texts]], list[str]]:
    """Columns, then levels of the index; with a notice of each level that a column overrules."""
    places = [(str(name), i) for i, name in enumerate(labels) if name in FORM_PARAMETERS]
    given: list[tuple[str, Floats | Texts]]
    if len(table) <= _FEW_ROWS or all(dtype.kind in "iuf" for dtype in table.dtypes):
        values = table.to_numpy()  # far quicker than a Series for each column
        given = [
            (
                n,
                values[:, i].astype(float)
                if _is_numeric(values[:, i])
                else _cells(table.iloc[:, i]),
            )
            for n, i in places
        ]
    else:
        given = [(name, _cells(table.iloc[:, i])) for name, i in places]
    notices = []
    for i, name in enumerate(table.index.names):
        if name in FORM_PARAMETERS:
            cells = _cells(table.index.get_level_values(i).to_series())
            if name not in labels:
                given.append((str(name), cells))
            elif not pd.Series(cells).equals(pd.Series(dict(given)[str(name)])):
                notices.append(
                    f"The index {name!r} is not used as an input: a column has its name."
                )
    return given, notices


def _is_numeric(cells: Floats | Texts) -> bool:
    return cells.dtype.kind in "iuf" or all(
        type(cell) is float or (type(cell) is int and abs(cell) < 2**53) for cell in cells
    )


def _has_blank(cells: Floats | Texts) -> bool:
    return any(map(is_empty, cells)) if cells.dtype == object else bool(np.isnan(cells).any())


def _cells(column: "pd.Series[Any]") -> Floats | Texts:
    if column.dtype.kind in "iuf":
        return np.asarray(column.to_numpy(dtype=float, na_value=np.nan), dtype=np.float64)
    return column.astype(object).where(column.notna(), None).to_numpy()
