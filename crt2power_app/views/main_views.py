"""The headline, and the Chart and Table views."""

from collections.abc import Callable, Sequence

from htmltools import TagList, tags

from crt2power_core.inference import TESTS, Analysis, Dist, Test
from crt2power_core.text import given_percent, plain
from crt2power_core.trial import FORM_PARAMETERS

from ..form.entry import Entry, subject
from ..form.fields import DISTRIBUTIONS, SMALL_FIRST, field_label
from ..ui.figures import Figure, above_plot, axis, rule
from ..ui.methods import HYPOTHESES, TEST_COLOURS, TEST_NAMES
from ..ui.tables import Cell, Row, Table, table_html
from ..ui.widgets import Panel, button, chart, download, notes
from . import wording
from .bars import Bar, bar_chart
from .cautions import Cautions, assumptions, cautions, dap_caution, excess_dap_rate
from .results import Result, Results


def headline_panel(results: Results) -> Panel:
    content = TagList(tags.p(wording.headline(results), class_="headline"))
    if wording.margin_is_misused(results.entry):
        warning = (
            "You have set a margin, and this test does not answer a non-inferiority question. "
        )
        plan = button("Plan the one-sided conjunctive test", "plan", data_test="conjunctive_1sided")
        content.append(tags.p(warning, plan, class_="warning"))
    return Panel(content)


def problems_panel(entry: Entry) -> Panel:
    items = []
    for name, text in entry.blocking_errors.items():
        link = tags.a(field_label(name, entry.names), href=f"#{name}", data_action="focus")
        rest = text.removeprefix(subject(FORM_PARAMETERS[name]))
        items.append(tags.li(link, rest if rest != text else f". {text}"))
    which = "this input" if len(items) == 1 else "these inputs"
    title = tags.p(f"Correct {which} to see results.", class_="headline")
    return Panel(tags.div(title, tags.ul(*items), class_="problems"))


def chart_panel(results: Results, csv_url: str) -> Panel:
    caution, entry = cautions(results), results.entry

    def cells(test: Test) -> list[str]:
        found = (results.by_analysis[Analysis(test, dist)] for dist in SMALL_FIRST)
        return [wording.short_answer(result, entry) for result in found]

    header = ["Test", *DISTRIBUTIONS.values()]
    early = table_html(Table(wording.question(entry), header, rows_by_test(cells, entry.planned)))
    stuck = [result for result in results.by_analysis.values() if result.reason]
    explanation = (
        "Text in place of a bar: no cluster size reaches the target. It gives the highest power "
        "possible, and the treatment clusters that would bring the target within reach."
    )
    has_limit = entry.unknown == "m" and any(result.power_text for result in stuck)
    content = TagList(
        chart("results", None, download("CSV", csv_url), early=early),
        tags.p("The Table view has this chart's numbers.", class_="sr-only"),
        notes([caution.dap, caution.large_sample], "cautions"),
        notes([wording.WHY_SMALL_SAMPLE, explanation * has_limit, *assumptions(entry)]),
    )
    return Panel(content, (results_figure(results, caution),))


def table_panel(results: Results, csv_url: str) -> Panel:
    return Panel(
        TagList(
            *map(table_html, results_tables(results)),
            tags.div(download("Download CSV", csv_url), class_="actions"),
            notes([wording.WHY_SMALL_SAMPLE, *assumptions(results.entry)]),
        )
    )


def rows_by_test(
    cells: Callable[[Test], Sequence[str | Cell]],
    planned: Analysis | None,
    dap_rate: str = "",
) -> list[Row]:
    """A row per test, under a heading per hypothesis."""
    dap_note = dap_rate and f"Caution: its true false positive rate is {dap_rate}"
    rows = []
    for hypothesis, heading in HYPOTHESES.items():
        rows.append(Row([heading]))
        for test in TESTS.values():
            if test.hypothesis == hypothesis:
                is_planned = planned is not None and test == planned.test
                note = "Planned. " * is_planned + dap_note * (test.key == "dap")
                name = Cell(
                    TEST_NAMES[test.key], note.removesuffix(". "), colour=TEST_COLOURS[test.key]
                )
                rows.append(Row([name, *cells(test)], is_planned))
    return rows


def results_tables(results: Results) -> list[Table]:
    entry, caution = results.entry, cautions(results)
    if entry.unknown == "power":
        return [_power_table(results, caution)]
    return [_size_table(results, dist, caution) for dist in SMALL_FIRST]


def results_csv(results: Results) -> list[list[object]]:
    entry = results.entry
    inputs = {k: entry.value(k) for k in entry.partial.columns if k not in ("power", "K", "m")}
    header = ["test", "distribution", "solved_for", "target_power", "power", "treatment_clusters"]
    header += ["control_clusters", "people_per_cluster", "people_in_all", "planned", "note"]
    rows: list[list[object]] = [[*header, "outcome1", "outcome2", *inputs]]
    assumed = assumptions(entry)
    target = None if entry.unknown == "power" else entry.target
    for analysis, r in results.by_analysis.items():
        sizes = [None] * 5 if r.reason else [r.power, r.K1, r.K2, r.m, r.people]
        rate = excess_dap_rate(results, analysis.dist) if analysis.test.key == "dap" else ""
        note = [r.reason, dap_caution(entry, rate), *assumed]
        described = ["yes" * (analysis == entry.planned), " ".join(filter(None, note))]
        identity = [analysis.test.key, analysis.dist, entry.unknown, target]
        rows.append([*identity, *sizes, *described, *entry.names, *inputs.values()])
    return rows


def results_figure(results: Results, caution: Cautions) -> Figure:
    entry = results.entry
    bars = {
        analysis: Bar(result.answer, wording.short_answer(result, entry), _hover(result))
        for analysis, result in results.by_analysis.items()
    }
    title = wording.QUANTITIES[entry.unknown]
    if entry.unknown == "power":
        x_axis = power_axis(title)
    else:
        answers = [result.answer for result in results.by_analysis.values() if not result.reason]
        longest = max(answers, default=1)
        x_axis = axis(title, range=[0, longest * 1.5], tickformat=",d", nticks=6, tickangle=0)
        x_axis |= {"showticklabels": bool(answers)} | ({"dtick": 1} if longest < 5 else {})
    dap = {"dap": caution.dap_rate and f"true α is {caution.dap_rate}"}
    drawn = bar_chart(bars, entry.planned, wording.question(entry), x_axis, dap)
    if entry.unknown == "power" and entry.target:
        drawn["layout"]["shapes"].append(rule("x", entry.target, "dot"))
        drawn["layout"]["annotations"].append(above_plot(given_percent(entry.target), entry.target))
    return drawn


def power_axis(title: str) -> dict[str, object]:
    """0 to 100%, with room on the right for the bars' labels."""
    ticks = [0, 0.25, 0.5, 0.75, 1]
    return axis(title, range=[0, 1.24], tickvals=ticks, tickformat=".0%", tickangle=0)


def _hover(result: Result) -> str:
    if result.reason:
        return ""
    return (
        f"<b>{wording.analysis_name(result.analysis)}</b><br>{wording.arms(result)}<br>"
        f"{wording.people(result.m)} per cluster, {plain(result.people)} in all<br>"
        f"Power {result.power_text.replace('>', 'over ').replace('<', 'under ')}"
    )


def _power_table(results: Results, caution: Cautions) -> Table:
    def cells(test: Test) -> list[Cell]:
        found = (results.by_analysis[Analysis(test, dist)] for dist in SMALL_FIRST)
        return [
            Cell(r.reason, style="prose")
            if r.reason
            else Cell(r.power_text, style="strong" * (r is results.planned))
            for r in found
        ]

    size = results.by_analysis[Analysis(TESTS["combined"], "Chi2")]
    caption = (
        f"Power with {wording.arms(size)} and {wording.people(size.m)} per cluster "
        f"({wording.people(size.people)} in all)"
    )
    header = [
        Cell("Test"),
        Cell(DISTRIBUTIONS["F"]),
        Cell(DISTRIBUTIONS["Chi2"], caution.large_sample),
    ]
    return Table(caption, header, rows_by_test(cells, results.entry.planned, caution.dap_rate))


def _size_table(results: Results, dist: Dist, caution: Cautions) -> Table:
    entry = results.entry
    header = ["Test", "Treatment clusters", "Control clusters"]
    header += ["People per cluster"] * (entry.unknown == "m") + ["People in all", "Power achieved"]

    def cells(test: Test) -> list[Cell]:
        r = results.by_analysis[Analysis(test, dist)]
        if r.reason:
            return [Cell(r.reason, span=len(header) - 1, style="prose")]
        return [
            Cell(plain(r.K1), style="strong" * (entry.unknown == "K")),
            Cell(plain(r.K2), style="strong" * (entry.unknown == "K")),
            *[Cell(plain(r.m), style="strong")] * (entry.unknown == "m"),
            Cell(plain(r.people)),
            Cell(r.power_text),
        ]

    caption = f"{DISTRIBUTIONS[dist]}. {wording.question(entry)}"
    planned = entry.planned if entry.planned.dist == dist else None
    rows = rows_by_test(cells, planned, excess_dap_rate(results, dist))
    return Table(caption, header, rows, caution.large_sample * (dist == "Chi2"))
