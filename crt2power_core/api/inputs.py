"""The keywords that describe a design, declared once for all the public functions."""

import difflib
import inspect
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, Literal, NamedTuple, Required, TypeAlias, TypedDict, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DesignError, DesignWarning
from ..text.formatting import plain
from ..trial.correlations import cluster_scale, person_scale
from ..trial.design import Design, numbers_in
from ..trial.outcome_forms import ALTERNATIVES
from ..trial.parameters import CHOICE_INPUTS, MAY_BE_UNKNOWN, PARAMETERS
from ..trial.reading import as_number, is_unknown, missing_message, read_choices, unused_message
from ..trial.structure import PLAIN, Structure
from ..trial.validation import between, check

_Function = TypeVar("_Function", bound=Callable[..., Any])
Margins: TypeAlias = Sequence[float] | ArrayLike
_Direction: TypeAlias = Literal["higher", "lower"] | None
_Source: TypeAlias = Literal["everyone", "subsample", "others", "cluster"]


class Inputs(TypedDict, total=False):
    """Their meanings, ranges and defaults are in the table of parameters."""

    alpha: float
    beta1: Required[float]
    beta2: Required[float]
    varY1: Required[float]
    varY2: Required[float]
    rho01: float | None
    rho02: float | None
    rho1: float | Literal["unknown"] | None
    rho2: float | Literal["unknown"] | None
    r: float
    cv: float
    dropout: float
    better1: _Direction
    better2: _Direction
    measured_on1: _Source
    measured_on2: _Source
    m1: float | None
    m2: float | None
    r2_person1: float
    r2_person2: float
    r2_cluster1: float
    r2_cluster2: float
    cluster_covariates: int
    treatment_arms: int
    trial_design: Literal["parallel", "baseline", "stepped_wedge", "crossover", "custom"]
    periods: int | None
    steps: int | None
    transition: int
    schedule: str | Sequence[str] | None
    cac1: float | None
    cac2: float | None
    iac1: float
    iac2: float
    cac12: float | None
    iac12: float | None
    decay: bool | Literal["yes", "no"]


_WORD_DEFAULTS = {"measured_on1": "everyone", "measured_on2": "everyone"}
_WORD_DEFAULTS |= {"trial_design": "parallel", "decay": "no"}
_NUMBERS = tuple(name for name in Inputs.__annotations__ if name not in CHOICE_INPUTS)
_NEEDED = frozenset(name for name in _NUMBERS if PARAMETERS[name].is_required)
_AFTER_CV = ("deltas", "two_sided")  # where the R package has them


class Given(NamedTuple):
    design: Design
    unused: list[str]  # a note for each input that was given but cannot matter


def takes_inputs(function: _Function) -> _Function:
    """Shows `**inputs` to `help()` and editors as the keywords that it stands for."""
    signature = inspect.signature(function)
    own = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
    shared = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=inspect.Parameter.empty
            if name in Inputs.__required_keys__
            else _WORD_DEFAULTS.get(name, PARAMETERS[name].default),
        )
        for name in Inputs.__annotations__
    ]
    cut = list(Inputs.__annotations__).index("cv") + 1
    first, later = ([p for p in own if (p.name in _AFTER_CV) == after] for after in (False, True))
    parameters = [*first, *shared[:cut], *later, *shared[cut:]]
    vars(function)["__signature__"] = signature.replace(parameters=parameters)
    meanings = "".join(f"\n    {p.name}: {PARAMETERS[p.name].meaning}" for p in shared)
    function.__doc__ = f"{inspect.cleandoc(function.__doc__ or '')}\n\nInputs:{meanings}"
    return function


def design_from(
    inputs: Mapping[str, object],
    deltas: object,
    sizes: Mapping[str, object],
    *,
    needs_rho1: bool = True,
) -> Given:
    """One checked design, or an error for the first input that is wrong."""
    _check_keywords(inputs)
    given = {
        name: value
        for name, value in inputs.items()
        if value is not None or PARAMETERS[name].default is not None
    }
    structure, unused = _structure(given)
    numbers = {name: as_number(name, value) for name, value in sizes.items()} | _margins(deltas)
    used = numbers_in(structure)
    for name in _NUMBERS:
        if name in given and name in used:
            numbers[name] = as_number(name, given[name])
        elif name in given and name not in structure.unknown:
            default = PARAMETERS[name].default
            if default is None or not np.array_equal(np.asarray(given[name], object), default):
                unused.append(name)
        elif name in _NEEDED and name in used and (needs_rho1 or name != "rho1"):
            raise DesignError(missing_message(PARAMETERS[name]))
    notes = [unused_message(PARAMETERS[name], structure) for name in unused]
    for name, (text, refuses) in zip(unused, notes, strict=True):
        if refuses:
            raise DesignError(f"{text.removesuffix('.')}; got {str(given[name])[:60]}.")
    if "rho1" not in given:
        numbers["rho1"] = _stand_in_rho1(checked(numbers, structure))
    return Given(checked(numbers, structure), [text for text, _ in notes])


def checked(numbers: Mapping[str, float], structure: Structure = PLAIN) -> Design:
    design, refusals = check(Design.of(numbers, structure))
    if refusals:
        raise DesignError(refusals[0].message)
    return design


def _check_keywords(inputs: Mapping[str, object]) -> None:
    for name in inputs.keys() - Inputs.__annotations__.keys():
        known = [*Inputs.__annotations__, "deltas"]
        close = [other for other in difflib.get_close_matches(name, known, 1) if other != name]
        hint = f" Did you mean {close[0]!r}?" if close else ""
        if name in ALTERNATIVES:
            hint = " To give a design in that way, call evaluate."
        raise TypeError(f"Got an unexpected keyword argument {name!r}.{hint}")
    if missing := sorted(Inputs.__required_keys__ - inputs.keys()):
        raise TypeError(f"Missing required keyword arguments: {', '.join(missing)}.")


def _structure(given: Mapping[str, object]) -> tuple[Structure, list[str]]:
    choices = {name: given[name] for name in CHOICE_INPUTS if name in given}
    unknown = [name for name in MAY_BE_UNKNOWN if is_unknown(given.get(name))]
    if not choices and not unknown:
        return PLAIN, []
    structure, errors, unused = read_choices(choices, unknown)
    if errors:
        raise DesignError(next(iter(errors.values())))
    return structure, unused


def _margins(deltas: object) -> dict[str, float]:
    is_many = np.iterable(deltas) and not isinstance(deltas, str | bytes | Mapping | set)
    if not is_many or len(pair := list(islice(cast(Iterable[object], deltas), 3))) != 2:
        raise DesignError(f"deltas must be a pair of numbers, such as (-0.1, 0); got {deltas!r}.")
    return {f"delta{q}": as_number(f"deltas (delta{q})", delta) for q, delta in enumerate(pair, 1)}


def _stand_in_rho1(design: Design) -> float:
    """A rho1 that is possible if any is, for the p-value adjustments where it cannot matter."""
    structure = design.structure
    needs = {
        "cv is above 0": design.cv[0] > 0,
        "there are two or more periods": structure.has_periods,
        "nobody gives both outcomes": not structure.shares_people,
        "rho2 is unknown": bool(structure.unknown),
    }
    if need := next((when for when, holds in needs.items() if holds), ""):
        raise DesignError(f"rho1 is needed when {need}; got None.")
    rho2, limit = float(design.rho2[0]), float(cluster_scale(design)[0])
    widest = limit + float(person_scale(design)[0])
    if abs(rho2) >= widest:
        allowed = between(-widest, widest, rho2)
        raise DesignError(f"With these ICCs, rho2 must lie strictly {allowed}; got {plain(rho2)}.")
    return min(max(rho2, -limit), limit)


def whole_number(value: object) -> int | None:
    """An argument such as 1e4 as an integer; None if it is not one."""
    value = value.item() if isinstance(value, np.ndarray | np.generic) and not value.ndim else value
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value if isinstance(value, int) and not isinstance(value, bool) else None


def warn_of(notes: Iterable[str], depth: int = 1) -> None:
    """One DesignWarning for all the notes, aimed at the caller of the function `depth` calls up."""
    if text := " ".join(filter(None, notes)):
        warnings.warn(text, DesignWarning, stacklevel=depth + 2)
