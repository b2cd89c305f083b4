"""The two outcomes: on whom they are measured, and the effects that the trial is sized for."""

from crt2power_core.text import given_percent, plain
from crt2power_core.trial import CLUSTER, FORMS, OTHERS, SUBSAMPLE

from ...form.entry import Entry
from ...views.results import Results
from ...views.wording import in_its_units, listed, per_cluster

_RATIOS = {"odds_ratio": "an odds ratio", "risk_ratio": "a risk ratio"}


def outcomes(results: Results) -> list[str]:
    entry = results.entry
    first, second = (
        entry.typed_names[0] or "a health outcome",
        entry.typed_names[1] or "an implementation outcome",
    )
    who = [measured_on(results, q) for q in (1, 2)]
    named = f"{first}, measured on {who[0]}, and {second}, measured on {who[1]}"
    if entry.structure.is_on_everyone:
        named = f"{first} and {second}, both measured on {who[0]}"
    return [
        f"The co-primary outcomes are {named}.",
        _effect(entry, 1),
        _effect(entry, 2),
        _approximation(entry),
    ]


def measured_on(results: Results, q: int) -> str:
    entry, nouns = results.entry, results.entry.nouns
    source = entry.structure.measured_on[q - 1]
    if source == CLUSTER:
        return f"each {nouns.cluster.one} as a whole"
    everyone = f"all {nouns.person.many} recruited"
    if source not in (SUBSAMPLE, OTHERS):
        return everyone
    count = entry.value(f"m{q}")
    if source == SUBSAMPLE and count > results.planned.m:
        return f"{everyone} (up to {per_cluster(count, entry)})"
    who = nouns.other(count) if source == OTHERS else f"a subsample of {nouns.person(count)}"
    each = f"per {nouns.cluster.one}" + " and period" * entry.structure.has_periods
    return f"{who} {each}" + " on average" * bool(entry.value("cv"))


def uses_margin(entry: Entry, q: int) -> bool:
    return entry.planned.test.is_conjunctive and bool(entry.value(f"delta{q}"))


def better_way(entry: Entry, q: int) -> str:
    """Higher or lower; "" where it goes without saying."""
    if q in entry.reversed_outcomes:
        return "lower"
    is_one_sided = entry.planned.test.key == "conjunctive_1sided"
    return "higher" * bool(entry.structure.better[q - 1] or uses_margin(entry, q) or is_one_sided)


def _effect(entry: Entry, q: int) -> str:
    way = better_way(entry, q)
    subject = entry.in_prose(q) + f", where {way} is better" * bool(way)
    # Beside a margin, the effect is what is expected and not what is to be detected.
    kind = "expected" if uses_margin(entry, q) else "target"
    return f"For {subject}, the {kind} {_size_of_effect(entry, q)}."


def _size_of_effect(entry: Entry, q: int) -> str:
    form, effect = entry.forms[q - 1], entry.value(f"beta{q}")
    first, second, *rest = (entry.numbers[name] for name in FORMS[form].fields(q))
    if form in _RATIOS:
        return (
            f"effect is {_RATIOS[form]} of {plain(second, 6)} ({given_percent(first)} under "
            f"control, {plain(100 * (first + effect), 3)}% under treatment)"
        )
    if form == "standardized":
        unit = "standard deviation" + "s" * (abs(first) != 1)
        return f"difference is {plain(first, 6)} {unit}" + f" (SD {plain(second, 6)})" * (
            second != 1
        )
    if form == "proportions":
        detail = f"{given_percent(first)} under control, {given_percent(second)} under treatment"
    elif form == "counts":
        times = f"{plain(rest[0], 6)} times" if rest[0] != 1 else "equal to"
        detail = (
            f"a mean count of {plain(first, 6)} under control and {plain(second, 6)} under "
            f"treatment, with a variance {times} the mean"
        )
    else:
        detail = f"{'SD' if form == 'sd' else 'total variance'} {plain(second, 6)}"
    return f"difference is {in_its_units(entry, q, effect)} ({detail})"


def _approximation(entry: Entry) -> str:
    scales = dict.fromkeys(FORMS[form].scale for form in entry.forms)
    kinds = listed([f"{scale}s" for scale in scales if scale != "units"])
    if not kinds:
        return ""
    approximate = [q for q in (1, 2) if FORMS[entry.forms[q - 1]].scale != "units"]
    subject = f"For {entry.in_prose(approximate[0])}, power" if len(approximate) == 1 else "Power"
    return f"{subject} is for the difference in {kinds}, by a normal approximation."
