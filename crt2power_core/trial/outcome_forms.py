"""The ways in which people know an outcome, and how each maps to an effect and a variance.

For proportions, their ratios and counts, this is a normal approximation.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats
from ..text.formatting import plain
from .design import Design
from .layout import Layout
from .parameters import PARAMETERS, Parameter

FEW_EVENTS = 10


class Form(NamedTuple):
    stems: tuple[str, ...]
    scale: str = "units"  # or "proportion", or "count"

    def fields(self, q: int) -> tuple[str, ...]:
        return tuple(f"{stem}{q}" for stem in self.stems)

    def effect_field(self, q: int) -> str:
        """The one that sets the effect while the control arm stays as it is."""
        return self.fields(q)[self.scale != "units"]


FORMS = {
    "variance": Form(("beta", "varY")),
    "sd": Form(("beta", "sd")),
    "standardized": Form(("d", "scale")),
    "proportions": Form(("p0_", "p1_"), "proportion"),
    "odds_ratio": Form(("p0_", "or"), "proportion"),
    "risk_ratio": Form(("p0_", "rr"), "proportion"),
    "counts": Form(("mean0_", "mean1_", "dispersion"), "count"),
}


def _parameters(q: int) -> list[Parameter]:
    sd = Parameter(f"sd{q}", f"outcome {q}'s SD", 1e-150, 1e150, True, True)
    control = Parameter(f"p0_{q}", "the control proportion", 0, 1, True, True, is_share=True)
    positive = Parameter("", "", 0, low_open=True)
    return [
        sd,
        Parameter(f"d{q}", f"outcome {q}'s standardized effect", -1e150, 1e150),
        replace(sd, name=f"scale{q}", default=1),
        control,
        replace(control, name=f"p1_{q}", meaning="the treatment proportion"),
        replace(positive, name=f"or{q}", meaning=f"outcome {q}'s odds ratio"),
        replace(positive, name=f"rr{q}", meaning=f"outcome {q}'s risk ratio"),
        replace(positive, name=f"mean0_{q}", meaning="the mean count under control"),
        replace(positive, name=f"mean1_{q}", meaning="the mean count under treatment"),
        replace(positive, name=f"dispersion{q}", meaning="total variance ÷ mean", default=1),
    ]


# Inputs that stand for others: each outcome's forms, and rho1 as the cluster effects' correlation.
ALTERNATIVES = {p.name: p for q in (1, 2) for p in _parameters(q)} | {
    "cluster_correlation": Parameter(
        "cluster_correlation", "the correlation of the outcomes' cluster effects", -1, 1
    )
}
FORM_PARAMETERS = PARAMETERS | ALTERNATIVES


def arm_means(form: str, fields: Sequence[Floats]) -> tuple[Floats, Floats]:
    """The proportions or mean counts under control and treatment, for a form that has them."""
    control, second = fields[:2]
    if form == "odds_ratio":
        return control, control * second / (1 - control + control * second)
    return control, control * second if form == "risk_ratio" else second


def effect_and_variance(form: str, fields: Sequence[Floats], r: Floats) -> tuple[Floats, Floats]:
    """NaN where a ratio takes the treatment proportion to 1 or beyond."""
    first, second = fields[:2]
    if form == "variance":
        return first, second
    if FORMS[form].scale == "units":
        return first * second if form == "standardized" else first, second**2
    control, treated = arm_means(form, fields)
    if form == "counts":
        with np.errstate(over="ignore"):
            return treated - control, fields[2] * (r * treated + control) / (1 + r)
    treated = np.where(treated < 1, treated, np.nan)
    return treated - control, (r * treated * (1 - treated) + control * (1 - control)) / (1 + r)


def variance_with_effect(form: str, fields: Sequence[Floats], effect: Floats, r: Floats) -> Floats:
    """The variance at another effect and the same control arm; level past any possible effect."""
    if FORMS[form].scale == "units":
        return effect_and_variance(form, fields, r)[1] + 0 * effect
    form, highest = ("counts", np.inf) if form == "counts" else ("proportions", 1 - 1e-16)
    treated = np.clip(fields[0] + effect, 0, highest)
    return effect_and_variance(form, [fields[0], treated, *fields[2:]], r)[1]


def field_with_effect(form: str, fields: Sequence[float], effect: float) -> float | None:
    """The value of the field that sets a form's effect, for another effect; None if it has none."""
    if FORMS[form].scale == "units":
        return effect / fields[1] if form == "standardized" else effect
    if form == "counts":
        return fields[0] + effect if fields[0] + effect > 0 else None
    pair = in_form(form, effect, 0, 1, control=fields[0])
    return pair[1] if pair else None


def ratio_too_large(name: str, control: float, ratio: float) -> str:
    limit = f"below {plain(1 / control, 4)}" if name.startswith("rr") else "smaller"
    return (
        f"{name} must be {limit}, or a control proportion of {plain(control, 6)} would rise to "
        f"100% or more; got {plain(ratio)}."
    )


def with_derived(values: Mapping[str, float | Floats], forms: tuple[str, str]) -> dict[str, Floats]:
    """The values given, with the inputs that their alternatives stand for."""
    derived = {name: np.asarray(value, dtype=float) for name, value in values.items()}
    one = np.ones(())
    for q, form in enumerate(forms, start=1):
        fields = [derived[name] for name in FORMS[form].fields(q)]
        pair = effect_and_variance(form, fields, derived.get("r", one))
        derived[f"beta{q}"], derived[f"varY{q}"] = pair
    if "cluster_correlation" in derived:
        iccs = derived.get("rho01", one) * derived.get("rho02", one)
        derived["rho1"] = derived["cluster_correlation"] * np.sqrt(iccs)
    return derived


def has_few_events(trial: Design, q: int, form: str, fields: Sequence[Floats]) -> Bools:
    """Whether an arm expects so few events, or non-events, that the approximation is in doubt."""
    few = np.zeros(trial.size, dtype=bool)
    if FORMS[form].scale != "units":
        sizes = Layout(trial).analysed_by_condition(q)
        for size, mean in zip(sizes, arm_means(form, fields), strict=True):
            few |= size * (mean if form == "counts" else np.minimum(mean, 1 - mean)) < FEW_EVENTS
    return few


def in_form(
    form: str, effect: float, variance: float, r: float, control: float = math.nan
) -> tuple[float, ...] | None:
    """A form's fields for this effect and variance, or None if it cannot express them.

    Two pairs of proportions can fit; `control` picks one, where it is known.
    """
    sd, weight = math.sqrt(variance), r / (1 + r)
    if form == "standardized":
        return (effect / sd, sd) if math.isfinite(effect / sd) else None
    if FORMS[form].scale == "units":
        return effect, sd if form == "sd" else variance
    if form == "counts":
        control = variance - weight * effect
        return (control, control + effect, 1) if min(control, control + effect) > 0 else None
    # The variance is p(1 − p) − w(1 − w) effect², where p is the arms' weighted mean.
    room = 0.25 - variance - weight * (1 - weight) * effect * effect
    roots = [0.5 + side * math.sqrt(max(room, 0)) - weight * effect for side in (-1, 1)]
    for p0 in [control] if not math.isnan(control) else roots * (room > -1e-12):
        if 0 < p0 < 1 and 0 < (p1 := p0 + effect) < 1:
            ratio = p1 / p0 * ((1 - p0) / (1 - p1) if form == "odds_ratio" else 1)
            return p0, p1 if form == "proportions" else ratio
    return None
