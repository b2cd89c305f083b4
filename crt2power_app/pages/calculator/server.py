"""Connects the form to the results, and the results to whichever view is showing."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from shiny import Session, reactive

from crt2power_core.trial import UNKNOWNS

from ...form.conversion import switch_form
from ...form.entry import Entry, read_form
from ...form.examples import CIRCL
from ...form.fields import CHOICES, KEPT, choice
from ...form.link import read_link, write_link
from ...hosting.jobs import off_the_loop
from ...report.panel import report_panel
from ...report.word import word_report
from ...sheets import csv_file
from ...ui.downloads import offer
from ...ui.reactivity import on_event, on_first, show, staying_connected, text_of
from ...ui.slow_view import Build, serve_slow_view
from ...ui.widgets import Panel
from ...views.error_view import error_rates_view
from ...views.hints import hints
from ...views.main_views import (
    chart_panel,
    headline_panel,
    problems_panel,
    results_csv,
    table_panel,
)
from ...views.results import Results, calculate
from .sensitivity import serve_sensitivity


def serve_calculator(session: Session) -> None:
    @reactive.calc
    def texts() -> dict[str, str]:
        return {name: text_of(session, name, default) for name, default in CIRCL.items()}

    @reactive.calc
    def entry() -> Entry:
        return read_form(texts())

    @reactive.calc
    def results() -> Results | None:
        is_wanted = texts()["tab"] in UNKNOWNS and not entry().blocking_errors
        return calculate(entry()) if is_wanted else None

    def results_in(view: str) -> Results | None:
        # Reading the view first spares the hidden ones every change to the form.
        return results() if choice({"view": text_of(session, "view")}, "view") == view else None

    def form_state() -> dict[str, Any]:
        return {
            "echo": texts(),
            "link": write_link(texts(), entry()),
            "errors": entry().errors | {"target": entry().errors.get("power", "")},
            "lines": hints(entry(), results()),
            "blocked": bool(entry().blocking_errors),
        }

    def headline() -> Panel | None:
        if current := results():
            return headline_panel(current)
        return problems_panel(entry()) if entry().blocking_errors else None

    def make_csv() -> Awaitable[bytes] | None:
        current = results()
        return off_the_loop(partial(csv_file, results_csv(current))) if current else None

    def make_word() -> Awaitable[bytes] | None:
        if not (current := results()) or current.planned.reason:
            return None
        kept = {name: text_of(session, name, default) for name, default in KEPT.items()}
        link = f"{_page_address(session)}?{write_link(texts() | kept)}"
        return off_the_loop(partial(word_report, current, link))

    def simulation() -> Build | None:
        return partial(error_rates_view, current) if (current := results_in("errors")) else None

    def serve_view(view: str, build: Callable[[Results, str], Panel], url: str) -> None:
        show(session, f"{view}_view", lambda: build(r, url) if (r := results_in(view)) else None)

    show(session, "form_state", form_state)
    show(session, "headline", headline)
    csv_url = offer(session, "crt2power-results.csv", make_csv)
    on_view = partial(on_first, session, "view")
    serve_view("chart", chart_panel, csv_url)
    on_view("table", lambda: serve_view("table", table_panel, csv_url))
    word_url = offer(session, "crt2power-report.docx", make_word)
    on_view("report", lambda: serve_view("report", report_panel, word_url))
    on_view("errors", lambda: serve_slow_view(session, "errors_view", "error-rates", simulation))
    on_view("sensitivity", lambda: serve_sensitivity(session, partial(results_in, "sensitivity")))

    async def open_link(query: str) -> None:
        await session.send_custom_message("open", read_link(query)._asdict())

    on_event(session, "open_link", open_link)
    for q in (1, 2):
        _serve_form_switch(session, q, texts)


def _serve_form_switch(session: Session, q: int, texts: Callable[[], dict[str, str]]) -> None:
    @reactive.effect
    async def _() -> None:
        wanted, in_effect = text_of(session, f"form{q}_choice"), text_of(session, f"form{q}")
        if wanted != in_effect and wanted in CHOICES[f"form{q}"]:
            with reactive.isolate(), staying_connected():
                changes, note = switch_form(texts(), q, wanted)
                await session.send_custom_message(
                    "convert", {"texts": changes, "q": q, "note": note}
                )


def _page_address(session: Session) -> str:
    protocol, host, port, path = (
        text_of(session, f".clientdata_url_{part}")
        for part in ("protocol", "hostname", "port", "pathname")
    )
    return f"{protocol}//{host}{':' * bool(port)}{port}{path}"
