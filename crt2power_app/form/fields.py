"""The form's fields and choices. Its state is a dict of texts, exactly as typed."""

from collections.abc import Mapping
from typing import TypeAlias

from crt2power_core.batch import PAPER_GRID
from crt2power_core.inference import TESTS, Dist
from crt2power_core.text import exact, one_line
from crt2power_core.trial import BASIC_INPUTS, FORM_PARAMETERS, FORMS

from .labels import FORM_NAMES, LABELS

Texts: TypeAlias = Mapping[str, str]

TABS = {
    "overview": "Overview",
    "power": "Power",
    "K": "Clusters (K)",
    "m": "Cluster size (m)",
    "compare": "Compare methods",
    "files": "Scenario files",
}
VIEWS = {
    "chart": "Chart",
    "table": "Table",
    "sensitivity": "Sensitivity",
    "errors": "Error rates",
    "report": "Report",
}
DISTRIBUTIONS = {"F": "Small-sample (F, t)", "Chi2": "Large-sample (χ², normal)"}
SMALL_FIRST: tuple[Dist, ...] = ("F", "Chi2")
CHOICES: dict[str, tuple[str, ...]] = {
    "tab": tuple(TABS),
    "view": tuple(VIEWS),
    "test": tuple(TESTS),
    "dist": tuple(DISTRIBUTIONS),
    "form1": tuple(FORM_NAMES),
    "form2": tuple(FORM_NAMES),
}
NAME_FIELDS = ("name1", "name2")
UNNAMED = ("Health outcome", "Implementation outcome")
LONGEST_NAME = 60

# What a field holds when nothing says otherwise. Stored links rely on these: never change them.
DEFAULTS: Texts = (
    {name: "" if p.default is None else exact(p.default) for name, p in FORM_PARAMETERS.items()}
    | dict.fromkeys(NAME_FIELDS, "")
    | {"tab": "overview", "view": "chart", "test": "conjunctive_2sided", "dist": "F"}
    | {"form1": "variance", "form2": "variance"}
)

# Kept fields, with their defaults: those beside the design, which the calculator does not read.
# A link holds one, as typed, only while it differs from its default. The key is the field's id.
KEPT: Texts = {
    **{f"grid_{name}": ", ".join(map(exact, values)) for name, values in PAPER_GRID.items()},
    "comparison": "I",
}


def choice(texts: Texts, name: str) -> str:
    return texts[name] if texts[name] in CHOICES[name] else DEFAULTS[name]


def forms_of(texts: Texts) -> tuple[str, str]:
    return choice(texts, "form1"), choice(texts, "form2")


def number_fields(forms: tuple[str, str]) -> list[str]:
    """The number fields in use: the design's inputs, with each outcome in its own form."""
    replaced = {
        usual: field
        for q, form in enumerate(forms, start=1)
        for usual, field in zip(FORMS["variance"].fields(q), FORMS[form].fields(q), strict=True)
    }
    return [replaced.get(name, name) for name in BASIC_INPUTS]


def outcome_names(texts: Texts) -> tuple[str, str]:
    """As typed, on one line and free of control characters; "" if there is none."""
    first, second = (one_line(texts[name])[:LONGEST_NAME] for name in NAME_FIELDS)
    return first, second


def outcome_of(name: str) -> int:
    """1 or 2 for a field that belongs to one outcome, and 0 for any other."""
    return int(name[-1]) if name[-1] in "12" and name not in ("rho1", "rho2") else 0


def field_label(name: str, names: tuple[str, str]) -> str:
    """A field's label where its place in the form is not there to say whose it is."""
    label = LABELS[name].text
    if name in ("rho1", "rho2"):
        return f"Correlation between outcomes, {label.lower()}"
    return f"{label}: {names[q - 1]}" if (q := outcome_of(name)) else label
