"""Which of a table's columns are inputs.

People keep columns of their own called `periods`, `m2` or `better1`, and a table that was solved
with one release must give the same results with every later one. So the inputs beyond the paper's
are read only where the table shows that they are meant.
"""

from collections.abc import Callable, Collection

from ..trial.outcome_forms import FORM_PARAMETERS

OVER_TIME = (
    "trial_design", "periods", "steps", "transition", "schedule",
    "cac1", "cac2", "iac1", "iac2", "cac12", "iac12", "decay",
)  # fmt: skip
SHOWN_BY_THEIR_WORDS = ("better1", "better2", "measured_on1", "measured_on2")
# Holds `trial_design` where that is not read, so that a row can say what it was solved as.
UNREAD_LAYOUT = "unread trial_design"


def unread_columns(names: Collection[str], holds_a_word: Callable[[str], bool]) -> dict[str, str]:
    """Of these inputs' names, those that are not read, each with what would make it so.

    `holds_a_word` says whether any cell of a column is one of that input's words.
    """
    unread = {
        name: f"it holds none of the words {', '.join(FORM_PARAMETERS[name].words)}"
        for name in SHOWN_BY_THEIR_WORDS
        if name in names and not holds_a_word(name)
    }
    if not any(f"measured_on{q}" in names and f"measured_on{q}" not in unread for q in (1, 2)):
        why = "it is read only beside a column measured_on1 or measured_on2"
        unread |= {name: why for name in ("m1", "m2") if name in names}
    if "cac1" not in names and "cac2" not in names:
        why = "it is read only beside a column cac1 or cac2"
        unread |= {name: why for name in OVER_TIME if name in names}
    return unread
