"""What the visitors of the load benchmark ask for, and what they should be told."""

import re
from typing import Any, NamedTuple

from crt2power_core import run_crt2_design
from crt2power_core.text import percent
from tests.designs import CIRCL

Inputs = dict[str, Any]  # by the names that the form and the core share, with "tab" and "view"

_PLAIN = CIRCL | {"power": 0.8, "K": 15, "m": 300}
_TABS = ("power", "K", "m")
_VIEWS = ("chart", "table", "sensitivity", "errors", "report")


class Mix(NamedTuple):
    """Each visitor goes round the cases. What a case leaves out returns to the form's default."""

    visitors: int
    cases: list[Inputs]


MIXES = {
    "lecture": Mix(200, [_PLAIN | {"tab": tab, "view": "chart"} for tab in _TABS]),
    "views": Mix(50, [_PLAIN | {"tab": tab, "view": view} for view in _VIEWS for tab in _TABS]),
}


def is_right(case: Inputs, headline: str) -> bool:
    """Whether the headline's HTML states the answer of the core's public function."""
    unknown = case["tab"]
    design = {name: value for name, value in case.items() if name not in ("tab", "view", unknown)}
    row: Any = run_crt2_design(unknown, **design).loc["conjunctive_2sided"]
    answer = row["K1_F" if unknown == "K" else "F"]
    stated = percent(answer, case["power"]) if unknown == "power" else f"{answer:,.0f} "
    return bool(re.search(rf"[> ]{re.escape(stated)}", headline))
