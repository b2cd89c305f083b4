"""Checks inputs, many designs at a time, and words the refusals."""

import math
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from numbers import Real
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats
from ..errors import DesignError
from ..text.formatting import plain, quoted
from .design import Design
from .parameters import PARAMETERS, Parameter

_RELATIVE_NOISE = 1e-12
_ABSOLUTE_NOISE = 1e-15


class Refusal(NamedTuple):
    row: int
    name: str
    message: str


def as_number(name: str, value: object) -> float:
    """A Python argument as a float. Text, None, booleans, NaN and infinity are refused."""
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        try:
            number = float(value)
        except (OverflowError, ValueError):
            raise DesignError(f"{name} must be a finite number of ordinary size.") from None
        if math.isfinite(number):
            return number
    shown = f"the text {quoted(value)}" if isinstance(value, str) else repr(value)[:60]
    raise DesignError(f"{name} must be a finite number; got {shown}.")


def checked(values: Mapping[str, object]) -> Design:
    """One design from Python arguments, or a DesignError for the first that is wrong."""
    design, refusals = check(Design.of({k: as_number(k, v) for k, v in values.items()}))
    if refusals:
        raise DesignError(refusals[0].message)
    return design


def check(design: Design) -> tuple[Design, list[Refusal]]:
    """The designs with floating-point noise removed and refused values as NaN, and the refusals.

    NaN passes, as a value that is unknown or has been refused already.
    """
    clean, faults = _screen(design)
    refusals = [
        Refusal(row, name, _message(name, rule, float(getattr(design, name)[row]), clean, row))
        for name, rule, wrong in faults
        for row in np.flatnonzero(wrong).tolist()
    ]
    return clean, refusals


def possible(design: Design) -> tuple[Design, Bools]:
    """As `check`, with a mask of the designs that pass in place of the messages."""
    clean, faults = _screen(design)
    passes = np.ones(design.size, dtype=bool)
    for _, _, wrong in faults:
        passes &= ~wrong
    return clean, passes


def out_of_range(parameter: Parameter, values: Floats) -> Bools:
    lowest, highest = _accepted(parameter)
    return (values < lowest) | (values > highest)


def range_message(parameter: Parameter, value: float) -> str:
    message = f"{parameter.name} must be {parameter.allowed}; got {plain(value, 15)}."
    if parameter.is_share and 1 <= value < 100:
        message += f" For {plain(value)}%, enter {plain(value / 100)}."
    return message


def rho1_limit(rho01: Floats, rho02: Floats) -> Floats:
    """The largest size of rho1; it may be reached."""
    return np.sqrt(rho01 * rho02)


def rho2_reach(rho01: Floats, rho02: Floats) -> Floats:
    """rho2 must be nearer than this to rho1."""
    return np.sqrt((1 - rho01) * (1 - rho02))


def between(low: float, high: float, refused: float) -> str:
    """A range in three digits, or in as many as show that `refused` is outside it."""
    for digits in range(3, 13):
        if not float(f"{low:.{digits}g}") <= refused <= float(f"{high:.{digits}g}"):
            break
    return f"between {plain(low, digits)} and {plain(high, digits)}"


def _noise(size: float) -> float:
    return size * _RELATIVE_NOISE + _ABSOLUTE_NOISE


def _accepted(parameter: Parameter) -> tuple[float, float]:
    """The lowest and highest floats that pass: inside an open bound, a hair past a closed one."""
    low, high = parameter.low, parameter.high
    return (
        math.nextafter(low, high) if parameter.low_open or low == -math.inf else low - _noise(low),
        math.nextafter(high, low)
        if parameter.high_open or high == math.inf
        else high + _noise(high),
    )


_LOW, _HIGH, _LOWEST, _HIGHEST = np.array(
    [(p.low, p.high, *_accepted(p)) for p in map(PARAMETERS.__getitem__, Design._fields)]
).T[:, :, None]


def _screen(design: Design) -> tuple[Design, list[tuple[str, str, Bools]]]:
    table = np.array(design)
    outside = (table < _LOWEST) | (table > _HIGHEST)
    np.minimum(np.maximum(table, _LOW, out=table), _HIGH, out=table)
    table[outside] = np.nan
    faults = [(Design._fields[i], "range", outside[i]) for i in outside.any(axis=1).nonzero()[0]]
    columns = dict(zip(Design._fields, table, strict=True))
    # Each rule sees the values that the rules before it have left standing.
    for name, rule, wrong, snapped in _joint_rules(columns):
        if wrong.any():
            faults.append((name, rule, wrong))
            snapped = np.where(wrong, np.nan, snapped)
        columns[name] = snapped
    return Design(**columns), faults


def _joint_rules(columns: dict[str, Floats]) -> Iterator[tuple[str, str, Bools, Floats]]:
    for name, must_be_whole in (("K", np.True_), ("m", columns["cv"] == 0)):
        values, nearest = columns[name], np.rint(columns[name])
        off = np.abs(values - nearest) > values * _RELATIVE_NOISE
        yield name, "whole", off & must_be_whole, np.where(off, values, nearest)

    rho1, limit = columns["rho1"], rho1_limit(columns["rho01"], columns["rho02"])
    snapped = np.where(np.abs(rho1) > limit, np.copysign(limit, rho1), rho1)
    yield "rho1", "correlation", np.abs(rho1) > np.fmin(limit, 1) * (1 + 1e-9) + 1e-15, snapped

    rho2, reach = columns["rho2"], rho2_reach(columns["rho01"], columns["rho02"])
    too_far = np.abs(rho2 - columns["rho1"]) >= reach * (1 - _RELATIVE_NOISE)
    yield "rho2", "correlation", too_far | (np.abs(rho2) >= 1), rho2


def _message(name: str, rule: str, value: float, clean: Design, row: int) -> str:
    got = f"got {plain(value, 15)}."
    if rule == "range":
        return range_message(PARAMETERS[name], value)
    if rule == "whole":
        unless = ", unless cluster sizes vary (cv above 0)" if name == "m" else ""
        return f"{name} must be a whole number {PARAMETERS[name].allowed}{unless}; {got}"
    rho01, rho02 = clean.rho01[row], clean.rho02[row]
    if name == "rho1":
        centre, reach, context = 0.0, rho1_limit(rho01, rho02), "With these ICCs, rho1 must lie"
    else:
        centre, reach = clean.rho1[row], rho2_reach(rho01, rho02)
        context = "With these ICCs and rho1, rho2 must lie strictly"
    if np.isnan(centre + reach):
        return f"{name} is a correlation and must lie strictly between −1 and 1; {got}"
    if reach == 0:
        return f"With an ICC of 0, rho1 must be 0; {got}"
    return f"{context} {between(float(centre - reach), float(centre + reach), value)}; {got}"


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise DesignError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}.")
    return value
