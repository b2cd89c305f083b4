"""Labels and help that follow the design: what K counts, and who is counted."""

from collections.abc import Mapping

from crt2power_core.trial import CLUSTER, FORMS, OTHERS, Structure

from .labels import LABELS
from .nouns import Nouns

_MARGIN_IN_POINTS = "For 3 points, enter 3%; 0 for none"
_PERIODS = {
    "parallel": ("Periods measured", "1, unless outcomes are measured again"),
    "baseline": ("Periods after the baseline", "Each is measured"),
    "crossover": ("Periods", "Clusters switch after each"),
}


def live_labels(
    structure: Structure, nouns: Nouns, numbers: Mapping[str, float], forms: tuple[str, str]
) -> dict[str, str]:
    """By the id of the label, `<field>_label`, or of the help, `<field>_help`."""
    clusters = nouns.cluster.many.capitalize()
    K = f"Treatment {nouns.cluster.many}", "In that arm, not in total"
    if structure.K_counts_all:
        K = f"{clusters} in all", "Shared evenly among the sequences"
    elif numbers.get("treatment_arms", 1) > 1:
        K = f"{clusters} per treatment arm", "In each such arm, not in total"
    elif numbers.get("r") == 1:
        K = f"{clusters} per arm", "Not in total"
    each = f"per {nouns.cluster.one}" + " and period" * structure.has_periods
    lines = {"K_label": K[0], "K_help": K[1], "m_label": f"{nouns.person.many.capitalize()} {each}"}
    for q, source in enumerate(structure.measured_on, start=1):
        who = nouns.other.many.capitalize() if source == OTHERS else "Sampled"
        lines[f"m{q}_label"] = f"{who} {each}"
        between = f"Between {nouns.cluster.many} of one arm"
        lines[f"sd{q}_help"] = between if source == CLUSTER else LABELS[f"sd{q}"].help
        is_share = FORMS[forms[q - 1]].scale == "proportion"
        lines[f"delta{q}_help"] = _MARGIN_IN_POINTS if is_share else LABELS[f"delta{q}"].help
    if periods := _PERIODS.get(structure.trial_design):
        lines["periods_label"], lines["periods_help"] = periods
    return lines
