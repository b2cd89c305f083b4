"""From what people give, as text or as Python values, to numbers and a Structure."""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple, cast
from unicodedata import normalize

import numpy as np

from ..errors import DesignError
from ..text.formatting import exact, quoted
from ..text.parsing import parse_number, parse_ratio
from . import schedule as schedules
from .parameters import MAY_BE_UNKNOWN, PARAMETERS, Condition, Parameter
from .schedule import MOST_PERIODS, Schedule
from .structure import EVERYONE, UNKNOWN, Structure
from .validation import out_of_range, range_message, whole_message

_NOTHING = ("0", "0.0", "no", "false")
_YES_OR_NO = dict.fromkeys(("1", "1_0", "true", "y"), "yes")  # "1_0" is how 1.0 is spelt here
_YES_OR_NO |= dict.fromkeys(("0", "0_0", "false", "n"), "no")


class Choices(NamedTuple):
    structure: Structure  # usable even where there are errors
    errors: dict[str, str]
    unused: list[str]  # given, but without meaning in this structure


def as_number(name: str, value: object) -> float:
    """A Python argument as a float. Text, None, booleans, NaN and infinity are refused."""
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value.item()
    if isinstance(value, float | int | Real | Decimal) and not isinstance(value, bool):
        try:
            number = float(value)
        except (OverflowError, ValueError):
            raise DesignError(f"{name} must be a finite number of ordinary size.") from None
        if math.isfinite(number):
            return number
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        raise DesignError(
            f"{name} must be one number; got a {type(value).__name__}. To try several values, "
            "put them in a table and call evaluate."
        )
    shown = f"the text {quoted(value)}" if isinstance(value, str) else repr(value)[:60]
    word = f', or "{UNKNOWN}"' * (name in MAY_BE_UNKNOWN and isinstance(value, str))
    is_ratio = name == "r" and isinstance(value, str) and ":" in value
    advice = " For 3:2 (treatment:control), give r=2/3." * is_ratio
    raise DesignError(f"{name} must be a finite number{word}; got {shown}.{advice}")


def read_number(value: object, parameter: Parameter, mark: str = "") -> float:
    """A cell or a field, which may be text, checked against its own range."""
    name = parameter.name
    if not isinstance(value, str):
        number = as_number(name, value)
    elif name == "r" and (ratio := parse_ratio(value, name, mark)):
        number = ratio[1] / ratio[0]
    else:
        number = parse_number(value, name, is_count=parameter.is_count, mark=mark)
    if out_of_range(parameter, number):
        raise DesignError(range_message(parameter, number, is_percentage="%" in str(value)))
    return number


def word_in(value: object, parameter: Parameter) -> str:
    """The input's word that a value spells, whatever its case and spacing; "" if none."""
    text = exact(value) if isinstance(value, float) else str(value)
    word = "_".join(re.findall(r"[^\W_]+", normalize("NFKC", text[:100]).casefold()))
    word = _YES_OR_NO.get(word, word) if parameter.name == "decay" else word
    return word if word in parameter.words else ""


def is_unknown(value: object) -> bool:
    return isinstance(value, str) and normalize("NFKC", value).strip().casefold() == UNKNOWN


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise DesignError(_not_one_of(name, value, choices))
    return value


def missing_message(parameter: Parameter) -> str:
    if parameter.name in MAY_BE_UNKNOWN:
        return f'{parameter.name} is missing: enter a number, or "{UNKNOWN}".'
    is_conditional = parameter.when and not parameter.name.startswith("rho")
    return (
        f"{parameter.name} is missing: enter {parameter.meaning if is_conditional else 'a number'}."
    )


def unused_message(parameter: Parameter, structure: Structure) -> tuple[str, bool]:
    """For an input that is given but does not apply: what to say, and whether that refuses it."""
    when = cast(Condition, parameter.when)  # an input with no condition always applies
    if parameter.name.startswith("r2_person") and not structure.has_periods:
        return f"{parameter.name} is not used, as that outcome is measured on the cluster.", False
    if when.refuses:
        return f"{parameter.name} must be {parameter.default:g} {when.otherwise}.", True
    comma = "," * when.otherwise.startswith("as")
    return f"{parameter.name} is not used{comma} {when.otherwise}.", False


def read_choices(given: Mapping[str, object], unknown: Collection[str] = ()) -> Choices:
    """`given` holds the choices that are not blank; `unknown`, the correlations that are so."""
    errors: dict[str, str] = {}

    def word(name: str, default: str) -> str:
        found = word_in(given[name], PARAMETERS[name]) if name in given else default
        if name in given and not found:
            errors[name] = _not_one_of(name, given[name], PARAMETERS[name].words)
        return found or default

    better = word("better1", ""), word("better2", "")
    measured_on = word("measured_on1", EVERYONE), word("measured_on2", EVERYONE)
    if EVERYONE not in measured_on:
        errors["measured_on2"] = (
            "measured_on2 or measured_on1 must be everyone: m counts the people who give one of "
            "the outcomes. Choose everyone for the outcome with more people."
        )
        measured_on = EVERYONE, measured_on[1]
    trial_design = word("trial_design", "parallel")
    schedule = _schedule(trial_design, given, errors)
    decay = schedule.periods > 1 and word("decay", "no") == "yes"
    structure = Structure(better, measured_on, trial_design, schedule, decay)
    applying = (n for n in MAY_BE_UNKNOWN if n in unknown and PARAMETERS[n].applies(structure))
    unused = [
        name
        for name, value in given.items()
        if not PARAMETERS[name].applies(structure) and str(value).lower() not in _NOTHING
    ]
    return Choices(replace(structure, unknown=tuple(applying)), errors, unused)


def _schedule(trial_design: str, given: Mapping[str, object], errors: dict[str, str]) -> Schedule:
    def whole(name: str, default: int | None, **limits: Any) -> int:
        parameter = replace(PARAMETERS[name], **limits)
        try:
            if name not in given and default is None:
                raise DesignError(missing_message(parameter))
            number = read_number(given.get(name, default), parameter)
            if abs(number - round(number)) > 1e-9:
                raise DesignError(whole_message(parameter, number))
        except DesignError as error:
            errors[name] = str(error)
            return int(parameter.low)
        return round(number)

    if trial_design == "parallel":
        return schedules.parallel(whole("periods", 1))
    if trial_design == "baseline":
        return schedules.parallel(whole("periods", 1, high=MOST_PERIODS - 1), baseline=1)
    if trial_design == "crossover":
        return schedules.crossover(whole("periods", 2, low=2))
    if trial_design == "stepped_wedge":
        steps = whole("steps", None)
        longest = MOST_PERIODS if "steps" in errors else min(steps - 2, MOST_PERIODS - 1 - steps)
        transition = whole("transition", 0, high=longest)
        if "transition" in errors and "steps" not in errors:
            errors["transition"] = f"With {steps} steps, {errors['transition']}"
        return schedules.stepped_wedge(steps, 0 if "steps" in errors else transition)
    try:
        return schedules.custom(_schedule_text(given.get("schedule", "")))
    except DesignError as error:
        errors["schedule"] = str(error)
        return schedules.crossover(2)  # stands in, so that the other inputs can still be checked


def _schedule_text(value: object) -> str:
    if isinstance(value, list | tuple) and all(isinstance(row, str) for row in value):
        return "/".join(value)
    if not isinstance(value, str):
        raise DesignError(
            f"schedule must be text, such as CTT/CCT or 011/001; got {repr(value)[:60]}. In a "
            "spreadsheet, write it in letters, or it is turned into a number or a date."
        )
    return value


def _not_one_of(name: str, value: object, choices: Collection[str]) -> str:
    return f"{name} must be one of {', '.join(map(repr, choices))}; got {repr(value)[:60]}."
