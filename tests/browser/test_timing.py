"""A person's clicks and the server's answers can come in any order. Each test fixes one order."""

import io
from urllib.parse import parse_qs

import pandas as pd
import pytest
from playwright.sync_api import expect

from crt2power_app.scenarios.templates import template
from tests.browser.driver import Line

FADED = ("opacity", "0.25")


def test_leaving_a_field_after_the_answer_keeps_the_address_tidy(app):
    page = app("tab=power").type(alpha="1 %")
    page("text=Copy link").click()
    assert "&alpha=0.01&" in page.clipboard()


def test_the_address_holds_what_the_server_has_not_answered(app):
    line = Line()
    page = app("tab=power", before=line.connect).type(alpha="1 %")
    with line.held():
        page.field("K").fill("22")
        page("#alpha").fill("2 %")
        page("#alpha").fill("1 %")
        search = parse_qs(page.page.evaluate("location.search"))
    assert (search["K"], search["alpha"]) == (["22"], ["0.01"])


@pytest.mark.parametrize(("span", "panel"), [("vary", "curves"), ("across", "heat_map")])
def test_a_download_waits_for_the_range_just_typed(app, span, panel):
    line = Line()
    page = app(f"tab=power&view=sensitivity&part={panel}", before=line.connect)
    page.choose(**{span: "K"})
    expect(page(f"#{panel}")).to_contain_text("clusters per arm", ignore_case=True)
    with page.page.expect_download() as started, line.held():
        page(f"#{span}_from").fill("10")
        page(f"#{span}_to").fill("13")
        page(f"#{panel} a:has-text('CSV')").click()
        page.page.wait_for_timeout(300)  # time enough to fetch the old numbers
    table = pd.read_csv(io.BytesIO(started.value.path().read_bytes()))
    assert set(table["treatment_clusters"]) == {10, 11, 12, 13}


@pytest.mark.parametrize(
    ("query", "control", "value", "panel"),
    [
        ("tab=power", "dist", "Chi2", "#headline"),
        ("tab=power&view=sensitivity", "vary", "K", "#curves"),
        ("tab=power&view=sensitivity&part=heat_map", "up", "K", "#heat_map"),
        ("tab=compare", "comparison", "IV", "#study"),
        ("tab=files", "file_dist", "Chi2", "#file_table"),
        ("tab=files", "file_rows", "bad", "#file_table"),
    ],
)
def test_results_fade_until_their_control_is_answered(app, query, control, value, panel):
    line = Line()
    page = app(query, before=line.connect)
    if query == "tab=files":
        page.upload(template())
        expect(page("#file_table table")).to_be_visible()
    with line.held():
        page.field(control).select_option(value)
        expect(page(panel)).to_have_css(*FADED)
    expect(page(panel)).to_have_css("opacity", "1")


@pytest.mark.parametrize("device", ["mouse", "keyboard"])
def test_an_answer_that_arrives_during_a_press_does_not_swallow_the_click(app, device):
    line = Line()
    page = app("tab=K", before=line.connect)
    page.drawn("results")
    button = page("button:text('SVG')")
    mouse, keys = page.page.mouse, page.page.keyboard
    with page.page.expect_download() as started:
        with line.held():
            page.field("m").fill("100")
            button.focus()
            button.hover()
            mouse.down() if device == "mouse" else keys.down(" ")
        line.wait_for_answer()
        mouse.up() if device == "mouse" else keys.up(" ")
    assert b"18 per arm" in started.value.path().read_bytes()
