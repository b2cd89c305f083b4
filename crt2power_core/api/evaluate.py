"""`evaluate`: a DataFrame of designs in, and the same with its results out."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, Texts
from ..batch.headers import match_header
from ..batch.input_columns import UNREAD_LAYOUT, unread_columns
from ..batch.scenarios import ANSWER_COLUMNS, RESULT_COLUMNS, evaluate_columns, kept_columns
from ..errors import DesignError
from ..trial.outcome_forms import ALTERNATIVES, FORM_PARAMETERS
from ..trial.reading import word_in
from .inputs import warn_of
from .tables import index_of

_ROWS_AT_ONCE = 8192  # keeps time and memory in proportion to the table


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
    passed_over: set[str] = set()
    for first in range(0, size, _ROWS_AT_ONCE):
        rows = slice(first, min(first + _ROWS_AT_ONCE, size))
        done = evaluate_columns({k: cells[rows] for k, cells in columns.items()}, rows.stop - first)
        solved_for[rows, 0], answers[rows], note[rows, 0] = done.solved_for, done.answers, done.note
        passed_over |= done.passed_over
    notices += [
        f"The column {name!r} is not used in rows that give that input another way."
        for name in sorted(passed_over)
    ]
    for notice in notices:
        warn_of([notice])
    results = [
        pd.DataFrame(values, index=table.index, columns=index_of(names), copy=False)
        for values, names in (
            (solved_for, ("solved_for",)),
            (answers, tuple(ANSWER_COLUMNS)),
            (note, ("note",)),
        )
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
    levels = [name for name in table.index.names if name is not None]
    given = {str(name): labels.index(name) for name in labels if name in FORM_PARAMETERS}
    columns: dict[str, Floats | Texts]
    if all(isinstance(dtype, np.dtype) and dtype.kind in "iuf" for dtype in table.dtypes):
        numbers = table.to_numpy(dtype=float)
        columns = {name: numbers[:, position] for name, position in given.items()}
    else:
        columns = {name: _cells(table.iloc[:, position]) for name, position in given.items()}
    for name in levels:
        if name in FORM_PARAMETERS and name not in columns:
            columns[str(name)] = _cells(
                table.index.get_level_values(table.index.names.index(name)).to_series()
            )

    unread = unread_columns(
        columns, lambda name: any(word_in(cell, FORM_PARAMETERS[name]) for cell in columns[name])
    )
    for name in given.keys() - unread.keys():
        if labels.count(name) > 1:
            if name not in ALTERNATIVES:
                raise DesignError(f"scenarios has more than one column named {name}.")
            unread[name] = "more than one has that name"
    notices = [
        f"The column {name!r} is not used as an input: {why}."
        for name, why in unread.items()
        if not pd.isna(columns[name]).all()
    ]
    for label in [*labels, *levels]:
        if label not in FORM_PARAMETERS and label not in RESULT_COLUMNS:
            name = match_header(str(label)).name
            if name and name not in columns:
                advice = f"If it is {name}, rename it."
                notices.append(f"The column {str(label)!r} is not used as an input. {advice}")
    if "trial_design" in unread:
        columns[UNREAD_LAYOUT] = columns["trial_design"]
    return {name: cells for name, cells in columns.items() if name not in unread}, notices


def _cells(column: "pd.Series[Any]") -> Floats | Texts:
    if column.dtype.kind in "iuf":
        return np.asarray(column.to_numpy(dtype=float, na_value=np.nan), dtype=np.float64)
    return column.astype(object).where(column.notna(), None).to_numpy()
