"""The calculator's page: the form on the left, the results on the right."""

from typing import Any

from htmltools import Tag, TagAttrs, TagChild, TagList, tags

from crt2power_core.inference import TESTS
from crt2power_core.trial import FORM_PARAMETERS, FORMS, UNKNOWNS

from ...form.examples import EXAMPLES
from ...form.fields import DISTRIBUTIONS, LONGEST_NAME, UNNAMED, VIEWS
from ...form.labels import FORM_NAMES, LABELS
from ...form.link import write_link
from ...ui.methods import HYPOTHESES, TEST_NAMES
from ...ui.widgets import (
    button,
    hidden_input,
    option_tags,
    output,
    select,
    shown_when,
    state_output,
    tab_list,
    text_field,
)

_TITLES = {
    "power": "Find the power",
    "K": "Find the number of clusters",
    "m": "Find the cluster size",
}


def calculator() -> Tag:
    peek = tags.a(href="#results", id="peek", data_action="focus", hidden=True)
    return tags.div(
        _form(),
        _results(),
        peek,
        state_output("form_state"),
        shown_when("tab", *UNKNOWNS),
        class_="calculator",
    )


def _number(name: str, *extra: Any) -> Tag:
    parameter = FORM_PARAMETERS[name]
    label = TagList(
        LABELS[parameter.name].text, " ", tags.span(LABELS[parameter.name].symbol, class_="symbol")
    )
    return text_field(name, label, LABELS[parameter.name].help, *extra)


def _form() -> Tag:
    examples = [
        tags.li(tags.a(title, href=f"?{write_link(texts)}", data_design=""))
        for title, texts in EXAMPLES.items()
    ]
    sizes = [
        _number(name, shown_when("tab", *(tab for tab in UNKNOWNS if tab != name)))
        for name in UNKNOWNS
    ]
    return tags.section(
        tags.div(
            *(tags.h1(title, shown_when("tab", tab)) for tab, title in _TITLES.items()),
            tags.details(
                tags.summary("Examples", id="example_name"), tags.ul(*examples), class_="menu"
            ),
            class_="heading-row",
        ),
        tags.div(*sizes, _number("alpha"), _number("r"), class_="pair"),
        tags.div(_outcome(1), _outcome(2), class_="pair outcomes"),
        tags.fieldset(
            tags.legend("Correlation between the two outcomes"),
            tags.div(
                *(_number(name, _live(name, "range")) for name in ("rho1", "rho2")), class_="pair"
            ),
        ),
        tags.details(
            tags.summary("Unequal clusters, dropout and margins"),
            tags.div(_number("cv"), _number("dropout"), _margin(1), _margin(2), class_="pair"),
            id="more",
        ),
        aria_label="Design",
        class_="card form",
        id="design",
    )


def _live(name: str, kind: str) -> Tag:
    """A line that the server keeps up to date."""
    return tags.p(id=f"{name}_{kind}", class_=f"live {kind}")


def _margin(q: int) -> Tag:
    parameter = FORM_PARAMETERS[f"delta{q}"]
    label = TagList(
        f"Margin, outcome {q} ", tags.span(LABELS[parameter.name].symbol, class_="symbol")
    )
    return text_field(parameter.name, label, LABELS[parameter.name].help)


def _outcome(q: int) -> Tag:
    fields = dict.fromkeys(FORMS[form].fields(q)[i] for i in (0, 1) for form in FORM_NAMES)
    numbers = [
        _number(name, shown_when(f"form{q}", *(k for k, f in FORMS.items() if name in f.fields(q))))
        for name in fields
    ]
    forms = FORM_NAMES
    name = TagList(tags.span(f"Outcome {q}", class_="lead-in"), " name (optional)")
    return tags.fieldset(
        tags.legend(f"Outcome {q}", class_="sr-only"),
        text_field(f"name{q}", name, placeholder=UNNAMED[q - 1], maxlength=LONGEST_NAME),
        # The choice takes effect once the server has converted the numbers.
        select(f"form{q}_choice", tags.span(f"Enter outcome {q} as", class_="sr-only"), forms),
        hidden_input(f"form{q}"),
        tags.p(id=f"form{q}_note", class_="live caution", role="status"),
        *numbers,
        _number(f"rho0{q}"),
        _live(f"outcome{q}", "derived"),
        _live(f"outcome{q}", "caution"),
    )


def _results() -> Tag:
    tests = [
        tags.optgroup(
            option_tags(
                {k: TEST_NAMES[test.key] for k, test in TESTS.items() if test.hypothesis == key}
            ),
            label=heading,
        )
        for key, heading in HYPOTHESES.items()
    ]
    views = [
        tags.div(
            _sensitivity() if view == "sensitivity" else output(f"{view}_view"),
            shown_when("view", view),
        )
        for view in VIEWS
    ]
    return tags.section(
        tags.div(
            select("test", "Planned test", TagList(*tests)),
            select("dist", "Distribution", DISTRIBUTIONS),
            button("Copy link", "copy-link"),
            class_="planning",
        ),
        output("headline", role="status"),
        tags.div(
            tab_list("view", "Views of the results", VIEWS, "view_panel"),
            tags.div(*views, id="view_panel", role="tabpanel", aria_label="Results"),
            class_="needs-valid",
        ),
        hidden_input("view"),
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
