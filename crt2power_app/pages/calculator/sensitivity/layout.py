"""The Sensitivity view's place on the page."""

from htmltools import Tag, TagAttrs, TagChild, TagList, tags

from ....ui.widgets import output, select, shown_when, state_output, text_field


def sensitivity_view() -> TagList:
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
