"""Fills in the form without a browser."""

from html import unescape

from htmltools import TagList

from crt2power_app.form.entry import read_form
from crt2power_app.form.examples import CIRCL
from crt2power_app.views.results import calculate

AWKWARD_NAMES = ["<b>BP</b>", "=1+1", '"; x', "血圧", "a\nimport os\x00", "%{x} & <br>"]


def typed(**changes):
    return {**CIRCL, "tab": "power"} | {name: str(value) for name, value in changes.items()}


def results(**changes):
    entry = read_form(typed(**changes))
    assert entry.blocking_errors == {}
    return calculate(entry)


def html_of(panel):
    return TagList(panel.content).get_html_string()


def text_of(panel):
    return unescape(html_of(panel))
