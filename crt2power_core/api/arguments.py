"""Turns the keyword arguments of a public function into a checked design."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..errors import DesignError
from ..text.formatting import plain
from ..trial.design import Design
from ..trial.parameters import PARAMETERS
from ..trial.validation import as_number, between, checked, rho1_limit, rho2_reach


def design_from(arguments: Mapping[str, object]) -> Design:
    """Arguments that are not inputs of a design are left to the caller."""
    values = {name: value for name, value in arguments.items() if name in PARAMETERS}
    deltas = arguments.get("deltas", (0, 0))
    if isinstance(deltas, np.ndarray):
        deltas = deltas.tolist()
    if isinstance(deltas, str | bytes) or not isinstance(deltas, Sequence) or len(deltas) != 2:
        raise DesignError(f"deltas must be a pair of numbers, such as (-0.1, 0); got {deltas!r}.")
    for q, delta in enumerate(deltas, start=1):
        values[f"delta{q}"] = as_number(f"deltas (delta{q})", delta)
    return checked(values)


def stand_in_rho1(arguments: Mapping[str, object]) -> float:
    """A rho1 that is possible if any is, for the p-value adjustments, which do not use it."""
    design = checked({name: arguments[name] for name in ("rho01", "rho02", "cv")})
    if design.cv[0] > 0:
        raise DesignError("rho1 is needed when cv is above 0; got None.")
    rho2 = as_number("rho2", arguments["rho2"])
    limit = float(rho1_limit(design.rho01, design.rho02)[0])
    widest = limit + float(rho2_reach(design.rho01, design.rho02)[0])
    if abs(rho2) >= widest:
        allowed = between(-widest, widest, rho2)
        raise DesignError(f"With these ICCs, rho2 must lie strictly {allowed}; got {plain(rho2)}.")
    return min(max(rho2, -limit), limit)
