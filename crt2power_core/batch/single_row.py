"""One row of a table as the inputs that its design has, for opening it elsewhere."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..text.formatting import exact
from ..trial.outcome_forms import ALTERNATIVES, FORMS
from ..trial.parameters import CHOICE_INPUTS, PARAMETERS
from ..trial.structure import Structure
from .alternatives import BY_CLUSTERS, STANDS_FOR, derive
from .cells import by_structure, is_empty, read_column


class RowInputs(NamedTuple):
    texts: dict[str, str]  # by input; "" for one that is needed and blank
    forms: tuple[str, str]
    structure: Structure


def row_inputs(cells: Mapping[str, str | float]) -> RowInputs:
    """What the row has no use for is left out. What is wrong with it is kept, as typed."""
    columns = {name: np.array([cell], dtype=object) for name, cell in cells.items()}
    given = {n: c if isinstance(c, str) else exact(c) for n, c in cells.items() if not is_empty(c)}
    _, choices = next(by_structure(columns, 1))
    read = {n: read_column(n, c, "") for n, c in columns.items() if n not in CHOICE_INPUTS}
    derived = derive(read, 1)
    texts = {
        name: given.get(name, "")
        for name, parameter in PARAMETERS.items()
        if (parameter.applies(choices.structure) and (name in given or parameter.is_required))
        or (name in given and parameter.when and parameter.when.refuses)
    }
    forms = []
    for q in (1, 2):
        begun = [n for n in given if n in ALTERNATIVES and STANDS_FOR[n] == f"varY{q}"]
        possible = [each.form for each in derived.forms if each.q == q]
        possible += ["variance"] * (f"varY{q}" in given)
        possible += [form for form in FORMS if set(FORMS[form].fields(q)) & set(begun)]
        forms.append(form := next(iter(possible), "variance"))
        del texts[f"beta{q}"], texts[f"varY{q}"]
        if form == "standardized" and f"sd{q}" in given:
            given.setdefault(f"scale{q}", given[f"sd{q}"])
        for name in FORMS[form].fields(q):
            if name in given or name not in ALTERNATIVES or ALTERNATIVES[name].is_required:
                texts[name] = given.get(name, "")
    if BY_CLUSTERS in given and "rho1" not in given:
        del texts["rho1"]
        texts[BY_CLUSTERS] = given[BY_CLUSTERS]
    return RowInputs(texts, (forms[0], forms[1]), choices.structure)
