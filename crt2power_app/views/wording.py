"""Results in words, shared by the page and the report."""

import math

from crt2power_core.inference import Analysis
from crt2power_core.text import counted, given_percent, plain

from ..form.entry import Entry
from ..ui.methods import TEST_NAMES
from .results import Result, Results

QUANTITIES = {"power": "Power", "K": "Clusters in the treatment arm", "m": "People per cluster"}
WHY_SMALL_SAMPLE = (
    "Plan on the small-sample result: it allows for having few clusters, where the large-sample "
    "one is too hopeful."
)


def analysis_name(analysis: Analysis) -> str:
    return f"{TEST_NAMES[analysis.test.key]}, {'small' if analysis.dist == 'F' else 'large'}-sample"


def people(number: float) -> str:
    return counted(number, "person", "people")


def arms(result: Result) -> str:
    if result.K1 == result.K2:
        return f"{counted(result.K1, 'cluster')} per arm"
    return f"{plain(result.K1)} treatment and {counted(result.K2, 'control cluster')}"


def power_to_show(power: str, entry: Entry) -> str:
    """A power, and what a significant result of the planned test would show."""
    test = entry.planned.test
    if not test.is_conjunctive:
        # An adjustment's power is that of the weaker outcome alone.
        bound = " or more" * (test.family == "pval_adj" and power[0].isdigit())
        return f"{power} power{bound} to show an effect on at least one outcome"
    if not has_margin(entry):
        return f"{power} power to show an effect on both outcomes"
    verb = "exceed" if test.key == "conjunctive_1sided" else "differ from"
    return f"{power} power to show that both effects {verb} their margins"


def margin_is_misused(entry: Entry) -> bool:
    return has_margin(entry) and entry.planned.test.key != "conjunctive_1sided"


def has_margin(entry: Entry) -> bool:
    return bool(entry.value("delta1") or entry.value("delta2"))


def headline(results: Results) -> str:
    entry, result = results.entry, results.planned
    if result.reason:
        return f"The planned test has no answer. {result.reason}"
    size = arms(result)
    if entry.unknown == "m":
        size = f"{people(result.m)} per cluster in {size}"
    verb = "gives" if size.startswith("1 ") and " and " not in size else "give"
    return (
        f"{size}, {people(result.people)} in all, {verb} {power_to_show(result.power_text, entry)}."
    )


def question(entry: Entry) -> str:
    """A title for the results of all tests."""
    K, m = plain(entry.value("K")), entry.value("m")
    if entry.unknown == "power":
        return f"Power with K = {K} in the treatment arm and {people(m)} per cluster"
    goal = f"for {given_percent(entry.value('power'))} power"
    if entry.unknown == "K":
        return f"Clusters needed {goal}, with {people(m)} per cluster"
    return f"People per cluster needed {goal}, with K = {K} in the treatment arm"


def short_answer(result: Result, entry: Entry) -> str:
    """The answer, or the reason for none, in the few words that fit beside a bar."""
    if result.reason:
        if math.isnan(result.power):
            return "needs 5 or more clusters in all"
        if entry.unknown == "K":
            return "out of reach at any K"
        remedy = "" if math.isnan(result.fewest_K) else f"; needs K ≥ {plain(result.fewest_K)}"
        return f"power at most {result.power_text}{remedy}"
    if entry.unknown == "power":
        return result.power_text
    if entry.unknown == "m":
        return f"{plain(result.m)} per cluster"
    if result.K1 == result.K2:
        return f"{plain(result.K1)} per arm"
    return f"{plain(result.K1)} + {plain(result.K2)} control"
