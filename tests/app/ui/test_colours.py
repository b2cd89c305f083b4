import re
from pathlib import Path

from crt2power_app.ui.dark_mode import DARK_TWINS
from crt2power_app.ui.figures import PAPER
from crt2power_app.ui.methods import TEST_COLOURS

STYLES = Path(__file__).parents[3] / "www" / "styles"


def luminance(colour):
    channels = [value / 255 for value in bytes.fromhex(colour[1:])]
    r, g, b = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return 0.2126 * r + 0.7152 * g + 0.0722 * b


def test_only_one_stylesheet_spells_out_colours():
    colour = re.compile(r"#[0-9a-f]{3,8}\b[^{}]*}|rgba?\(|\b(white|black)(?![-\w])")
    spelt = [path.name for path in STYLES.glob("*.css") if colour.search(path.read_text("utf-8"))]
    assert spelt == ["colours.css"]


def test_every_variable_has_a_dark_value_and_charts_share_the_cards():
    light, dark = (STYLES / "colours.css").read_text("utf-8").split("@media")
    assert re.findall(r"--[\w-]+:", light) == re.findall(r"--[\w-]+:", dark)
    assert f"--card: {DARK_TWINS[PAPER]};" in dark


def test_each_tests_colour_stands_out_from_a_dark_ground():
    ground = luminance(DARK_TWINS[PAPER])
    for colour in TEST_COLOURS.values():
        assert (luminance(DARK_TWINS[colour]) + 0.05) / (ground + 0.05) >= 3  # WCAG, for graphics
