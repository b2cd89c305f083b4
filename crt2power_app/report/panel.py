"""The Report view: a paragraph to paste, a Word file, and code."""

from collections.abc import Sequence

from htmltools import Tag, TagList, tags

from ..ui.tables import table_html
from ..ui.widgets import Panel, button, download, message, notes
from ..views.cautions import assumptions
from ..views.results import Results
from .code import python_code, r_code
from .icc_scenarios import icc_table
from .statement import reference, statement


def report_panel(results: Results, word_url: str, extra: Sequence[str] = ()) -> Panel:
    if results.planned.reason:
        return message(
            "There is nothing to report yet, as the planned test has no answer. Change the "
            "design, or plan another test."
        )
    content = TagList(
        tags.div(
            tags.h2("Sample-size statement"),
            tags.div(
                button("Copy", "copy", data_source="statement", aria_label="Copy the statement"),
                download("Download Word", word_url),
                class_="actions",
            ),
            class_="heading-row",
        ),
        tags.div(*map(tags.p, [statement(results), *extra]), tags.p(reference()), id="statement"),
        notes(assumptions(results), "cautions"),
        notes(["Reviewers will also want to know where the effects and correlations come from."]),
        table_html(icc_table(results)),
        _code("Python", python_code(results)),
        _code("R", r_code(results)),
    )
    return Panel(content)


def _code(language: str, code: str) -> Tag:
    name = f"{language.lower()}_code"
    copy = button("Copy", "copy", data_source=name, aria_label=f"Copy the {language} code")
    return tags.section(
        tags.div(tags.h2(f"In {language}"), tags.div(copy, class_="actions"), class_="heading-row"),
        tags.pre(code, id=name),
        class_="code",
    )
