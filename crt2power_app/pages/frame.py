"""The whole page. It is the same for everyone, but for the design that its link holds."""

import json
from functools import cache
from html import escape
from typing import Any

from htmltools import TagList, tags
from shiny import ui
from starlette.requests import Request

from ..citations import SOFTWARE
from ..form.fields import KEPT, TABS
from ..form.link import read_link
from ..hosting.static import PLOTLY_URL, STYLESHEETS, WWW_URL
from ..ui.dark_mode import DARK_TWINS
from ..ui.widgets import button, hidden_input, tab_list
from .calculator.layout import calculator
from .compare.page import compare_tab
from .files.page import files_tab
from .overview.page import overview_tab

_SHINY = "<!-- Shiny's scripts -->"


def page(request: Request) -> Any:
    head, body = _common_parts()
    opened = escape(json.dumps(read_link(request.url.query)._asdict()))
    return ui.page_html(
        f'<!DOCTYPE html>\n<html lang="en">\n<head>{head}{_SHINY}</head>\n'
        f'<body class="starting" data-plotly="{PLOTLY_URL}" data-opened="{opened}">{body}</body>\n'
        "</html>",
        deps_replace_pattern=_SHINY,
    )


@cache
def _common_parts() -> tuple[str, str]:
    head = TagList(
        tags.meta(charset="utf-8"),
        tags.meta(name="viewport", content="width=device-width, initial-scale=1"),
        tags.title("crt2power: cluster trials with two co-primary outcomes"),
        tags.link(rel="icon", href=f"{WWW_URL}/icon.svg"),
        *(tags.link(rel="stylesheet", href=url) for url in STYLESHEETS),
        tags.script(type="module", src=f"{WWW_URL}/main.js"),
    )
    body = TagList(
        tags.noscript("This calculator needs JavaScript."),
        tags.header(
            tags.a("Skip to the content", href="#content", data_action="focus", class_="skip"),
            tags.span(tags.img(src=f"{WWW_URL}/icon.svg", alt=""), "crt2power", class_="brand"),
            tags.nav(tab_list("tab", "Sections", TABS, "tab_panel")),
            hidden_input("tab"),
            button("Copy link", "copy-link", id="copy_link"),
        ),
        tags.div(id="dark_twins", data_json=json.dumps(DARK_TWINS), hidden=True),
        tags.div(id="kept_defaults", data_json=json.dumps(KEPT), hidden=True),
        tags.main(
            tags.p(id="connection", role="alert"),
            tags.div(
                tags.ul(),
                button("Dismiss", "dismiss"),
                id="link_notices",
                role="alert",
                hidden=True,
            ),
            tags.div(
                overview_tab(),
                calculator(),
                compare_tab(),
                files_tab(),
                id="tab_panel",
                role="tabpanel",
                aria_label="Section",
            ),
            tags.div(id="toast", role="status"),
            id="content",
            tabindex="-1",
        ),
        tags.footer(
            f"{SOFTWARE}. An independent implementation of the methods of Owen, Li, Liu and "
            "Spiegelman (2026)."
        ),
    )
    return head.get_html_string(), body.get_html_string()
