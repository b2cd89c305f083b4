"""Fits a pilot's estimates to the form as it stands, so that they pass its checks."""

import math
from dataclasses import dataclass, field

from crt2power_core.planning import no_assurance, pilot_refusals
from crt2power_core.text import exact, plain, quoted, round_to_digits
from crt2power_core.trial import CLUSTER, FORMS, OTHERS, cluster_scale, rho1_limit, rho2_reach

from ...form.entry import Entry, read_form
from ...form.fields import Texts, choice
from ...pilot import PilotResult

WHO = {
    "everyone": "everyone",
    "subsample": "a subsample",
    "others": "other people",
    "cluster": "the cluster as a whole",
}
_INSIDE = 0.99  # rho2's bounds are open, and the model is degenerate at them


@dataclass
class Filling:
    before: Texts
    texts: dict[str, str] = field(default_factory=dict)  # the fields to set
    notes: list[str] = field(default_factory=list)  # true both before and after they are set

    @property
    def after(self) -> Texts:
        return {name: self.texts.get(name, text) for name, text in self.before.items()}

    @property
    def entry(self) -> Entry:
        return read_form(self.after)


def cluster_correlation(result: PilotResult) -> float | None:
    """To three decimals; None where an ICC of 0 leaves it undefined."""
    found, shown = result.estimate.values, result.form_texts
    if "0" in (shown.get("rho01"), shown.get("rho02")):
        return None
    return round(found["rho1"] / math.sqrt(found["rho01"] * found["rho02"]), 3) + 0.0


def standard_deviation(result: PilotResult, q: int) -> float:
    return float(f"{math.sqrt(result.estimate.values[f'varY{q}']):.4g}")


def filling(result: PilotResult, entry: Entry) -> Filling:
    fill = Filling(entry.texts)
    for q in (1, 2):
        _who_is_measured(fill, result, q)
    for q in (1, 2):
        _outcome(fill, result, entry, q)
    _size_variation(fill, result, entry)
    _across_clusters(fill, result)
    _within_a_person(fill, result)
    after = fill.entry
    if entry.structure.has_periods:
        fill.notes.append(
            "The estimates hold within one period. The autocorrelations are left to you, and "
            "limit both correlations: if you change them, put the estimates in again."
        )
    fill.notes += [
        f"{after.label(name)} then needs another look. {problem}"
        for name, problem in after.blocking_errors.items()
        if name not in entry.errors
    ]
    _pilot_size(fill, result, after)
    return fill


def _who_is_measured(fill: Filling, result: PilotResult, q: int) -> None:
    found, planned = result.estimate.measured_on[q - 1], choice(fill.before, f"measured_on{q}")
    if set(result.estimate.measured_on) == {"everyone"}:
        if planned != found:
            unused = {
                CLUSTER: "so the pilot's variance, ICC and ρ₂ for it are not used",
                OTHERS: "so check that its variance and ICC suit them; ρ₂ is not used",
            }.get(planned, "which changes no estimate")
            fill.notes.append(
                f"The pilot measured outcome {q} on everyone. It stays measured on "
                f"{WHO[planned]}, as you chose, {unused}."
            )
        return
    fill.texts[f"measured_on{q}"] = found
    if planned != found:
        fill.notes.append(
            f"Outcome {q} changes from being measured on {WHO[planned]} to {WHO[found]}, as in "
            "the pilot."
        )
    if size := result.form_texts.get(f"m{q}"):
        fill.texts[f"m{q}"] = size
        fill.notes.append(
            f"Outcome {q} is measured on {size} per cluster, as in the pilot. Change that if the "
            "trial will differ."
        )


def _outcome(fill: Filling, result: PilotResult, entry: Entry, q: int) -> None:
    found, form = result.estimate, entry.forms[q - 1]
    if choice(fill.after, f"measured_on{q}") != CLUSTER:
        fill.texts[f"rho0{q}"] = result.form_texts[f"rho0{q}"]
    elif found.measured_on[q - 1] != CLUSTER:
        return
    column, scale = quoted(result.choice[q]), FORMS[form].scale
    if scale != "units":
        note = f"Outcome {q} keeps the variance that its {scale}s imply."
        if scale == "proportion" and not found.is_yes_no[q - 1]:
            note += f" But {column} is not a yes/no column: check that it is this outcome."
    elif form == "standardized" and entry.numbers.get(f"delta{q}") != 0:
        note = f"Outcome {q} keeps its SD, since another would change what its margin means."
    else:
        spread = result.form_texts[f"varY{q}"], exact(standard_deviation(result, q))
        fill.texts[FORMS[form].fields(q)[1]] = spread[form != "variance"]
        units = f"in the units of {column}"
        if found.is_yes_no[q - 1]:
            units = f"a difference in proportions, as {column} is yes or no"
        note = f"Outcome {q}'s effect is not changed, and must be {units}."
        if form == "standardized":
            note = f"Outcome {q}'s standardized effect is not changed, and is in SDs of {column}."
    fill.notes.append(note)


def _size_variation(fill: Filling, result: PilotResult, entry: Entry) -> None:
    """A pilot often fixes its sizes, so a lower cv would only flatter the trial."""
    found = result.form_texts["cv"]
    if (planned := entry.numbers.get("cv", 0)) > float(found):
        fill.notes.append(
            f"The cluster-size variation stays at {plain(planned)}, which is safer than the "
            f"pilot's {found}."
        )
    else:
        fill.texts["cv"] = found


def _across_clusters(fill: Filling, result: PilotResult) -> None:
    """As the cluster-level correlation, which stays possible when other ICCs are tried."""
    fill.texts |= {"rho1_as": "cluster", "cluster_correlation": "0"}
    if (found := cluster_correlation(result)) is None:
        fill.notes.append(
            "With an ICC of 0 the pilot says nothing of the cluster-level correlation, so that "
            "is set to 0. If you raise the ICC, choose “I don’t know” for it."
        )
        return
    design = fill.entry.partial
    limit = float((rho1_limit(design) / cluster_scale(design))[0])  # NaN if it is not yet known
    if abs(found) > limit + 1e-12:
        nearest = math.copysign(round_to_digits(limit, 3, up=False), found) + 0.0
        fill.notes.append(_narrowed("The cluster-level correlation", nearest, found, fill))
        found = nearest
    fill.texts["cluster_correlation"] = exact(found)


def _within_a_person(fill: Filling, result: PilotResult) -> None:
    if {OTHERS, CLUSTER} & {choice(fill.after, f"measured_on{q}") for q in (1, 2)}:
        return
    fill.texts |= {"rho2_as": "given", "rho2": result.form_texts["rho2"]}
    entry, found = fill.entry, float(result.form_texts["rho2"])
    centre, reach = entry.value("rho1"), float(rho2_reach(entry.partial)[0]) * _INSIDE
    if "rho2" in entry.errors:
        bound = centre + math.copysign(reach, found - centre)
        shorter = (round_to_digits(bound, digits, up=found < centre) for digits in range(3, 13))
        nearest = next((value for value in shorter if abs(value - centre) <= reach), centre)
        fill.texts["rho2"] = exact(nearest)
        fill.notes.append(_narrowed("ρ₂", nearest, found, fill))


def _narrowed(what: str, value: float, found: float, fill: Filling) -> str:
    cause = "autocorrelations" if fill.entry.structure.has_periods else "ICCs, once rounded,"
    return (
        f"{what} is set to {plain(value, 6)}, not the pilot's {plain(found)}, which the trial's "
        f"{cause} make impossible."
    )


def _pilot_size(fill: Filling, result: PilotResult, after: Entry) -> None:
    """Blank where assurance cannot use it, so that an earlier pilot's size does not linger."""
    size = {"pilot_clusters": result.pilot_clusters, "pilot_size": result.pilot_size}
    is_refused = pilot_refusals(size) or no_assurance(after.partial)
    fill.texts |= {name: "" if is_refused else str(value) for name, value in size.items()}
