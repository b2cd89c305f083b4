"""The calculator's page: the form on the left, the results on the right."""

from htmltools import Tag, tags

from crt2power_core.trial import UNKNOWNS

from ...form.fields import VIEWS
from ...ui.widgets import (
    button,
    hidden_input,
    output,
    shown_when,
    state_output,
    tab_list,
)
from .cost import cost_layout
from .form_layout import form
from .report import report_layout
from .sensitivity.layout import sensitivity_view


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
    with_fields = {
        "sensitivity": sensitivity_view(),
        "cost": cost_layout(),
        "report": report_layout(),
    }
    views = [
        tags.div(with_fields.get(view, output(f"{view}_view")), shown_when("view", view))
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
