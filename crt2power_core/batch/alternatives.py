"""Rows that give an outcome by another form's fields, or rho1 as the cluster correlation."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats
from ..trial.outcome_forms import (
    ALTERNATIVES,
    FORM_PARAMETERS,
    FORMS,
    effect_and_variance,
    ratio_too_large,
)
from .cells import Column


class FormInUse(NamedTuple):
    q: int
    form: str
    rows: Bools
    fields: list[Floats]


class Derived(NamedTuple):
    columns: dict[str, Column]  # the effects and variances, with their blanks filled in
    forms: list[FormInUse]
    used: dict[str, Bools]  # by alternative input: the rows that it served


def derive_outcomes(read: Mapping[str, Column], size: int) -> Derived:
    """Another form is read only in a row that leaves blank what it stands for."""
    derived = Derived({}, [], {name: np.zeros(size, bool) for name in ALTERNATIVES if name in read})
    if not derived.used:
        return derived

    def column(name: str) -> Column:
        return read.get(name) or Column.blank(size)

    def numbers(name: str) -> Floats:
        default = FORM_PARAMETERS[name].default
        return np.where(column(name).given, column(name).numbers, default or np.nan)

    for q in (1, 2):
        beta, variance = (
            Column(c.numbers.copy(), c.given.copy(), dict(c.problems))
            for c in map(column, FORMS["variance"].fields(q))
        )
        is_open, has_effect = ~variance.given, beta.given.copy()
        for form in list(FORMS)[1:]:
            names = list(FORMS[form].fields(q))
            if form == "standardized" and names[1] not in read and f"sd{q}" in read:
                names[1] = f"sd{q}"
            rows = is_open & (has_effect if form == "sd" else ~has_effect)
            for name in FORMS[form].fields(q):
                rows &= column(name).given | (FORM_PARAMETERS[name].default is not None)
            if not rows.any():
                continue
            fields = [numbers(name) for name in names]
            if form == "standardized":
                fields[1] = np.where(column(names[1]).given, fields[1], 1)
            effect, spread = effect_and_variance(form, fields, numbers("r"))
            for row in np.flatnonzero(rows & (variance.given | np.isnan(effect + spread))).tolist():
                unreadable = [
                    column(name).problems.get(row) for name in names if name in ALTERNATIVES
                ]
                problem = next(filter(None, unreadable), "")
                if variance.given[row]:
                    problem = f"Outcome {q} is given in more than one way. Keep one."
                elif form.endswith("ratio") and not problem and np.isnan(effect[row]):
                    problem = ratio_too_large(names[1], fields[0][row], fields[1][row])
                if problem:
                    variance.problems[row] = problem
            beta.numbers[rows], variance.numbers[rows] = effect[rows], spread[rows]
            beta.given[rows] = variance.given[rows] = True
            derived.forms.append(FormInUse(q, form, rows, fields))
            for name in derived.used.keys() & names:
                derived.used[name] |= rows
        derived.columns.update({f"beta{q}": beta, f"varY{q}": variance})
    return derived


def with_cluster_correlation(rho1: Column, correlation: Column, scale: Floats) -> Column:
    problems = {row: text for row, text in correlation.problems.items() if not rho1.given[row]}
    numbers = np.where(rho1.given, rho1.numbers, correlation.numbers * scale)
    return Column(numbers, rho1.given | correlation.given, rho1.problems | problems)
