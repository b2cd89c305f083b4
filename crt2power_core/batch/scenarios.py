"""Solves a table of designs, each row for its own unknown."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts
from ..inference.methods import ANALYSES
from ..solving.reasons import reasons
from ..solving.remarks import joint_analysis_notes, remarks_on
from ..solving.solver import Solution, solve, solved_trials
from ..text.formatting import exact, plain
from ..text.parsing import parse_ratio
from ..trial.design import Design, numbers_in
from ..trial.outcome_forms import FEW_EVENTS, FORM_PARAMETERS, FORMS, has_few_events
from ..trial.parameters import BASIC_INPUTS, CHOICE_INPUTS, PARAMETERS, UNKNOWNS, Unknown
from ..trial.reading import Choices, missing_message, unused_message, word_in
from ..trial.structure import UNKNOWN
from ..trial.validation import Refusal, check
from .alternatives import BY_CLUSTERS, Derived, FormInUse, derive, with_cluster_correlation
from .cells import Column, by_structure, read_column
from .input_columns import UNREAD_LAYOUT

ANSWER_COLUMNS = [analysis.column for analysis in ANALYSES]
RESULT_COLUMNS = ["solved_for", *ANSWER_COLUMNS, "note"]
_CHOOSE = "Leave exactly one of power, K and m blank, to be solved for; "


class Evaluation(NamedTuple):
    numbers: dict[str, Floats]  # each number column, as read: NaN if blank, unreadable or unused
    texts: dict[str, dict[int, str]]  # by input and row: a word, schedule or a:b, as it was read
    solved_for: Texts  # None in a refused row
    answers: Floats
    note: Texts
    refusals: list[Refusal]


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
    derived = derive(read, size)
    numbers = {name: column.numbers for name, column in read.items()}
    done = Evaluation(
        numbers | {n: np.where(used, numbers[n], np.nan) for n, used in derived.used.items()},
        texts={name: {} for name in columns},
        solved_for=np.full(size, None, dtype=object),
        answers=np.full((size, len(ANALYSES)), np.nan),
        note=np.full(size, "", dtype=object),
        refusals=list(derived.refusals),
    )
    is_refused = np.zeros(size, dtype=bool)
    is_refused[[refusal.row for refusal in derived.refusals]] = True
    for rows, choices in by_structure(columns, size):
        _record_choices(done, columns, rows, choices)
        _evaluate_alike(done, read | derived.columns, derived, rows, choices, ~is_refused[rows])
    for name, used in derived.used.items():
        done.note[read[name].given & ~used] += (
            f" {name} is not used: the row gives that another way."
        )
    _note_what_was_read(done, columns, mark)
    done.refusals.sort(key=lambda refusal: refusal.row)
    done.note[[refusal.row for refusal in done.refusals]] = ""
    for refusal in done.refusals:
        done.note[refusal.row] += " " + refusal.message
    done.note[:] = [text.lstrip() for text in done.note]
    return done


def _record_choices(
    done: Evaluation, columns: Mapping[str, Floats | Texts], rows: Ints, choices: Choices
) -> None:
    structure = choices.structure
    texts = dict.fromkeys(structure.unknown, UNKNOWN)
    for name in columns.keys() & CHOICE_INPUTS - choices.errors.keys():
        if not PARAMETERS[name].applies(structure):
            continue
        if name == "schedule":
            texts[name] = structure.schedule.in_letters
        elif word := word_in(columns[name][rows[0]], PARAMETERS[name]):
            texts[name] = word
    for name, text in texts.items():
        done.texts[name] |= dict.fromkeys(rows.tolist(), text)


def _evaluate_alike(
    done: Evaluation,
    read: dict[str, Column],
    derived: Derived,
    rows: Ints,
    choices: Choices,
    good: Bools,
) -> None:
    """Fills in `done` for rows that share their structure; only the `good` ones may be solved."""
    structure = choices.structure

    def refuse(where: Bools | slice, name: str, message: str) -> None:
        good[where] = False
        done.refusals.extend(Refusal(row, name, message) for row in rows[where].tolist())

    for name, message in choices.errors.items():
        refuse(slice(None), name, message)
    if choices.errors:  # which other inputs the rows need is then not known
        return
    if BY_CLUSTERS in read:
        read = read | {"rho1": with_cluster_correlation(read, structure)}
    values, blank = {}, {}
    for name in numbers_in(structure):
        parameter = PARAMETERS[name]
        if name not in read and not parameter.is_required:
            continue
        numbers, given, problems = read.get(name) or Column.blank(done.note.size)
        values[name], blank[name] = numbers[rows], ~given[rows]
        for i, row in enumerate(rows.tolist()) if problems else ():
            if row in problems:
                refuse(slice(i, i + 1), name, problems[row])
        if parameter.default is not None:
            values[name][blank[name]] = parameter.default
        elif parameter.is_required and name not in UNKNOWNS and blank[name].any():
            refuse(blank[name], name, missing_message(parameter))
    unknowns = np.sum([blank[name] for name in UNKNOWNS], axis=0)
    if (unknowns != 1).any():
        refuse(unknowns == 0, "power, K, m", _CHOOSE + "all three are given.")
        refuse(unknowns > 1, "power, K, m", _CHOOSE + "more than one is blank.")
    designs, impossible = check(Design.of(values, structure))
    for i, name, message in impossible:
        if name == "rho1" and BY_CLUSTERS in derived.used and derived.used[BY_CLUSTERS][rows[i]]:
            name, message = BY_CLUSTERS, f"{BY_CLUSTERS} sets rho1, and is too strong. {message}"
        refuse(slice(i, i + 1), name, message)
    ignored = []
    for name, where in _unused(read, rows, choices).items():
        message, refuses = unused_message(PARAMETERS[name], structure)
        if refuses:
            refuse(where, name, message)
        ignored.append((where, message))
        if name in done.numbers and name not in BASIC_INPUTS:
            done.numbers[name][rows] = np.nan

    for unknown in UNKNOWNS:
        if (chosen := np.flatnonzero(good & blank[unknown])).size:
            _solve_rows(done, designs.take(chosen), unknown, derived.forms, rows[chosen])
    for applies, text in [*((a, text) for a, text, _ in remarks_on(designs)), *ignored]:
        done.note[rows[applies]] += " " + text


def _unused(read: dict[str, Column], rows: Ints, choices: Choices) -> dict[str, Bools]:
    """The inputs that are given where they do not apply, with those rows."""
    unused = {name: np.ones(rows.size, dtype=bool) for name in choices.unused}
    for name, (numbers, given, _) in read.items():
        if name in PARAMETERS and not PARAMETERS[name].applies(choices.structure):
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
        is_read = isinstance(cell, str) and not math.isnan(done.numbers["r"][row])
        if is_read and (sides := parse_ratio(cell, "r", mark)):
            done.texts["r"][row] = ":".join(map(exact, sides))
            treated, control = map(plain, sides)
            done.note[row] += f" r was read as {treated} treatment to {control} control clusters."
    for row, cell in enumerate(columns.get(UNREAD_LAYOUT, ())):
        if (layout := word_in(cell, PARAMETERS["trial_design"])) not in ("", "parallel"):
            done.note[row] += (
                f" Solved as a parallel trial of one period, not as {layout}: for that, add the "
                "columns cac1 and cac2, each with a number from 0 to 1."
            )
