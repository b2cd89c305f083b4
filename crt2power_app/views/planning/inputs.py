"""Reads the fields for costs and for the pilot's size, which lie beside the design."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import NamedTuple

from crt2power_core import DesignError
from crt2power_core.planning import (
    COST_PARAMETERS,
    PILOT_PARAMETERS,
    PLANNING_PARAMETERS,
    Costs,
    cost_refusals,
    pilot_refusals,
)
from crt2power_core.text import parse_number
from crt2power_core.trial import OTHERS, Layout

from ...form.entry import Entry
from ...form.fields import Texts

COST_FIELDS = (*COST_PARAMETERS, "best_ratio")
PILOT_FIELDS = tuple(PILOT_PARAMETERS)
_NAME = re.compile(rf"\b({'|'.join(name for name in PLANNING_PARAMETERS if '_' in name)})\b")


class Reading(NamedTuple):
    """A needed field that is blank is a thing to do, and not an error."""

    numbers: dict[str, float]
    errors: dict[str, str]
    blank: list[str]

    @property
    def is_complete(self) -> bool:
        return not self.errors and not self.blank


def labels(entry: Entry) -> dict[str, str]:
    cluster, person, _ = entry.nouns
    return {
        "cost_cluster": f"Cost per {cluster.one}",
        "cost_person": f"Cost per {person.one}",
        "cost_cluster_control": f"Cost per control {cluster.one}",
        "cost_person_control": f"Cost per control {person.one}",
        "budget": "Budget",
        "max_clusters": f"Most {cluster.many} in all",
        "max_m": f"Most {entry.called('m').lower()}",
        "pilot_clusters": f"{cluster.many.capitalize()} in the pilot",
        "pilot_size": f"{person.many.capitalize()} per pilot {cluster.one}",
    }


def label_lines(entry: Entry, names: Iterable[str]) -> dict[str, str]:
    """For a `state_output`."""
    return {f"{name}_label": text for name, text in labels(entry).items() if name in names}


def who_is_counted(entry: Entry) -> dict[str, str]:
    """The help under the two prices, by its id."""
    nouns, structure = entry.nouns, entry.structure
    staff = nouns.other.many if OTHERS in structure.measured_on else "staff"
    over = ", for all periods" * structure.has_periods
    counted = "Each one recruited"
    if structure.has_periods:
        is_followed = Layout(entry.partial).is_followed()[0]
        counted += ", once for all periods" if is_followed else ": new ones in every period"
    return {
        "cost_cluster_help": f"Include its {staff} and any audits{over}",
        "cost_person_help": counted + ", before dropout" * bool(entry.numbers.get("dropout")),
    }


def in_form_words(message: str, entry: Entry) -> str:
    """The core's message, with the fields' labels in place of the inputs' names."""
    called = labels(entry)
    message = re.sub(r"^budget\b", called["budget"], message)
    message = re.sub(r"\bm up to ([\d,]+)", rf"\1 {entry.called('m').lower()}", message)
    message = re.sub(r"(?<=\d) clusters\b", f" {entry.nouns.cluster.many}", message)
    return _NAME.sub(lambda name: f"“{called[name[0]]}”", message)


def read_costs(entry: Entry, texts: Texts) -> Reading:
    """Fields that the layout has no use for are hidden, and may hold anything."""
    names = [name for name, p in COST_PARAMETERS.items() if p.applies(entry.structure)]
    return _read(entry, texts, names, lambda numbers: cost_refusals(numbers, entry.structure))


def read_prices(entry: Entry, texts: Texts) -> Reading:
    """All that it takes to cost a given trial: the budget and the limits play no part."""
    return read_costs(entry, {**texts, "budget": "", "max_clusters": "", "max_m": "1"})


def read_pilot(entry: Entry, texts: Texts) -> Reading:
    return _read(entry, texts, list(PILOT_FIELDS), pilot_refusals)


def costs_of(entry: Entry, texts: Texts, reading: Reading) -> Costs:
    is_free = texts["best_ratio"] == "yes" and not entry.structure.K_counts_all
    return Costs.of(reading.numbers, best_ratio=is_free)


def _read(
    entry: Entry,
    texts: Texts,
    names: list[str],
    refusals: Callable[[dict[str, float]], list[tuple[str, str]]],
) -> Reading:
    numbers, errors, blank = {}, {}, []
    for name in names:
        if texts[name].strip():
            try:
                # As for a count, "6,000" is thousands: nobody prices to a thousandth.
                numbers[name] = parse_number(_bare(texts[name]), name, is_count=True)
            except DesignError as error:
                errors[name] = str(error)
        elif PLANNING_PARAMETERS[name].is_required:
            blank.append(name)
    errors = {name: text for name, text in refusals(numbers) if name not in blank} | errors
    return Reading(numbers, {n: in_form_words(text, entry) for n, text in errors.items()}, blank)


def _bare(text: str) -> str:
    """Without any currency's sign."""
    return "".join(c for c in text if unicodedata.category(c) != "Sc")
