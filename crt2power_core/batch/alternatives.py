"""Rows that give an outcome by another form's fields, or rho1 as the cluster correlation."""

from collections.abc import Iterator, Mapping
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
from ..trial.structure import CLUSTER, Structure
from ..trial.validation import Refusal
from .cells import Column

BY_CLUSTERS = "cluster_correlation"
# An alternative is read only in a row that leaves this input blank.
STANDS_FOR = {n: "rho1" if n == BY_CLUSTERS else f"varY{n[-1]}" for n in ALTERNATIVES}
_TAKEN = (*ALTERNATIVES, "beta1", "beta2", "varY1", "varY2", "rho1", "r")


class FormInUse(NamedTuple):
    q: int
    form: str
    rows: Bools
    fields: list[Floats]


class Derived(NamedTuple):
    columns: dict[str, Column]  # the effects and variances, with their blanks filled in
    forms: list[FormInUse]
    used: dict[str, Bools]  # by alternative input: the rows that it served
    refusals: list[Refusal]


def needed_fields(form: str, q: int) -> list[str]:
    return [name for name in FORMS[form].fields(q) if FORM_PARAMETERS[name].default is None]


def derive(read: Mapping[str, Column], size: int) -> Derived:
    used = {name: np.zeros(size, dtype=bool) for name in read if name in ALTERNATIVES}
    derived = Derived({}, [], used, [])
    if not used:
        return derived
    columns = {name: read.get(name) or Column.blank(size) for name in _TAKEN}
    for q in (1, 2):
        _derive_outcome(derived, q, columns)
    if BY_CLUSTERS in used:
        used[BY_CLUSTERS] = columns[BY_CLUSTERS].given & ~columns["rho1"].given
    for name, rows in used.items():
        problems = read[name].problems.items()
        derived.refusals.extend(Refusal(row, name, text) for row, text in problems if rows[row])
    return derived


def with_cluster_correlation(read: Mapping[str, Column], structure: Structure) -> Column:
    """rho1, with its blanks filled in."""
    correlation = read[BY_CLUSTERS]
    blank = Column.blank(correlation.given.size)
    numbers = correlation.numbers
    for q, source in enumerate(structure.measured_on, start=1):
        if source != CLUSTER:
            numbers = numbers * np.sqrt(np.abs(read.get(f"rho0{q}", blank).numbers))
    rho1 = read.get("rho1", blank)
    numbers = np.where(rho1.given, rho1.numbers, numbers)
    return Column(numbers, rho1.given | correlation.given, rho1.problems)


def _derive_outcome(derived: Derived, q: int, columns: Mapping[str, Column]) -> None:
    def numbers(name: str) -> Floats:
        default = FORM_PARAMETERS[name].default
        return np.where(columns[name].given, columns[name].numbers, default or np.nan)

    def use(name: str, rows: Bools) -> None:
        if name in derived.used:
            derived.used[name] |= rows & columns[name].given

    def refuse(row: int, name: str, message: str) -> None:
        derived.refusals.append(Refusal(row, name, message))

    beta, variance = (columns[name] for name in FORMS["variance"].fields(q))
    effects, variances, is_done = beta.numbers.copy(), variance.numbers.copy(), variance.given
    for form, rows in _complete_forms(q, columns):
        names = FORMS[form].fields(q)
        for row in np.flatnonzero(rows & is_done).tolist():
            last = needed_fields(form, q)[-1]
            refuse(row, last, f"Outcome {q} is given in more than one way. Keep one.")
        fields = [numbers(name) for name in names]
        if form == "standardized":  # the SD may come under either of its names
            by_sd = rows & columns[f"sd{q}"].given & ~columns[names[1]].given
            fields[1] = np.where(by_sd, numbers(f"sd{q}"), fields[1])
            use(f"sd{q}", by_sd)
        effect, spread = effect_and_variance(form, fields, numbers("r"))
        if form.endswith("ratio"):
            for row in np.flatnonzero(rows & np.isnan(effect) & ~np.isnan(sum(fields))).tolist():
                refuse(row, names[1], ratio_too_large(names[1], fields[0][row], fields[1][row]))
        effects[rows], variances[rows], is_done = effect[rows], spread[rows], is_done | rows
        derived.forms.append(FormInUse(q, form, rows, fields))
        for name in names:
            use(name, rows)

    is_begun = np.zeros_like(is_done)
    for name in derived.used:
        if STANDS_FOR[name] == f"varY{q}":
            rows = columns[name].given & ~is_done & ~is_begun
            for row in np.flatnonzero(rows).tolist():
                refuse(row, name, _incomplete(name, q, bool(beta.given[row])))
            is_begun |= rows
    is_settled = (is_done & ~variance.given) | is_begun
    derived.columns[f"beta{q}"] = Column(effects, beta.given | is_settled, beta.problems)
    derived.columns[f"varY{q}"] = Column(variances, variance.given | is_settled, variance.problems)


def _complete_forms(q: int, columns: Mapping[str, Column]) -> Iterator[tuple[str, Bools]]:
    for form in list(FORMS)[1:]:
        rows = ~columns[f"varY{q}"].given
        if form != "sd":
            rows &= ~columns[f"beta{q}"].given
        for name in needed_fields(form, q):
            rows &= columns[name].given
        if rows.any():
            yield form, rows


def _incomplete(name: str, q: int, has_effect: bool) -> str:
    if has_effect:
        return (
            f"{name} is read only where beta{q} is blank. Clear beta{q}, or give varY{q} or sd{q}."
        )
    partners = [
        " and ".join(other for other in needed_fields(form, q) if other != name)
        for form in FORMS
        if name in FORMS[form].fields(q)
    ]
    return f"{name} needs {' or '.join(partners)} beside it."
