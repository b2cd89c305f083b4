"""Switches an outcome from one way of entering it to another, keeping the design."""

import math

from crt2power_core.formatting import exact
from crt2power_core.outcome_forms import FORMS, in_form

from .entry import read_form
from .fields import Texts

_DIGITS = 9


def switch_form(texts: Texts, q: int, form: str) -> tuple[dict[str, str], str]:
    """The fields to change, and what to tell the user, if anything."""
    change = {f"form{q}": form}
    before, after = read_form(texts), read_form({**texts, **change})
    effect, variance = before.value(f"beta{q}"), before.value(f"varY{q}")
    if math.isnan(effect + variance):
        return change, ""
    # What was typed there before is kept if it is still this design: 0.23, not 0.229999999.
    if all(
        math.isclose(after.value(name), before.value(name), rel_tol=10 ** (2 - _DIGITS))
        for name in (f"beta{q}", f"varY{q}")
    ):
        return change, ""
    values = in_form(form, effect, variance, before.value("r"))
    if values is None:
        return change, "No two proportions give that effect and variance, so enter your own."
    for name, value in zip(FORMS[form].fields(q), values, strict=True):
        change[name] = exact(float(f"{value:.{_DIGITS}g}"))
    guess = "These are one pair with the same effect and variance. Replace them with your own."
    return change, guess if form == "proportions" else ""
