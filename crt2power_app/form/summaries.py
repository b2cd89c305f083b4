"""Each section of the form in one line, so that nothing is assumed out of sight."""

import math
from collections.abc import Iterable

from crt2power_core.text import counted, given_percent, parse_ratio, plain
from crt2power_core.trial import CLUSTER, COVARIATES, OTHERS, SUBSAMPLE

from ..ui.methods import TEST_NAMES
from .entry import Entry

_NUMBER_WORDS = ("Two", "Three", "Four", "Five", "Six")
_GOALS = {"each": "Each outcome on its own", "either": "One is enough", "both": "Both must improve"}


def summaries(entry: Entry) -> dict[str, str]:
    """By the id of the line."""
    lines = {"trial": _trial, "outcomes": _outcomes, "relation": _relation, "analysis": _analysis}
    return {
        f"{name}_summary": ("\n" if name == "outcomes" else " · ").join(filter(None, line(entry)))
        for name, line in lines.items()
    }


def ratio(entry: Entry) -> str:
    """Treatment:control."""
    if sides := parse_ratio(entry.texts["r"], "r"):
        return ":".join(plain(side, 6) for side in sides)
    r = entry.value("r")
    return f"1:{plain(r, 4)}" if r >= 1 else f"{plain(1 / r, 4)}:1"


def layout_name(entry: Entry) -> str:
    structure = entry.structure
    sequences, periods = len(structure.schedule.rows), structure.schedule.periods
    if entry.errors.keys() & {"periods", "steps", "transition", "schedule", "r", "treatment_arms"}:
        return "Layout not complete"
    if structure.trial_design == "stepped_wedge":
        return f"Stepped wedge of {sequences} steps over {periods} periods"
    if structure.trial_design == "crossover":
        return f"Crossover over {periods} periods"
    if structure.trial_design == "custom":
        return f"Custom schedule of {sequences} sequences over {counted(periods, 'period')}"
    arms = f"{_NUMBER_WORDS[int(entry.value('treatment_arms')) - 1]} parallel arms"
    if structure.trial_design == "baseline":
        arms += " with a baseline" + f" and {periods - 1} later periods" * (periods > 2)
    elif periods > 1:
        arms += f" over {periods} periods"
    return (
        arms
        if entry.value("treatment_arms") > 1 and entry.value("r") == 1
        else f"{arms}, {ratio(entry)}"
    )


def _number(entry: Entry, name: str) -> str:
    return plain(entry.numbers[name], 6) if name in entry.numbers else "?"


def _share(entry: Entry, name: str) -> str:
    return given_percent(entry.numbers[name]) if name in entry.numbers else "?"


def _trial(entry: Entry) -> Iterable[str]:
    yield layout_name(entry)
    for name in ("K", "m"):
        if name != entry.unknown:
            yield f"{_number(entry, name)} {entry.called(name).lower()}"
    yield f"sizes vary (cv {_number(entry, 'cv')})" if entry.numbers.get("cv") != 0 else ""
    yield (
        f"{_share(entry, 'dropout')} dropout" if entry.numbers.get("dropout") != 0 else "no dropout"
    )
    if entry.structure.has_periods:
        shares = f"{_number(entry, 'cac1')} and {_number(entry, 'cac2')}"
        yield f"cluster autocorrelations {shares}" + ", fading" * entry.structure.decay
        followed = [_number(entry, name) for name in ("iac1", "iac2") if name in entry.fields]
        who, sources = entry.nouns.person.many, entry.structure.measured_on
        if OTHERS in sources and f"iac{sources.index(OTHERS) + 1}" in entry.fields:
            who = entry.nouns.other.many if len(followed) == 1 else "everyone"
        elif SUBSAMPLE in sources and followed:
            who = "everyone" if len(followed) == 2 else "some"
        yield f"{who} followed ({' and '.join(followed)})" if followed else f"new {who} each period"


def _outcomes(entry: Entry) -> Iterable[str]:
    for q, (name, source) in enumerate(
        zip(entry.names, entry.structure.measured_on, strict=True), 1
    ):
        size = entry.value(f"beta{q}") / math.sqrt(entry.value(f"varY{q}"))
        who = {
            SUBSAMPLE: f" ({_number(entry, f'm{q}')} sampled)",
            OTHERS: f" ({_number(entry, f'm{q}')} {entry.nouns.other.many})",
            CLUSTER: f" (one per {entry.nouns.cluster.one})",
        }.get(source, "")
        icc = f", ICC {_number(entry, f'rho0{q}')}" * (source != CLUSTER)
        yield f"{name}{who}: effect {'?' if math.isnan(size) else plain(size, 3)} SD{icc}"
    yield "Adjusted for covariates" * entry.partial.has(*COVARIATES)


def _relation(entry: Entry) -> Iterable[str]:
    structure = entry.structure
    if len(structure.unknown) == 1 + structure.shares_people:
        yield "Not known: the least favourable values are used"
        return
    unknown = "not known, so least favourable"
    if "cluster_correlation" in entry.fields:
        yield f"Cluster-level correlation {_number(entry, 'cluster_correlation')}"
    else:
        rho1 = unknown if "rho1" in structure.unknown else _number(entry, "rho1")
        yield f"Different people {rho1}"
    if structure.shares_people:
        yield f"same person {unknown if 'rho2' in structure.unknown else _number(entry, 'rho2')}"


def _analysis(entry: Entry) -> Iterable[str]:
    test = entry.planned.test
    goal = (
        "Both must be shown"
        if entry.has_margin and test.is_conjunctive
        else _GOALS[test.hypothesis]
    )
    yield goal + f" ({TEST_NAMES[test.key]})" * (not test.is_conjunctive)
    yield "with a margin" * entry.has_margin
    yield f"{_share(entry, 'power')} power" * (entry.unknown != "power")
    yield f"{_share(entry, 'alpha')} {'one' if test.key == 'conjunctive_1sided' else 'two'}-sided"
    yield "small-sample" if entry.planned.dist == "F" else "large-sample"
