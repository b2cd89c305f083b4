"""The lines in the form that follow the inputs: allowed ranges and derived values."""

import math

from crt2power_core.text import plain, round_to_digits
from crt2power_core.trial import design_effect, rho1_limit, rho2_reach

from ..form.entry import Entry
from ..form.examples import example_name
from .cautions import extreme_share
from .results import Results


def hints(entry: Entry, results: Results | None) -> dict[str, str]:
    """The text of each line, by its id."""
    design = entry.partial
    limit = float(rho1_limit(design)[0])
    reach = float(rho2_reach(design)[0]) * (1 - 1e-7)  # an open bound
    lines = {"rho1_range": _allowed(0, limit), "rho2_range": _allowed(entry.value("rho1"), reach)}
    lines["example_name"] = example_name(entry)
    # On the m tab the cluster size is the planned test's answer.
    for q in (1, 2):
        effect = float(design_effect(results.trial(results.planned), q)[0]) if results else math.nan
        lines[f"outcome{q}_derived"] = _derived(entry, q, effect)
        lines[f"outcome{q}_caution"] = extreme_share(entry, q)
    return lines


def _allowed(centre: float, reach: float) -> str:
    if math.isnan(centre + reach):
        return ""
    # Rounded inwards, so that either end can be typed in.
    low = round_to_digits(centre - reach, 4, up=True)
    high = round_to_digits(centre + reach, 4, up=False)
    return f"Allowed: {plain(low)} to {plain(high)}" if reach else "Allowed: 0 only"


def _derived(entry: Entry, q: int, design_effect: float) -> str:
    effect, variance, form = entry.value(f"beta{q}"), entry.value(f"varY{q}"), entry.forms[q - 1]
    if math.isnan(effect + variance):
        return ""
    parts = [f"Standardized effect {plain(effect / math.sqrt(variance), 3)}"]
    if not math.isnan(design_effect):
        parts.append(f"Design effect {plain(design_effect, 4)}")
    if form != "variance":
        parts.insert(0, f"Effect {plain(effect, 4)}, variance {plain(variance, 4)}")
    if form == "proportions":
        parts[0] += " (normal approximation)"
    return "\n".join(parts)
