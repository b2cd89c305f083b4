"""The Sensitivity view's place on the page: a chooser, and the part that it picks."""

from htmltools import TagList, tags

from ....ui.widgets import output, select, shown_when, state_output, text_field
from .parts import PARTS


def sensitivity_view() -> TagList:
    target = tags.div(
        text_field("target", "Target power", data_mirror="power"),
        shown_when("part", *(key for key, part in PARTS.items() if part.needs_target)),
    )
    chooser = select("part", "Question", {key: part.question for key, part in PARTS.items()})
    sections = (
        tags.section(
            part.controls(), output(key), shown_when("part", key), aria_label=part.question
        )
        for key, part in PARTS.items()
    )
    return TagList(
        tags.div(chooser, tags.div(target, shown_when("tab", "power")), class_="chooser"),
        *sections,
        state_output("span_state"),
    )
