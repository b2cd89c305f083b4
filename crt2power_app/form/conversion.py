"""Switches an outcome from one way of entering it to another, keeping the design."""

import math

from crt2power_core.text import exact
from crt2power_core.trial import FORMS, in_form

from .entry import Entry, read_form
from .fields import Texts

_DIGITS = 9
_NOT_CONVERTED = "The last entry could not be converted. Check these fields."
_ONE_PAIR = "These are one pair with the same effect and variance. Replace them with your own."
_NO_PAIR = "No two proportions give that effect and variance, so enter your own."


def switch_form(texts: Texts, q: int, form: str) -> tuple[dict[str, str], str]:
    """The fields to change, and what to tell the user, if anything."""
    change = {f"form{q}": form}
    before, after = read_form(texts), read_form({**texts, **change})
    effect, variance = before.value(f"beta{q}"), before.value(f"varY{q}")
    if math.isnan(effect + variance):
        return change | _cleared(texts, q, before.forms[q - 1]), _NOT_CONVERTED
    # What was typed there before is kept if it is still this design: 0.23, not 0.229999999.
    if all(
        math.isclose(after.value(name), before.value(name), rel_tol=10 ** (2 - _DIGITS))
        for name in (f"beta{q}", f"varY{q}")
    ):
        return change, ""
    if fields := _converted(before, q, form):
        return change | fields, _ONE_PAIR if form == "proportions" else ""
    # The user will now type, or switch again: no form may be left holding an older design.
    for other in FORMS:
        change |= _converted(before, q, other) or dict.fromkeys(FORMS[other].fields(q), "")
    return change, _NO_PAIR if form == "proportions" else _NOT_CONVERTED


def _converted(entry: Entry, q: int, form: str) -> dict[str, str]:
    values = in_form(form, entry.value(f"beta{q}"), entry.value(f"varY{q}"), entry.value("r"))
    return {
        name: exact(entry.numbers.get(name, float(f"{value:.{_DIGITS}g}")))
        for name, value in zip(FORMS[form].fields(q), values or (), strict=False)
    }


def _cleared(texts: Texts, q: int, source: str) -> dict[str, str]:
    """Blanks for the other forms, whose numbers are older than what was typed in `source`."""
    typed = FORMS[source].fields(q)
    if not any(texts[name].strip() for name in typed):
        return {}
    return {name: "" for form in FORMS.values() for name in form.fields(q) if name not in typed}
