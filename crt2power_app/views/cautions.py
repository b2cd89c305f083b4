"""What a reader should know beside the results."""

from typing import NamedTuple

import numpy as np

from crt2power_core.arrays import Floats
from crt2power_core.inference import TESTS, Analysis, Dist, false_positive_rate
from crt2power_core.solving import joint_analysis_notes
from crt2power_core.text import given_percent, percent, plain
from crt2power_core.trial import FEW_EVENTS, FORMS, Layout, arm_means, has_few_events

from ..form.entry import Entry
from .results import Result, Results
from .wording import in_its_units

FEW_CLUSTERS = 40
TOLERATED_EXCESS = 1.1  # times alpha
FEW_CLUSTERS_CAUTION = (
    f"With under {FEW_CLUSTERS} clusters in all, large-sample tests give more false positives "
    "than they claim."
)
# Said at the headline, or by the words that count the clusters.
_SAID_ELSEWHERE = ("slip", "unstated direction", "K")


class Cautions(NamedTuple):
    """Each is "" where it does not apply."""

    dap_rate: str
    dap: str
    large_sample: str
    planned: list[str]


def cautions(results: Results) -> Cautions:
    entry, planned = results.entry, results.planned
    has_answer = not results.by_analysis[Analysis(TESTS["dap"], planned.analysis.dist)].reason
    dap_rate = excess_dap_rate(results, planned.analysis.dist if has_answer else "Chi2")
    dap = dap_caution(entry, dap_rate)
    few = [r for r in results.by_analysis.values() if _is_too_small_for_large_sample(r)]
    concerns = [dap * (planned.analysis.test.key == "dap"), FEW_CLUSTERS_CAUTION * (planned in few)]
    return Cautions(dap_rate, dap, FEW_CLUSTERS_CAUTION * bool(few), [c for c in concerns if c])


def dap_caution(entry: Entry, rate: str) -> str:
    intended = given_percent(float(f"{Layout(entry.partial).alpha[0]:.4g}"))
    return rate and (
        f"D/AP's true false positive rate in this design is {rate} even in large samples, "
        f"above the {intended} intended."
    )


def assumptions(results: Results) -> list[str]:
    """What the calculation did, or could only approximate, for all the tests."""
    return [remark.text for remark in results.remarks if remark.topic not in _SAID_ELSEWHERE]


def warnings(results: Results) -> list[str]:
    """What could make the planned result mislead: likely slips, and what it rests on."""
    entry, planned = results.entry, results.planned
    found = [
        f"The margin for {entry.in_prose(q)} is read as "
        f"{in_its_units(entry, q, abs(entry.value(f'delta{q}')))}, more than any two proportions "
        "can differ by, so this answer is not to be used."
        for q in impossible_margins(entry)
    ]
    found += [remark.text for remark in results.remarks if remark.topic == "slip"]
    if not planned.reason:
        trial = results.trial(planned)
        names = entry.in_prose(1), entry.in_prose(2)
        found += joint_analysis_notes(trial, names=names).values()
        found += [
            f"For {entry.in_prose(q)}, an arm expects fewer than {FEW_EVENTS} events or "
            "non-events, so the normal approximation may be poor."
            for q, form in enumerate(entry.forms, start=1)
            if has_few_events(trial, q, form, _fields(entry, q))[0]
        ]
    return found


def impossible_margins(entry: Entry) -> list[int]:
    """Proportions with a margin such as 3, for 3 points. Not refused, since old links must open."""
    return [
        q
        for q, form in enumerate(entry.forms, start=1)
        if FORMS[form].scale == "proportion" and abs(entry.value(f"delta{q}")) >= 1
    ]


def unstated_directions(entry: Entry) -> list[int]:
    """The outcomes that have a margin, from a link that did not say which way is better."""
    return [
        q for q in (1, 2) if entry.numbers.get(f"delta{q}") and not entry.structure.better[q - 1]
    ]


def extreme_share(entry: Entry, q: int) -> str:
    form = entry.forms[q - 1]
    if FORMS[form].scale != "proportion":
        return ""
    if any(share < 0.1 or share > 0.9 for share in arm_means(form, _fields(entry, q))):
        return "With a proportion under 0.1 or over 0.9, the normal approximation may be poor."
    return ""


def _fields(entry: Entry, q: int) -> list[Floats]:
    return [
        np.array([entry.numbers.get(name, np.nan)]) for name in FORMS[entry.forms[q - 1]].fields(q)
    ]


def _is_too_small_for_large_sample(result: Result) -> bool:
    return result.analysis.dist == "Chi2" and not result.reason and result.clusters < FEW_CLUSTERS


def excess_dap_rate(results: Results, dist: Dist) -> str:
    """D/AP's exact rate at its own answer, since it depends on m; "" if it is tolerable."""
    result = results.by_analysis[Analysis(TESTS["dap"], dist)]
    trial = results.trial(result)
    # Šidák's level is never too lax, and with so little correlation D/AP's is within 10% of it.
    if result.reason or abs(trial.paired_correlation[0]) < 0.13:
        return ""
    rate = float(false_positive_rate(trial, TESTS["dap"])[0])
    if rate <= TOLERATED_EXCESS * Layout(trial).alpha[0]:
        return ""
    return percent(rate) if rate >= 0.01 else plain(100 * rate, 2) + "%"
