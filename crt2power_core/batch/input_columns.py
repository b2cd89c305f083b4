"""Which of a table's columns are inputs.

People keep columns of their own called `periods`, `m2` or `better1`, and a table that was solved
with one release must give the same results with every later one. So the inputs beyond the paper's
are read only where the table, as a whole, shows that they are meant.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import DesignError
from ..text.parsing import parse_number
from ..trial.outcome_forms import ALTERNATIVES, FORM_PARAMETERS
from ..trial.parameters import BASIC_INPUTS
from ..trial.reading import as_number, word_in
from .alternatives import STANDS_FOR
from .cells import is_empty
from .headers import match_header

FURTHER_INPUTS = tuple(name for name in FORM_PARAMETERS if name not in BASIC_INPUTS)
# Holds `trial_design` where that is not read, so that a row can say what it was solved as.
UNREAD_LAYOUT = "unread trial_design"

_AUTOCORRELATIONS = ("cac1", "cac2")
_OVER_TIME = (
    "trial_design", "periods", "steps", "transition", "schedule",
    *_AUTOCORRELATIONS, "iac1", "iac2", "cac12", "iac12", "decay",
)  # fmt: skip
_SOURCES = ("measured_on1", "measured_on2")
_SHOWN_BY_WORDS = ("better1", "better2", *_SOURCES)
_SHOWN_BY_NUMBERS = (
    "treatment_arms", "cluster_covariates",
    "r2_person1", "r2_person2", "r2_cluster1", "r2_cluster2",
)  # fmt: skip


@dataclass
class Candidate:
    """A column that is named like one of the further inputs, and what it holds."""

    name: str
    header: str
    is_filled: bool = False
    has_number: bool = False
    has_share: bool = False
    words: set[str] = field(default_factory=set)

    def add(self, cells: Iterable[object]) -> "Candidate":
        parameter = FORM_PARAMETERS[self.name]
        for cell in cells:
            if is_empty(cell):
                continue
            self.is_filled = True
            if parameter.words:
                self.words.update(filter(None, [word_in(cell, parameter)]))
            elif (number := _number_in(cell)) is not None:
                self.has_number = True
                self.has_share |= 0 <= number <= 1
                if self.has_share or self.name not in _AUTOCORRELATIONS:
                    break
        return self


class Chosen(NamedTuple):
    read: dict[str, int]  # by input, or UNREAD_LAYOUT: its place among the candidates
    unread: dict[int, str]  # why not, for each candidate that holds anything


def choose_columns(candidates: Sequence[Candidate], wanted: Collection[str]) -> Chosen:
    """`wanted` has those of varY1, varY2 and rho1 that some row leaves blank."""
    layouts = [i for i, c in enumerate(candidates) if c.name == "trial_design" and c.words]
    names_a_layout = any(candidates[i].words - {"parallel"} for i in layouts)
    unread = {
        i: why for i, c in enumerate(candidates) if (why := _by_itself(c, wanted, names_a_layout))
    }
    read = {}
    for name in dict.fromkeys(candidate.name for candidate in candidates):
        rivals = [i for i, c in enumerate(candidates) if c.name == name and i not in unread]
        exact = [i for i in rivals if candidates[i].header == name]
        if len(chosen := exact or rivals) == 1:
            read[name] = chosen[0]
        unread |= {i: f"another column also means {name}" for i in rivals if i != read.get(name)}
    for needed, dependents in ((_SOURCES, ("m1", "m2")), (_AUTOCORRELATIONS, _OVER_TIME)):
        if read.keys().isdisjoint(needed):
            why = f"it is read only beside a usable column {' or '.join(needed)}"
            unread |= {read.pop(name): why for name in dependents if name in read}
    if layouts and "trial_design" not in read and read.keys().isdisjoint(_AUTOCORRELATIONS):
        read[UNREAD_LAYOUT] = layouts[0]
    return Chosen(read, {i: unread[i] for i in sorted(unread) if candidates[i].is_filled})


def resembled_input(header: str, present: Collection[str], wanted: Collection[str]) -> str:
    """The absent input that a header looks like, if the table could have a use for it."""
    name = match_header(header).name
    return (
        "" if name in present or (name in ALTERNATIVES and STANDS_FOR[name] not in wanted) else name
    )


def _by_itself(column: Candidate, wanted: Collection[str], names_a_layout: bool) -> str:
    """Why a column cannot be its input, whatever stands beside it; "" if it can."""
    name = column.name
    if name in ALTERNATIVES and STANDS_FOR[name] not in wanted:
        return f"every row gives {STANDS_FOR[name]}"
    if name in _SHOWN_BY_WORDS and not column.words:
        return f"it holds none of the words {', '.join(FORM_PARAMETERS[name].words)}"
    if name in _SHOWN_BY_NUMBERS and not column.has_number:
        return "it holds no numbers"
    # Beside a layout, 80 is more likely a slip for 0.8 than something else of the same name.
    is_meant = column.has_share or (column.has_number and names_a_layout)
    if name in _AUTOCORRELATIONS and column.is_filled and not is_meant:
        return "it holds no number from 0 to 1"
    return ""


def _number_in(cell: object) -> float | None:
    try:
        return parse_number(cell, "", mark=".") if isinstance(cell, str) else as_number("", cell)
    except DesignError:
        return None
