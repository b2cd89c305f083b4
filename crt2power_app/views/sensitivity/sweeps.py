"""Varies the form's fields: over what range, at which values, and with what results."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from crt2power_core import DesignError
from crt2power_core.arrays import Bools, Floats
from crt2power_core.inference import Analysis
from crt2power_core.solving import solve
from crt2power_core.text import plain, round_to_digits
from crt2power_core.trial import FORM_PARAMETERS, Design, possible, with_derived

from ...form.entry import Entry
from ...form.messages import read_field

NOT_YET = [name for name in FORM_PARAMETERS if name.startswith(("r2_", "cluster_", "treatment_"))]
CORRELATIONS = ("rho01", "rho02", "rho1", "rho2")
_USUAL = {"power": (0.5, 0.95), "alpha": (0.01, 0.1), "r": (0.5, 3), "cv": (0, 1)}
_USUAL |= {"dropout": (0, 0.5), "rho1": (-1, 1), "rho2": (-0.9, 0.9)}


class Span(NamedTuple):
    """One field over a range. `errors` holds what is wrong with the typed "from" or "to"."""

    name: str
    low: float
    high: float
    errors: dict[str, str]
    note: str


def variable_fields(entry: Entry) -> list[str]:
    return [name for name in entry.fields if name != entry.unknown and name not in NOT_YET]


def read_span(entry: Entry, name: str, typed: Mapping[str, str], *, clip: bool = True) -> Span:
    """A blank end takes its default. `clip` stops the range where correlations get impossible."""
    ends = dict(zip(("from", "to"), _default_range(entry, name), strict=True))
    lowest, highest = _possible_range(entry, name) if clip else _own_range(name)
    ends = {end: min(max(value, lowest), highest) for end, value in ends.items()}
    errors = {}
    for end, text in typed.items():
        try:
            ends[end] = read_field(text, FORM_PARAMETERS[name]) if text.strip() else ends[end]
        except DesignError as error:
            errors[end] = str(error)
    low, high = ends["from"], ends["to"]
    limits = f"{plain(lowest, 4)} to {plain(highest, 4)}"
    if not errors and any(text.strip() for text in typed.values()):
        if low >= high:
            errors["to"] = f"The range must end above its start, {plain(low)}; got {plain(high)}."
        elif name in CORRELATIONS and (low > highest or high < lowest):
            errors["from"] = f"With the other correlations as entered, choose from {limits}."
        elif FORM_PARAMETERS[name].is_count and math.ceil(low) > high:
            errors["to"] = "The range must hold a whole number."
    note = ""
    if name in CORRELATIONS:
        if clip and (0 != low <= lowest or high >= highest):
            note = f"The range stops where the correlations become impossible: it can be {limits}."
        low, high = max(low, lowest), min(high, highest)
    return Span(name, low, high, errors, note)


def points(entry: Entry, span: Span, most: int) -> Floats:
    """The span's ends, round values across it, and the design's own value if it lies there."""
    values = [entry.numbers[span.name]] if span.low <= entry.numbers[span.name] <= span.high else []
    ends = [span.low, span.high]
    rough = span.high / most - span.low / most
    is_count = FORM_PARAMETERS[span.name].is_count
    if is_count:
        rough, ends = max(rough, 1), [math.ceil(span.low), math.floor(span.high)]
    if rough > 1e-300:
        unit = 10.0 ** math.floor(math.log10(rough))
        step = next(unit * size for size in (1, 2, 5, 10) if unit * size >= rough * (1 - 1e-9))
        steps = range(math.ceil(span.low / step - 1e-9), math.floor(span.high / step + 1e-9) + 1)
        values += [float(f"{i * step:.12g}") for i in steps]
    return np.unique(values + ends)


def sweep(
    entry: Entry, changes: Mapping[str, Floats], analyses: Sequence[Analysis]
) -> tuple[Floats, Bools]:
    """The tab's result, as if each set of changes were typed in; and which sets are possible."""
    values: dict[str, float | Floats] = {**entry.numbers, **changes, entry.unknown: math.nan}
    with np.errstate(over="ignore"):
        designs, passes = possible(Design.of(with_derived(values, entry.forms), entry.structure))
    answers = np.full((designs.size, len(analyses)), np.nan)
    answers[passes] = solve(designs.take(passes), entry.unknown, analyses, explain=False).answer
    return answers, passes


def _default_range(entry: Entry, name: str) -> tuple[float, float]:
    value, stem, q = entry.numbers[name], name.rstrip("12"), name[-1]
    if name in _USUAL:
        return min(_USUAL[name][0], value), max(_USUAL[name][1], value)
    if name in ("K", "m"):
        return max(value // (2 if name == "K" else 5), 1), math.ceil(max(2 * value, 10))
    if stem == "rho0":
        return 0, max(round_to_digits(3 * value, 3, up=True), 0.05)
    if stem in ("varY", "sd", "scale"):
        low, high = value / 2, value * 2
    else:
        effect, sd = entry.value(f"beta{q}"), math.sqrt(entry.value(f"varY{q}"))
        reach = abs(value if stem == "d" else effect) / 2 or (0.5 if stem == "d" else sd / 2)
        low, high = value - reach, value + reach
    low, high = max(low, -1e307), min(high, 1e307)
    return round_to_digits(low, 3, up=False), round_to_digits(high, 3, up=True)


def _own_range(name: str) -> tuple[float, float]:
    p = FORM_PARAMETERS[name]
    if name in ("rho1", "rho2"):
        return -0.999, 0.999
    inset = 0.001 if p.is_share else 0
    return p.low + inset * p.low_open, p.high - inset * p.high_open


def _possible_range(entry: Entry, name: str) -> tuple[float, float]:
    """What one field can be while the others stay as entered."""
    low, high = _own_range(name)
    rho01, rho02, rho1, rho2 = (entry.value(key) for key in CORRELATIONS)
    reach = math.sqrt((1 - rho01) * (1 - rho02)) * (1 - 1e-6)  # an open bound
    if name in ("rho01", "rho02"):
        other = rho02 if name == "rho01" else rho01
        low, high = rho1**2 / other if other else 0, 1 - (rho2 - rho1) ** 2 / (1 - other) - 1e-6
    elif name == "rho1":
        limit = math.sqrt(rho01 * rho02)
        low, high = max(-limit, rho2 - reach), min(limit, rho2 + reach)
    elif name == "rho2":
        low, high = rho1 - reach, rho1 + reach
    if name in CORRELATIONS:
        low, high = round_to_digits(low, 3, up=True), round_to_digits(high, 3, up=False)
    return min(low, entry.numbers[name]), max(high, entry.numbers[name])
