"""Checks designs' numbers, many designs at a time, and words the refusals."""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple, TypeAlias

import numpy as np

from ..arrays import Bools, Floats
from ..text.formatting import plain
from .correlations import candidates, exceeds_limit, is_beyond_reach, rho1_limit, rho2_reach
from .design import Design
from .parameters import PARAMETERS, Parameter
from .structure import CLUSTER

_RELATIVE_NOISE = 1e-12
_ABSOLUTE_NOISE = 1e-15
_MEAN_SIZES = ("m", "m1", "m2")
_COUNTS = frozenset(name for name, parameter in PARAMETERS.items() if parameter.is_count)

# From the value refused, and its design alone, to the message.
_Wording: TypeAlias = Callable[[float, Design], str]


class Refusal(NamedTuple):
    row: int
    name: str
    message: str


class _Rule(NamedTuple):
    name: str
    wrong: Bools
    wording: _Wording
    snapped: Floats | None = None  # the input's values, with floating-point noise removed


def check(design: Design) -> tuple[Design, list[Refusal]]:
    """The designs with floating-point noise removed and refused values as NaN, and the refusals.

    NaN passes, as a value that is solved for or has been refused already.
    """
    clean, broken = _screen(design)
    refusals = [
        Refusal(row, name, wording(getattr(design, name)[row], clean.take(slice(row, row + 1))))
        for name, wrong, wording, _ in broken
        for row in np.flatnonzero(wrong).tolist()
    ]
    return clean, refusals


def possible(design: Design) -> tuple[Design, Bools]:
    """As `check`, with a mask of the designs that pass in place of the messages."""
    clean, broken = _screen(design)
    passes = np.ones(design.size, dtype=bool)
    for rule in broken:
        passes &= ~rule.wrong
    return clean, passes


def out_of_range(parameter: Parameter, values: Floats | float) -> Bools | bool:
    lowest, highest = _accepted(parameter)
    return (values < lowest) | (values > highest)


def range_message(parameter: Parameter, value: float, *, is_percentage: bool = False) -> str:
    message = f"{parameter.name} must be {parameter.allowed}; got {plain(value, 15)}."
    if parameter.name == "power" and value == 1:
        return f"{message} No trial has 100% power; 0.8 and 0.9 are usual."
    if parameter.is_share and 1 < value < 100 and not is_percentage:
        message += f" For {plain(value)}%, enter {plain(value / 100)}."
    return message


def whole_message(parameter: Parameter, value: float) -> str:
    unless = ", unless cluster sizes vary (cv above 0)" * (parameter.name in _MEAN_SIZES)
    return (
        f"{parameter.name} must be a whole number {parameter.allowed}{unless}; "
        f"got {plain(value, 15)}."
    )


def between(low: float, high: float, refused: float) -> str:
    """A range in three digits, or in as many as show that `refused` is outside it."""
    for digits in range(3, 13):
        if not float(f"{low:.{digits}g}") <= refused <= float(f"{high:.{digits}g}"):
            break
    return f"between {plain(low, digits)} and {plain(high, digits)}"


def _noise(size: float) -> float:
    return abs(size) * _RELATIVE_NOISE + _ABSOLUTE_NOISE


def _accepted(parameter: Parameter) -> tuple[float, float]:
    """The lowest and highest floats that pass: inside an open bound, a hair past a closed one."""
    low, high = parameter.low, parameter.high
    return (
        math.nextafter(low, high) if parameter.low_open or low == -math.inf else low - _noise(low),
        math.nextafter(high, low)
        if parameter.high_open or high == math.inf
        else high + _noise(high),
    )


@cache
def _bounds(names: tuple[str, ...]) -> Floats:
    parameters = (PARAMETERS[name] for name in names)
    return np.array([(p.low, p.high, *_accepted(p)) for p in parameters]).T[:, :, None]


def _screen(design: Design) -> tuple[Design, list[_Rule]]:
    names = tuple(design.columns)
    table = np.array(list(design.columns.values()))
    low, high, lowest, highest = _bounds(names)
    outside = (table < lowest) | (table > highest)
    np.minimum(np.maximum(table, low, out=table), high, out=table)
    table[outside] = np.nan
    broken = [
        _Rule(names[i], outside[i], partial(_of_value, range_message, names[i]))
        for i in outside.any(axis=1).nonzero()[0]
    ]
    clean = Design(dict(zip(names, table, strict=True)), design.structure)
    # Each rule sees the values that the rules before it have left standing.
    for rule in _joint_rules(clean):
        if rule.snapped is not None:
            clean.columns[rule.name][:] = rule.snapped
        if np.count_nonzero(rule.wrong):
            broken.append(rule)
            if rule.name in clean.columns:
                clean.columns[rule.name][rule.wrong] = np.nan
    return clean, broken


def _joint_rules(design: Design) -> Iterator[_Rule]:
    structure = design.structure
    for name, values in design.columns.items():
        if name in _COUNTS:
            nearest = np.rint(values)
            off = np.abs(values - nearest) > values * _RELATIVE_NOISE
            wrong = off & (design.cv == 0) if name in _MEAN_SIZES else off
            wording = partial(_of_value, whole_message, name)
            yield _Rule(name, wrong, wording, np.where(off, values, nearest))
    if structure.K_counts_all:
        yield _Rule(
            "K", np.less(design.K, len(structure.schedule.rows)), _too_few_for_the_sequences
        )
    for q in (1, 2):
        if structure.better[q - 1]:
            is_harm = design.sign(q) * design.of_outcome("beta", q) < 0
            has_no_margin = design.of_outcome("delta", q) == 0
            yield _Rule(f"beta{q}", is_harm & has_no_margin, partial(_harm, q))
        if structure.has_periods and structure.measured_on[q - 1] == CLUSTER:
            yield _Rule(f"cac{q}", design.of_outcome("cac", q) == 1, partial(_never_changes, q))

    rho1, limit = design.rho1, rho1_limit(design)
    snapped = np.where(np.abs(rho1) > limit, np.copysign(limit, rho1), rho1)
    yield _Rule("rho1", exceeds_limit(rho1, limit), _impossible_rho1, snapped)
    yield _Rule("rho2", is_beyond_reach(design.rho2, rho1, rho2_reach(design)), _impossible_rho2)
    if structure.unknown == ("rho1",):
        some = [candidates(design, margins).possible.any(axis=1) for margins in (False, True)]
        yield _Rule("rho2", np.asarray(~(some[0] & some[1])), _no_rho1_will_do)


def _of_value(
    message: Callable[[Parameter, float], str], name: str, value: float, _: Design
) -> str:
    return message(PARAMETERS[name], value)


def _too_few_for_the_sequences(value: float, design: Design) -> str:
    return (
        f"K must be at least {len(design.structure.schedule.rows)}, one for each sequence, as it "
        f"counts all the clusters in this layout; got {plain(value)}."
    )


def _harm(q: int, value: float, design: Design) -> str:
    return (
        f"better{q} says that {design.structure.better[q - 1]} is better, so an effect of "
        f"{plain(value, 6)} is a harm. Change the direction or the effect or, to test "
        "non-inferiority, set a margin."
    )


def _never_changes(q: int, value: float, design: Design) -> str:
    return (
        f"cac{q} must be below 1 for an outcome that is measured on the cluster, or that outcome "
        "would never vary over time; got 1."
    )


def _impossible_rho1(value: float, design: Design) -> str:
    if rho1_limit(design)[0] == 0:
        cause = "an ICC of 0" if design.icc(1) * design.icc(2) == 0 else "these autocorrelations"
        return f"With {cause}, rho1 must be 0; got {plain(value, 15)}."
    given = "ICCs and autocorrelations" if design.structure.has_periods else "ICCs"
    return _outside("rho1", f"With these {given}, rho1 must lie", 0, rho1_limit(design)[0], value)


def _impossible_rho2(value: float, design: Design) -> str:
    if design.iac12[0] > 0 and design.iac1[0] * design.iac2[0] == 0:
        return (
            "With iac12 above 0 but iac1 or iac2 at 0, rho2 must equal rho1; got "
            f"{plain(value, 15)}. Leave iac12 out."
        )
    given = "ICCs, autocorrelations" if design.structure.has_periods else "ICCs"
    context = f"With these {given} and rho1, rho2 must lie strictly"
    return _outside("rho2", context, design.rho1[0], rho2_reach(design)[0], value)


def _no_rho1_will_do(value: float, design: Design) -> str:
    reach = rho2_reach(design)[0]
    return (
        f"rho2 is impossible beside every value tried for the unknown rho1; got "
        f"{plain(value, 15)}. Give rho1 too, or a rho2 strictly {between(-reach, reach, value)}."
    )


def _outside(name: str, context: str, centre: float, reach: float, value: float) -> str:
    got = f"got {plain(value, 15)}."
    if np.isnan(centre + reach):
        return f"{name} is a correlation and must lie strictly between −1 and 1; {got}"
    return f"{context} {between(float(centre - reach), float(centre + reach), value)}; {got}"
