"""The ways in which people know an outcome, and how each maps to an effect and a variance."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from .parameters import PARAMETERS, Parameter


class Form(NamedTuple):
    stems: tuple[str, str]

    def fields(self, q: int) -> tuple[str, str]:
        return f"{self.stems[0]}{q}", f"{self.stems[1]}{q}"


FORMS = {
    "variance": Form(("beta", "varY")),
    "sd": Form(("beta", "sd")),
    "standardized": Form(("d", "scale")),
    "proportions": Form(("p0_", "p1_")),
}


def _parameters(q: int) -> list[Parameter]:
    sd = Parameter(f"sd{q}", f"outcome {q}'s SD", 1e-150, 1e150, True, True)
    control = Parameter(f"p0_{q}", "the control proportion", 0, 1, True, True, is_share=True)
    return [
        sd,
        Parameter(f"d{q}", f"outcome {q}'s standardized effect", -1e150, 1e150),
        replace(sd, name=f"scale{q}", default=1),
        control,
        replace(control, name=f"p1_{q}", meaning="the treatment proportion"),
    ]


FORM_PARAMETERS = PARAMETERS | {p.name: p for q in (1, 2) for p in _parameters(q)}


def effect_and_variance(
    form: str, first: Floats, second: Floats, r: Floats
) -> tuple[Floats, Floats]:
    """From a form's two fields. For proportions this is a normal approximation."""
    if form == "sd":
        return first, second**2
    if form == "standardized":
        return first * second, second**2
    if form == "proportions":
        return second - first, (r * second * (1 - second) + first * (1 - first)) / (1 + r)
    return first, second


def with_derived(values: Mapping[str, float | Floats], forms: tuple[str, str]) -> dict[str, Floats]:
    """The values given, with each outcome's effect and variance worked out from its form."""
    derived = {name: np.asarray(value, dtype=float) for name, value in values.items()}
    for q, form in enumerate(forms, start=1):
        first, second = (derived[name] for name in FORMS[form].fields(q))
        pair = effect_and_variance(form, first, second, derived["r"])
        derived[f"beta{q}"], derived[f"varY{q}"] = pair
    return derived


def in_form(form: str, effect: float, variance: float, r: float) -> tuple[float, float] | None:
    """A form's two fields for this effect and variance, or None if it cannot express them."""
    sd = math.sqrt(variance)
    if form == "sd":
        return effect, sd
    if form == "standardized":
        return (effect / sd, sd) if math.isfinite(effect / sd) else None
    if form == "proportions":
        # The variance is p(1 − p) − w(1 − w) effect², where p is the arms' weighted mean.
        weight = r / (1 + r)
        room = 0.25 - variance - weight * (1 - weight) * effect * effect
        for side in (-1, 1) if room > -1e-12 else ():
            control = 0.5 + side * math.sqrt(max(room, 0)) - weight * effect
            if 0 < control < 1 and 0 < control + effect < 1:
                return control, control + effect
        return None
    return effect, variance
