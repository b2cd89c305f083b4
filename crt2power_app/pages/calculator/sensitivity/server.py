"""Connects the Sensitivity view's controls to its four parts."""

from collections.abc import Callable
from functools import partial
from typing import Any

from shiny import Session

from crt2power_core.text import plain

from ....form.entry import Entry
from ....ui.reactivity import echo, show, text_of
from ....ui.slow_view import Build, serve_slow_view
from ....ui.widgets import View, message
from ....views.results import Results
from ....views.sensitivity.curves import curves
from ....views.sensitivity.detectable import detectable
from ....views.sensitivity.heat_map import heat_map
from ....views.sensitivity.sweeps import CORRELATIONS, Span, read_span, variable_fields
from ....views.sensitivity.trade_off import trade_off

_FIRST_CHOICES = {"vary": "rho01", "across": "rho01", "up": "rho02"}
_CONTROLS = [span + part for span in _FIRST_CHOICES for part in ("", "_from", "_to")]


def serve_sensitivity(session: Session, results: Callable[[], Results | None]) -> None:
    def chosen(entry: Entry, control: str) -> str:
        wanted = text_of(session, control)
        return wanted if wanted in variable_fields(entry) else _FIRST_CHOICES[control]

    def span(entry: Entry, control: str, *, as_typed: bool = True) -> Span:
        name = chosen(entry, control)
        # A range typed for an input that this tab cannot vary does not carry over to its stand-in.
        ends = ("from", "to") if as_typed and name == text_of(session, control) else ()
        typed = {end: text_of(session, f"{control}_{end}") for end in ends}
        other = {"across": "up", "up": "across"}.get(control)
        return read_span(
            entry, name, typed, clip=not other or chosen(entry, other) not in CORRELATIONS
        )

    def span_state() -> dict[str, Any]:
        answered = {"echo": echo(session, *_CONTROLS)}
        if not (current := results()):
            return answered
        entry = current.entry
        errors: dict[str, str] = {}
        defaults: dict[str, str] = {}
        for control in _FIRST_CHOICES:
            errors |= {f"{control}_{end}": e for end, e in span(entry, control).errors.items()}
            usual = span(entry, control, as_typed=False)
            defaults |= {f"{control}_from": plain(usual.low), f"{control}_to": plain(usual.high)}
        return answered | {
            "options": [[name, entry.label(name)] for name in variable_fields(entry)],
            "chosen": {control: chosen(entry, control) for control in _FIRST_CHOICES},
            "errors": errors,
            "placeholders": defaults,
        }

    def over_spans(build: Callable[..., View], *controls: str) -> Build | None:
        if not (current := results()):
            return None
        spans = [span(current.entry, control) for control in controls]
        if problems := [text for each in spans for text in each.errors.values()]:
            return _only(f"Correct the range to see this chart. {problems[0]}")
        if len({each.name for each in spans}) < len(spans):
            return _only("Choose two different inputs.")
        return partial(build, current, *spans)

    def at_target(build: Callable[[Results, str], View], *tabs: str) -> Build | None:
        if not (current := results()) or current.entry.unknown not in tabs:
            return None
        if current.entry.target is None:
            return _only("Correct the target power to see this.")
        return partial(build, current)

    show(session, "span_state", span_state)
    serve_slow_view(session, "curves", "sensitivity", lambda: over_spans(curves, "vary"))
    serve_slow_view(session, "heat_map", "heat-map", lambda: over_spans(heat_map, "across", "up"))
    serve_slow_view(
        session, "trade_off", "trade-off", lambda: at_target(trade_off, "power", "K", "m")
    )
    serve_slow_view(
        session, "detectable", "detectable-effects", lambda: at_target(detectable, "power")
    )


def _only(text: str) -> Build:
    return lambda _: View(message(text, "problem"), [])
