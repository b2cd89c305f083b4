"""The controls that choose an input to vary, and its range."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from htmltools import Tag, TagList, tags
from shiny import Session

from crt2power_core.text import plain

from ....form.entry import Entry
from ....ui.reactivity import text_of
from ....ui.slow_view import Build, refusal
from ....ui.widgets import View, select, text_field
from ....views.results import Results
from ....views.sensitivity.display import name_of
from ....views.sensitivity.ranges import Span, read_span
from ....views.sensitivity.sweeps import first_choices, variable_fields

_FIRST_CHOICES = {"vary": 0, "across": 0, "up": 1}  # places in `first_choices`
_ENDS = ("from", "to")
SPAN_CONTROLS = [span + end for span in _FIRST_CHOICES for end in ("", "_from", "_to")]


def span_controls(**labels: str) -> TagList:
    return TagList(*(_controls(control, label) for control, label in labels.items()))


def over_spans(
    build: Callable[..., View], controls: Sequence[str], session: Session, results: Results
) -> Build:
    spans = [_span(session, results.entry, control) for control in controls]
    if problems := [text for each in spans for text in each.errors.values()]:
        return refusal(f"Correct the range to see this chart. {problems[0]}")
    if len({each.name for each in spans}) < len(spans):
        return refusal("Choose two different inputs.")
    return partial(build, results, *spans)


def span_state(session: Session, entry: Entry, controls: Sequence[str]) -> dict[str, Any]:
    errors: dict[str, str] = {}
    defaults: dict[str, str] = {}
    for control in controls:
        span = _span(session, entry, control)
        errors |= {f"{control}_{end}": text for end, text in span.errors.items()}
        is_typed = any(text_of(session, f"{control}_{end}") for end in _ENDS)
        usual = _span(session, entry, control, as_typed=False) if is_typed else span
        defaults |= {f"{control}_from": plain(usual.low), f"{control}_to": plain(usual.high)}
    return {
        "options": [[name, name_of(entry, name)] for name in variable_fields(entry)],
        "chosen": {control: _chosen(session, entry, control) for control in controls},
        "errors": errors,
        "placeholders": defaults,
    }


def _controls(control: str, label: str) -> Tag:
    whose = tags.span(f"{label}: ", class_="sr-only")
    ends = (text_field(f"{control}_{end}", TagList(whose, end.capitalize())) for end in _ENDS)
    return tags.div(select(control, label, {}), *ends, class_="span", data_span=control)


def _chosen(session: Session, entry: Entry, control: str) -> str:
    wanted = text_of(session, control)
    return (
        wanted
        if wanted in variable_fields(entry)
        else first_choices(entry)[_FIRST_CHOICES[control]]
    )


def _span(session: Session, entry: Entry, control: str, *, as_typed: bool = True) -> Span:
    name = _chosen(session, entry, control)
    # A range typed for an input that this design cannot vary does not carry over to its stand-in.
    ends = _ENDS if as_typed and name == text_of(session, control) else ()
    typed = {end: text_of(session, f"{control}_{end}") for end in ends}
    # In a heat map, the other input may make possible what this one alone does not.
    return read_span(entry, name, typed, clip=control == "vary")
