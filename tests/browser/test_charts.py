import json
import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from crt2power_app.ui.dark_mode import DARK_TWINS
from crt2power_app.ui.figures import INK, PAPER, axis, figure, label, literal

LIGHT_INK, DARK_INK = "rgb(28, 39, 51)", "rgb(227, 233, 240)"
AWKWARD = f"a %{{x}} <b>&amp; {INK}"


def in_the_dark(page):
    page.emulate_media(color_scheme="dark")


@pytest.mark.parametrize(
    ("query", "last"),
    [
        ("tab=K", "#chart_view"),
        ("tab=power&view=sensitivity&part=trade_off", "#trade_off"),
        ("tab=K&view=errors", "#errors_view"),
        ("tab=compare", "#study"),
    ],
)
def test_every_colour_of_a_chart_is_swapped_in_dark_mode(app, query, last):
    page = app(query, before=in_the_dark)
    expect(page(f"{last} .chart svg").first).to_be_visible()
    for chart in page(".chart:visible").all():
        drawn = json.dumps(chart.evaluate("chart => [chart.data, chart.layout]"))
        colours = re.findall(r'#[0-9a-fA-F]{6}|(?<=olor": ")[^"]+', drawn)
        assert set(colours) <= set(DARK_TWINS.values())


def test_charts_follow_the_scheme_while_exports_and_print_stay_light(app):
    page = app("tab=K")
    tick = page("#chart_view .xtick text").first
    expect(tick).to_have_css("fill", LIGHT_INK)
    in_the_dark(page.page)
    expect(tick).to_have_css("fill", DARK_INK)
    expect(page("body")).to_have_css("color", DARK_INK)

    image = page.download(page("#chart_view [data-format=svg]")).decode()
    assert LIGHT_INK in image
    assert DARK_INK not in image

    page.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.page.emulate_media(media="print")
    expect(tick).to_have_css("fill", LIGHT_INK)
    expect(page("body")).to_have_css("color", LIGHT_INK)


def test_a_users_text_is_drawn_as_typed(app):
    page = app("tab=K", before=in_the_dark)
    expect(page("#chart_view .chart svg").first).to_be_visible()
    text = literal(AWKWARD)
    bar = {"type": "bar", "x": [1], "y": [1], "name": text, "text": [text]}
    drawn = figure(
        [bar | {"hovertemplate": f"{text}; %{{text}}<extra></extra>"}],
        AWKWARD,
        300,
        showlegend=True,
        xaxis=axis(AWKWARD),
        annotations=[label(text, 1, 1, bgcolor=PAPER)],
    )
    chart = page("#chart_view .chart")
    chart.evaluate(
        """async (chart, figure) => {
            const main = document.querySelector('script[src$="main.js"]').src;
            await (await import(new URL("charts.js", main))).draw(chart, figure);
            Plotly.Fx.hover(chart, [{ curveNumber: 0, pointNumber: 0 }]);
        }""",
        drawn,
    )
    expect(chart.locator(".hovertext")).to_have_text(f"{AWKWARD}; {AWKWARD}")
    for part in (".xtitle", ".annotation-text", ".legendtext", ".bartext"):
        expect(chart.locator(part)).to_have_text(AWKWARD)
    image = page.download(page("#chart_view [data-format=svg]")).decode()
    assert re.search(r'class="gtitle"[^>]*>a %{x} ', image)


def test_an_outcomes_name_reaches_an_axis_as_typed(app):
    page = app(urlencode({"tab": "K", "view": "sensitivity", "name1": AWKWARD}))
    expect(page.choose(vary="beta1")("#curves .xtitle")).to_contain_text(AWKWARD)
