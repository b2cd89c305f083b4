"""Reads the form: from typed texts to a checked design, or to a message at each bad field."""

import math
import re
from dataclasses import dataclass

import numpy as np

from crt2power_core import DesignError
from crt2power_core.inference import DISTS, TESTS, Analysis
from crt2power_core.text import parse_number
from crt2power_core.trial import (
    FORM_PARAMETERS,
    FORMS,
    UNKNOWNS,
    Design,
    Parameter,
    Unknown,
    check,
    out_of_range,
    range_message,
    with_derived,
)

from .fields import UNNAMED, Texts, choice, forms_of, number_fields, outcome_names
from .labels import LABELS


@dataclass(frozen=True)
class Entry:
    unknown: Unknown
    planned: Analysis
    forms: tuple[str, str]
    typed_names: tuple[str, str]
    numbers: dict[str, float]  # the fields in use that are valid
    errors: dict[str, str]  # the others, with what is wrong
    partial: Design  # NaN wherever a field is bad

    @property
    def names(self) -> tuple[str, str]:
        return self.typed_names[0] or UNNAMED[0], self.typed_names[1] or UNNAMED[1]

    @property
    def blocking_errors(self) -> dict[str, str]:
        """The field that is solved for is hidden, and may hold anything."""
        return {name: text for name, text in self.errors.items() if name != self.unknown}

    @property
    def target(self) -> float | None:
        return self.numbers.get("power")

    @property
    def reversed_outcomes(self) -> list[int]:
        """Those that the planned test reverse-codes."""
        return [q for q in (1, 2) if self.partial.sign(q, self.planned.test.is_conjunctive)[0] < 0]

    def value(self, name: str) -> float:
        return float(getattr(self.partial, name)[0])


def read_form(texts: Texts) -> Entry:
    forms = forms_of(texts)
    numbers, errors = {}, {}
    for name in number_fields(forms):
        try:
            text = "1" if name.startswith("scale") and not texts[name].strip() else texts[name]
            numbers[name] = read_number(text, FORM_PARAMETERS[name])
        except DesignError as error:
            errors[name] = str(error)

    given = dict.fromkeys(errors, math.nan) | numbers
    partial, refusals = check(Design.of(with_derived(given, forms)))
    for refusal in refusals:
        name = refusal.name
        if name not in given:  # a variance so small that it comes to 0
            q = int(name[-1])
            name = FORMS[forms[q - 1]].fields(q)[1]
        errors[name] = in_plain_words(refusal.message, FORM_PARAMETERS[refusal.name])
        numbers.pop(name, None)

    tab, dist = choice(texts, "tab"), choice(texts, "dist")
    return Entry(
        unknown=next((name for name in UNKNOWNS if name == tab), "power"),
        planned=Analysis(TESTS[choice(texts, "test")], next(d for d in DISTS if d == dist)),
        forms=forms,
        typed_names=outcome_names(texts),
        numbers=numbers,
        errors=errors,
        partial=partial,
    )


def read_number(text: str, parameter: Parameter) -> float:
    """One field on its own, or a DesignError worded for the form."""
    if parameter.name == "r" and ":" in text:  # people write either arm first
        raise DesignError(
            "Allocation ratio must be one number: 1 for equal arms, 2 for twice as many control "
            "clusters, 0.5 for twice as many treatment clusters."
        )
    try:
        value = parse_number(text, parameter.name, is_count=parameter.is_count)
        if out_of_range(parameter, np.array(value)):
            raise DesignError(range_message(parameter, value))
    except DesignError as error:
        raise DesignError(in_plain_words(str(error), parameter)) from None
    return value


def subject(parameter: Parameter) -> str:
    """What a message calls a field."""
    return (
        LABELS[parameter.name].symbol
        if parameter.name in ("rho1", "rho2")
        else LABELS[parameter.name].text
    )


def in_plain_words(message: str, parameter: Parameter) -> str:
    """The core's messages use argument names; the form shows labels and symbols."""
    if message.startswith(parameter.name + " "):
        return subject(parameter) + message.removeprefix(parameter.name)
    return re.sub(r"\brho[12]\b", lambda name: LABELS[name[0]].symbol, message)
