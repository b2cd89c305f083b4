"""Reads the form: from typed texts to a checked design, or to a message at each bad field."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

from crt2power_core import DesignError
from crt2power_core.inference import DISTS, TESTS, Analysis
from crt2power_core.text import plain
from crt2power_core.trial import (
    CHOICE_INPUTS,
    FORM_PARAMETERS,
    FORMS,
    MAY_BE_UNKNOWN,
    PARAMETERS,
    UNKNOWN,
    UNKNOWNS,
    Design,
    Layout,
    Refusal,
    Structure,
    Unknown,
    check,
    cluster_scale,
    is_unknown,
    numbers_in,
    ratio_too_large,
    read_choices,
    read_number,
    rho1_limit,
    with_derived,
)

from .fields import (
    CHOICES,
    DEFAULTS,
    UNNAMED,
    UNSTATED,
    Texts,
    choice,
    forms_of,
    nouns_of,
    outcome_names,
    same_people_control,
)
from .labels import field_label
from .live_labels import live_labels
from .messages import in_plain_words, subject
from .nouns import Nouns

# A blank in one of these means its default; in any other, that something is missing.
_MAY_BE_BLANK = ("scale", "delta", "r2_", "cluster_covariates", "dispersion")


@dataclass(frozen=True)
class Entry:
    texts: Texts
    unknown: Unknown
    planned: Analysis
    forms: tuple[str, str]
    typed_names: tuple[str, str]
    nouns: Nouns
    fields: list[str]  # the number fields in use
    numbers: dict[str, float]  # those that are valid; a margin has its sign
    errors: dict[str, str]  # by field, what is wrong
    partial: Design  # NaN wherever a field is bad

    @property
    def names(self) -> tuple[str, str]:
        return self.typed_names[0] or UNNAMED[0], self.typed_names[1] or UNNAMED[1]

    @property
    def structure(self) -> Structure:
        return self.partial.structure

    @property
    def blocking_errors(self) -> dict[str, str]:
        """The field that is solved for is hidden, and may hold anything."""
        return {name: text for name, text in self.errors.items() if name != self.unknown}

    @property
    def target(self) -> float | None:
        return self.numbers.get("power")

    @property
    def reversed_outcomes(self) -> list[int]:
        """Those for which the planned test takes lower as better."""
        return [q for q in (1, 2) if self.partial.sign(q, self.planned.test.is_conjunctive)[0] < 0]

    @property
    def has_margin(self) -> bool:
        return any(self.numbers.get(f"delta{q}") for q in (1, 2))

    @property
    def K_counts(self) -> str:
        """What K counts, to follow a number of clusters."""
        if not self.structure.K_counts_all and self.value("r") == 1:
            return "per arm"
        return Layout(self.partial).K_counts

    @cached_property
    def live_labels(self) -> dict[str, str]:
        return live_labels(self.structure, self.nouns, self.numbers, self.forms)

    def value(self, name: str) -> float:
        return float(getattr(self.partial, name)[0])

    def in_prose(self, q: int) -> str:
        """An outcome's name, for the middle of a sentence."""
        return self.typed_names[q - 1] or f"the {UNNAMED[q - 1].lower()}"

    def called(self, name: str) -> str:
        """What a message calls a field."""
        return self.live_labels.get(f"{name}_label") or subject(name)

    def label(self, name: str) -> str:
        """A field's label, true of this design, for use away from the form."""
        return field_label(name, self.names, self.live_labels.get(f"{name}_label", ""))


def read_form(texts: Texts) -> Entry:
    structure, problems = _structure(texts)
    forms = forms_of(texts)
    fields = _number_fields(texts, structure)
    numbers = {}
    for name in fields:
        text = texts[name]
        if not text.strip() and name.startswith(_MAY_BE_BLANK):
            text = DEFAULTS[name]
        try:
            numbers[name] = _read(text, name)
        except DesignError as error:
            problems[name] = str(error)
    for q in (1, 2):
        problems |= _apply_controls(texts, q, numbers)

    values = with_derived(dict.fromkeys(fields, math.nan) | numbers, forms)
    partial, refusals = check(Design.of(values, structure))
    for refusal in refusals:
        name, problems[name] = _at_its_field(refusal, fields, forms, partial)
    for q, form in enumerate(forms, start=1):
        control, ratio = FORMS[form].fields(q)[:2]
        if (
            form.endswith("ratio")
            and {control, ratio} <= numbers.keys()
            and math.isnan(values[f"beta{q}"])
        ):
            problems[ratio] = ratio_too_large(ratio, numbers[control], numbers[ratio])

    tab, dist = choice(texts, "tab"), choice(texts, "dist")
    entry = Entry(
        texts=texts,
        unknown=next((name for name in UNKNOWNS if name == tab), "power"),
        planned=Analysis(TESTS[choice(texts, "test")], next(d for d in DISTS if d == dist)),
        forms=forms,
        typed_names=outcome_names(texts),
        nouns=nouns_of(texts),
        fields=fields,
        numbers={name: value for name, value in numbers.items() if name not in problems},
        errors={},
        partial=partial,
    )
    for name, problem in problems.items():
        entry.errors[name] = in_plain_words(problem, name, entry.called(name))
    return entry


@lru_cache(maxsize=4096)
def _read(text: str, name: str) -> float:
    return read_number(text, FORM_PARAMETERS[name])


def _structure(texts: Texts) -> tuple[Structure, dict[str, str]]:
    given = {
        name: choice(texts, name) if name in CHOICES else texts[name] for name in CHOICE_INPUTS
    }
    unknown = tuple(
        name
        for name in MAY_BE_UNKNOWN
        if (way := choice(texts, f"{name}_as")) == UNKNOWN
        or (way != "cluster" and is_unknown(texts[name]))
    )
    stated = tuple((n, text) for n, text in given.items() if text.strip() not in ("", UNSTATED))
    structure, errors = _read_choices(stated, unknown)
    if "measured_on2" in errors:
        either = "One outcome must be measured on everyone: choose the one with more people."
        errors = errors | {"measured_on2": either}
    return structure, dict(errors)


@lru_cache(maxsize=256)
def _read_choices(
    given: tuple[tuple[str, str], ...], unknown: tuple[str, ...]
) -> tuple[Structure, dict[str, str]]:
    return read_choices(dict(given), unknown)[:2]


def _number_fields(texts: Texts, structure: Structure) -> list[str]:
    """The design's inputs, each in the way that the form gives it."""
    instead: dict[str, tuple[str, ...]] = {}
    for q, form in enumerate(forms_of(texts), start=1):
        instead[f"beta{q}"], instead[f"varY{q}"] = (
            FORMS[form].fields(q)[:1],
            FORMS[form].fields(q)[1:],
        )
        if choice(texts, same_people_control(texts, q)) == "no":
            instead[f"iac{q}"] = ()
    if choice(texts, "rho1_as") == "cluster":
        instead["rho1"] = ("cluster_correlation",)
    return [
        field
        for name in numbers_in(structure)
        if not PARAMETERS[name].is_optional or texts[name].strip()
        for field in instead.get(name, (name,))
    ]


def _apply_controls(texts: Texts, q: int, numbers: dict[str, float]) -> dict[str, str]:
    """Gives an outcome's margin its sign, and returns what is wrong with the controls' answers."""
    problems = {}
    if margin := numbers.get(f"delta{q}"):
        better = choice(texts, f"better{q}")
        is_negative = (better == "lower") != (choice(texts, f"margin{q}_as") == "worse")
        numbers[f"delta{q}"] = -abs(margin) if is_negative else abs(margin)
        if not better:
            problems[f"better{q}"] = "A margin needs a direction: choose higher or lower."
    asked = same_people_control(texts, q)
    shares = [numbers.get(f"iac{i}") for i in (1, 2) if same_people_control(texts, i) == asked]
    if asked.endswith(str(q)) and set(shares) == {0}:
        problems[f"iac{q}"] = (
            f"iac{q} must be above 0 where the same people are followed. For 0, choose new people."
        )
    return problems


def _at_its_field(
    refusal: Refusal, fields: list[str], forms: tuple[str, str], design: Design
) -> tuple[str, str]:
    """A refusal of an input that the form gives by other fields goes to one of those."""
    _, name, message = refusal
    if message.startswith("better"):
        return message.split()[0], "You chose" + message.partition(" says")[2]
    if name in fields:
        return name, message
    if name == "rho1":
        limit = plain(float((rho1_limit(design) / cluster_scale(design))[0]), 3)
        return "cluster_correlation", (
            f"With these autocorrelations, the cluster-level correlation must lie within {limit} "
            "of 0."
        )
    q = int(name[-1])  # an effect or a variance too large or small to hold
    return FORMS[forms[q - 1]].fields(q)[1], in_plain_words(message, name)
