"""Solves a table of designs, each row for its own unknown."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts
from ..inference.methods import ANALYSES
from ..solving.reasons import reasons
from ..solving.remarks import joint_analysis_notes, remarks_on
from ..solving.solver import Solution, solve, solved_trials
from ..text.formatting import plain
from ..text.parsing import parse_ratio
from ..trial.design import Design, numbers_in
from ..trial.outcome_forms import FEW_EVENTS, FORM_PARAMETERS, FORMS, has_few_events
from ..trial.parameters import CHOICE_INPUTS, NUMBER_INPUTS, PARAMETERS, UNKNOWNS, Unknown
from ..trial.reading import Choices, missing_message, unused_message, word_in
from ..trial.structure import CLUSTER, Structure
from ..trial.validation import Refusal, check
from .alternatives import FormInUse, derive_outcomes, with_cluster_correlation
from .cells import Column, by_structure, read_column
from .input_columns import UNREAD_LAYOUT

ANSWER_COLUMNS = [analysis.column for analysis in ANALYSES]
RESULT_COLUMNS = ["solved_for", *ANSWER_COLUMNS, "note"]
_CHOOSE = "Leave exactly one of power, K and m blank, to be solved for; "
_BY_CLUSTERS = "cluster_correlation"


class Evaluation(NamedTuple):
    numbers: dict[str, Floats]  # each number column given, as read: NaN if blank or unreadable
    solved_for: Texts  # None in a refused row
    answers: Floats
    note: Texts
    refusals: list[Refusal]
    passed_over: set[str]  # columns such as sd1, in a row that gives what they would stand for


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
    """As `evaluate`, on the input columns alone; `mark` is the decimal mark of any text in them."""
    read = {
        name: read_column(name, cells, mark)
        for name, cells in columns.items()
        if name in FORM_PARAMETERS and name not in CHOICE_INPUTS
    }
    derived = derive_outcomes(read, size)
    if _BY_CLUSTERS in read:
        derived.used[_BY_CLUSTERS] = ~read.get("rho1", Column.blank(size)).given
    done = Evaluation(
        numbers={
            name: np.where(derived.used.get(name, True), column.numbers, np.nan)
            for name, column in read.items()
        },
        solved_for=np.full(size, None, dtype=object),
        answers=np.full((size, len(ANALYSES)), np.nan),
        note=np.full(size, "", dtype=object),
        refusals=[],
        passed_over={
            name for name, used in derived.used.items() if (read[name].given > used).any()
        },
    )
    for rows, choices in by_structure(columns, size):
        _evaluate_alike(done, read | derived.columns, derived.forms, rows, choices)
    _note_what_was_read(done, columns, mark)
    done.refusals.sort(key=lambda refusal: refusal.row)
    done.note[[refusal.row for refusal in done.refusals]] = ""
    for refusal in done.refusals:
        done.note[refusal.row] += " " + refusal.message
    done.note[:] = [text.lstrip() for text in done.note]
    return done


def _evaluate_alike(
    done: Evaluation, read: dict[str, Column], forms: list[FormInUse], rows: Ints, choices: Choices
) -> None:
    """Fills in `done` for rows that share their structure."""
    structure, size = choices.structure, done.note.size
    good = np.ones(rows.size, dtype=bool)

    def refuse(where: Bools | Ints, name: str, message: str) -> None:
        good[where] = False
        done.refusals.extend(Refusal(row, name, message) for row in rows[where].tolist())

    for name, message in choices.errors.items():
        refuse(np.arange(rows.size), name, message)
    if _BY_CLUSTERS in read:
        read = read | {"rho1": _rho1(read, structure, size)}
    values = {}
    for name in numbers_in(structure):
        parameter = PARAMETERS[name]
        if name not in read and not parameter.is_required:
            continue
        numbers, given, problems = read.get(name) or Column.blank(size)
        values[name], is_blank = numbers[rows], ~given[rows]
        for i in np.flatnonzero(np.isin(rows, list(problems))) if problems else ():
            refuse(np.array([i]), name, problems[int(rows[i])])
        if parameter.default is not None:
            values[name][is_blank] = parameter.default
        elif parameter.is_required and name not in UNKNOWNS and is_blank.any():
            refuse(is_blank, name, missing_message(parameter))
    blank = {n: ~read[n].given[rows] if n in read else np.ones(rows.size, bool) for n in UNKNOWNS}
    unknowns = np.sum(list(blank.values()), axis=0)
    refuse(unknowns == 0, "power, K, m", _CHOOSE + "all three are given.")
    refuse(unknowns > 1, "power, K, m", _CHOOSE + "more than one is blank.")
    designs, impossible = check(Design.of(values, structure))
    for refusal in impossible:
        refuse(np.array([refusal.row]), refusal.name, refusal.message)
    ignored = []
    for name, where in _unused(read, rows, choices).items():
        message, refuses = unused_message(PARAMETERS[name], structure)
        if refuses:
            refuse(where, name, message)
        ignored.append((where, message))

    for unknown in UNKNOWNS:
        if (chosen := np.flatnonzero(good & blank[unknown])).size:
            _solve_rows(done, designs.take(chosen), unknown, forms, rows[chosen])
    for applies, text in [*((a, text) for a, text, _ in remarks_on(designs)), *ignored]:
        done.note[rows[applies]] += " " + text


def _rho1(read: dict[str, Column], structure: Structure, size: int) -> Column:
    iccs = np.ones(size)
    for q, source in enumerate(structure.measured_on, start=1):
        iccs *= 1 if source == CLUSTER else read.get(f"rho0{q}", Column.blank(size)).numbers
    rho1 = read.get("rho1") or Column.blank(size)
    return with_cluster_correlation(rho1, read[_BY_CLUSTERS], np.sqrt(iccs))


def _unused(read: dict[str, Column], rows: Ints, choices: Choices) -> dict[str, Bools]:
    """The inputs that are given where they do not apply, with those rows."""
    unused = {name: np.ones(rows.size, dtype=bool) for name in choices.unused}
    for name in NUMBER_INPUTS:
        if name in read and not PARAMETERS[name].applies(choices.structure):
            numbers, given, _ = read[name]
            unused[name] = given[rows] & (numbers[rows] != PARAMETERS[name].default)
    return unused


def _solve_rows(
    done: Evaluation, designs: Design, unknown: Unknown, forms: list[FormInUse], rows: Ints
) -> None:
    solution = solve(designs, unknown)
    done.solved_for[rows], done.answers[rows] = unknown, solution.answer
    for i in np.flatnonzero(np.isnan(solution.answer).any(axis=1)).tolist():
        done.note[rows[i]] = reasons(designs.take(slice(i, i + 1)), unknown, ANALYSES, solution, i)
    forms = [each for each in forms if FORMS[each.form].scale != "units"]
    if forms or designs.structure.has_periods:
        _note_what_answers_rest_on(done, designs, unknown, solution, forms, rows)


def _note_what_answers_rest_on(
    done: Evaluation,
    designs: Design,
    unknown: Unknown,
    solution: Solution,
    forms: list[FormInUse],
    rows: Ints,
) -> None:
    trials, of_trial = (
        solved_trials(designs, unknown, ANALYSES, solution),
        np.tile(rows, len(ANALYSES)),
    )
    for i, text in joint_analysis_notes(trials, len(ANALYSES)).items():
        done.note[rows[i]] += " " + text
    for q, form, in_use, fields in forms:
        few = has_few_events(trials, q, form, [field[of_trial] for field in fields])
        done.note[np.unique(of_trial[few & in_use[of_trial]])] += (
            f" For outcome {q}, an arm can expect fewer than {FEW_EVENTS} events or non-events, "
            "so the normal approximation may be poor."
        )


def _note_what_was_read(done: Evaluation, columns: Mapping[str, Floats | Texts], mark: str) -> None:
    ratios = columns["r"] if "r" in columns and columns["r"].dtype == object else ()
    for row, cell in enumerate(ratios):
        is_read = done.solved_for[row] and not np.isnan(done.numbers["r"][row])
        if is_read and isinstance(cell, str) and (sides := parse_ratio(cell, "r", mark)):
            treated, control = map(plain, sides)
            done.note[row] += f" r was read as {treated} treatment to {control} control clusters."
    for row, cell in enumerate(columns.get(UNREAD_LAYOUT, ())):
        if (layout := word_in(cell, PARAMETERS["trial_design"])) not in ("", "parallel"):
            done.note[row] += (
                f" Solved as a parallel trial of one period, not as {layout}: for that, add the "
                "columns cac1 and cac2."
            )
