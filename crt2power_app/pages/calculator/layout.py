"""The calculator's page: the form on the left, the results on the right."""

from htmltools import Tag, TagAttrs, TagChild, TagList, tags

from crt2power_core.trial import UNKNOWNS

from ...form.fields import VIEWS
from ...ui.widgets import (
    button,
    hidden_input,
    output,
    select,
    shown_when,
    state_output,
    tab_list,
    text_field,
)
from .form_layout import form


def calculator() -> Tag:
    peek = tags.a(href="#results", id="peek", data_action="focus", hidden=True)
    return tags.div(
        form(),
        _results(),
        peek,
        state_output("form_state"),
        shown_when("tab", *UNKNOWNS),
        class_="calculator",
    )


def _results() -> Tag:
    views = [
        tags.div(
            _sensitivity() if view == "sensitivity" else output(f"{view}_view"),
            shown_when("view", view),
        )
        for view in VIEWS
    ]
    return tags.section(
        tags.p(tags.span(), button("Use it here", "accept"), id="offer", hidden=True),
        output("headline", role="status"),
        tags.div(
            tab_list("view", "Views of the results", VIEWS, "view_panel"),
            tags.div(*views, id="view_panel", role="tabpanel", aria_label="Results"),
            class_="needs-valid",
        ),
        hidden_input("view"),
        hidden_input("both_dists"),
        aria_label="Results",
        class_="card results",
        id="results",
        tabindex="-1",
    )


def _sensitivity() -> TagList:
    target = text_field("target", "Target power", data_mirror="power")
    return TagList(
        tags.div(target, shown_when("tab", "power"), class_="target"),
        _part("One input at a time", _span("vary", "Input"), output("curves")),
        _part(
            "Two inputs together",
            _span("across", "Across"),
            _span("up", "Up"),
            output("heat_map"),
        ),
        _part("More clusters, or larger ones?", output("trade_off")),
        _part("Smallest detectable effects", output("detectable"), shown_when("tab", "power")),
        state_output("span_state"),
    )


def _part(title: str, *content: TagChild | TagAttrs) -> Tag:
    return tags.section(tags.h2(title), *content, class_="part")


def _span(name: str, label: str) -> Tag:
    ends = (
        text_field(
            f"{name}_{end}", TagList(tags.span(f"{label}: ", class_="sr-only"), end.capitalize())
        )
        for end in ("from", "to")
    )
    return tags.div(select(name, label, {}), *ends, class_="span", data_span=name)
