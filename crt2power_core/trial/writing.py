"""From a design back to the inputs that would give it."""

import math

from .design import Design, numbers_in
from .schedule import UNMEASURED
from .structure import EVERYONE, UNKNOWN, Structure


def inputs_of(design: Design) -> dict[str, float | str]:
    """One design's inputs by name: the paper's, and any other that is not at its default."""
    structure = design.structure
    inputs: dict[str, float | str] = {}
    for name, column in design.columns.items():
        if name in structure.unknown:
            inputs[name] = UNKNOWN
        elif name in numbers_in(structure) and not math.isnan(column[0]):
            inputs[name] = float(column[0])
    for q in (1, 2):
        if better := structure.better[q - 1]:
            inputs[f"better{q}"] = better
        if (source := structure.measured_on[q - 1]) != EVERYONE:
            inputs[f"measured_on{q}"] = source
    return inputs | _layout(structure) | ({"decay": "yes"} if structure.decay else {})


def _layout(structure: Structure) -> dict[str, float | str]:
    name, schedule = structure.trial_design, structure.schedule
    if name == "custom":
        return {"trial_design": name, "schedule": str(schedule)}
    if name == "stepped_wedge":
        transition = schedule.rows[0].count(UNMEASURED)
        return {"trial_design": name, "steps": len(schedule.rows), "transition": transition}
    periods = schedule.periods - (name == "baseline")
    return {"trial_design": name, "periods": periods} if structure.has_periods else {}
