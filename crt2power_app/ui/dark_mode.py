"""The dark twin of each chart colour. Figures are built light; www/charts.js swaps on drawing."""

from . import figures
from .methods import TEST_COLOURS

DARK_TWINS = {
    figures.PAPER: "#1a212b",  # the stylesheet's --card
    figures.INK: "#e3e9f0",
    figures.MUTED: "#a5b1be",
    figures.FAINT: "#525b66",
    figures.GRID: "#323d4a",
    figures.HIGHLIGHT: "#38321e",
    figures.CAUTION: "#f0c26e",
    figures.ORANGE: "#ffb13d",
    figures.PALE_BLUE: "#1f2937",
    figures.BLUE: "#2a69a3",
    # The same hues; those that would be lost on a dark ground are lighter.
    **{colour: colour for colour in TEST_COLOURS.values()},
    TEST_COLOURS["bonferroni"]: "#8877EE",
    TEST_COLOURS["single_1df"]: "#2E9E4F",
    TEST_COLOURS["conjunctive_1sided"]: "#EE99A5",
    TEST_COLOURS["conjunctive_2sided"]: "#C8509B",
}


def swatch(colour: str) -> str:
    """The HTML of a small square of a chart's colour."""
    return f'<span class="swatch" style="--light:{colour};--dark:{DARK_TWINS[colour]}"></span>'
