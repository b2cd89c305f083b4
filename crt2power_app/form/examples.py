"""Worked examples: CIRCL from the R package's examples, the rest from the paper's Figure 1."""

from crt2power_core.text import exact

from .entry import Entry
from .fields import DEFAULTS, Texts

_INPUTS = ("power", "K", "m", "beta1", "beta2", "varY1", "varY2", "rho01", "rho02", "rho1", "rho2")


def _example(*numbers: float, **others: str) -> Texts:
    return {**DEFAULTS, **dict(zip(_INPUTS, map(exact, numbers), strict=True)), **others}


CIRCL = _example(0.8, 15, 300, 0.1, 0.1, 0.23, 0.25, 0.025, 0.025, 0.01, 0.05)

EXAMPLES = {
    "CIRCL hypertension trial": {**CIRCL, "tab": "K"},
    "Figure 1: power of the combined test": _example(
        0.8, 8, 50, 0.2, 0.4, 0.5, 1, 0.05, 0.1, 0.01, 0.1,
        tab="power", test="combined", dist="Chi2",
    ),
    "Figure 1: clusters for the 1-DF test": _example(
        0.9, 9, 70, 0.4, 0.3, 1.5, 0.5, 0.1, 0.07, 0.05, 0.3, r="2", tab="K", test="single_1df"
    ),
    "Figure 1: cluster size for the conjunctive test": _example(
        0.8, 10, 468, 0.4, 0.4, 0.5, 1, 0.05, 0.1, 0.07, 0.9, tab="m", dist="Chi2"
    ),
    "Figure 1: power of all five methods": _example(
        0.8, 6, 70, 0.4, 0.4, 0.5, 0.5, 0.1, 0.1, 0.07, 0.9, tab="power"
    ),
}  # fmt: skip


def example_name(entry: Entry) -> str:
    """The title of the examples' menu, which says so while the form still holds one of them."""
    for title, texts in EXAMPLES.items():
        if all(entry.numbers.get(name) == float(texts[name]) for name in _INPUTS[3:]):
            return "Example: CIRCL" if title.startswith("CIRCL") else "Example: Figure 1"
    return "Examples"
