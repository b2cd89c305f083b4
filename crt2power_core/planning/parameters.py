"""The inputs of costing and assurance. They change no design's power, so they stand apart."""

from collections.abc import Mapping
from dataclasses import replace

from ..text.formatting import plain
from ..trial.parameters import MAX_M, Condition, Parameter
from ..trial.structure import Structure
from ..trial.validation import out_of_range, range_message

BEST = "best"  # the word for an allocation ratio that is to be chosen too

_NO_CONTROL_ARM = "in this trial_design, where K counts all clusters and there is no control arm"
_WITH_ARMS = Condition(lambda s: not s.K_counts_all, _NO_CONTROL_ARM, refuses=True)
_PRICE = Parameter("", "", 0, 1e15)
_CONTROL_PRICE = replace(_PRICE, is_optional=True, when=_WITH_ARMS)

COST_PARAMETERS = {
    parameter.name: parameter
    for parameter in (
        replace(_PRICE, name="cost_cluster", meaning="the cost of a cluster"),
        replace(_PRICE, name="cost_person", meaning="the cost of a person"),
        replace(_CONTROL_PRICE, name="cost_cluster_control", meaning="a control cluster's cost"),
        replace(_CONTROL_PRICE, name="cost_person_control", meaning="a control person's cost"),
        Parameter("budget", "the most that can be spent", 0, low_open=True, is_optional=True),
        Parameter("max_clusters", "the most clusters in all", 2, is_count=True, is_optional=True),
        Parameter("max_m", "the most people per cluster", 1, MAX_M,
                  is_count=True, is_optional=True),
    )
}  # fmt: skip
PILOT_PARAMETERS = {
    parameter.name: parameter
    for parameter in (
        Parameter("pilot_clusters", "the clusters in the pilot", 4, 1_000_000, is_count=True),
        Parameter("pilot_size", "the pilot's mean number of people per cluster", 2, MAX_M),
    )
}
PLANNING_PARAMETERS = COST_PARAMETERS | PILOT_PARAMETERS


def cost_refusals(
    values: Mapping[str, float], structure: Structure, *, best_ratio: bool = False
) -> list[tuple[str, str]]:
    """(name, message) for each cost input that is wrong. `values` leaves out those not given."""
    found = _each_alone(values, COST_PARAMETERS)
    if structure.K_counts_all:
        for name in ("cost_cluster_control", "cost_person_control"):
            if name in values:
                found[name] = f"{name} must be left out {_NO_CONTROL_ARM}."
        if best_ratio:
            found["r"] = f'r cannot be "{BEST}" {_NO_CONTROL_ARM}. Leave it at 1.'
    if found:
        return list(found.items())
    cluster, person = values["cost_cluster"], values["cost_person"]
    controls = {
        "cost_cluster_control": values.get("cost_cluster_control", cluster),
        "cost_person_control": values.get("cost_person_control", person),
    }
    if cluster == person == 0:
        found["cost_cluster"] = "cost_cluster and cost_person cannot both be 0: enter either cost."
    elif not any(controls.values()):
        name = next(name for name in controls if name in values)
        found[name] = (
            f"{name} of 0 makes the control arm free: enter a cost for its clusters or its people."
        )
    elif person == 0 and "max_m" not in values:
        found["max_m"] = (
            "max_m is needed when cost_person is 0, as larger clusters then cost no more: enter "
            "the most people that a cluster can give."
        )
    return list(found.items())


def pilot_refusals(values: Mapping[str, float]) -> list[tuple[str, str]]:
    """As `cost_refusals`, for the pilot's size."""
    return list(_each_alone(values, PILOT_PARAMETERS).items())


def _each_alone(values: Mapping[str, float], table: Mapping[str, Parameter]) -> dict[str, str]:
    found = {}
    for name, parameter in table.items():
        if name not in values:
            if parameter.is_required:
                found[name] = f"{name} is missing: enter {parameter.meaning}."
        elif out_of_range(parameter, value := values[name]):
            found[name] = range_message(parameter, value)
        elif parameter.is_count and abs(value - round(value)) > 1e-9:
            found[name] = f"{name} must be a whole number; got {plain(value, 15)}."
    return found
