"""The Sensitivity view: how the result moves with the inputs."""

import math
from typing import Any, NamedTuple

import numpy as np
from htmltools import TagList, tags

from crt2power_core.arrays import Floats
from crt2power_core.design import Design, control_clusters
from crt2power_core.detectable import smallest_effects, undetectable
from crt2power_core.formatting import counted, given_percent, percent, plain, round_to_digits
from crt2power_core.methods import ANALYSES, TESTS, Analysis, Test
from crt2power_core.outcome_forms import FORM_PARAMETERS
from crt2power_core.parameters import MAX_K
from crt2power_core.solver import fewest_clusters, solve

from ..ui.figures import BLUES, INK, Figure, above_plot, axis, figure, label, literal, numbers, rule
from ..ui.tables import Cell, Row, Table, table_html
from ..ui.widgets import Panel, chart, download, message, notes
from .entry import Entry
from .fields import DISTRIBUTIONS, field_label
from .main_views import SMALL_FIRST, rows_by_test
from .results import Results
from .sweeps import Span, points, sweep
from .wording import QUANTITIES, analysis_name

_DASHES = {"sidak": "dot", "dap": "dash", "single_1df": "dot", "conjunctive_1sided": "dash"}
_CSV_NAMES = {"power": "power", "K": "treatment_clusters", "m": "people_per_cluster"}
_NO_ANSWER, _IMPOSSIBLE = "none", "×"


class View(NamedTuple):
    panel: Panel
    csv: list[list[object]]


def curves(results: Results, span: Span, csv_url: str) -> View:
    entry = results.entry
    analyses = [Analysis(test, entry.planned.dist) for test in TESTS.values()]
    x = points(entry, span, 50)
    answers, passes = sweep(entry, {span.name: x}, analyses)
    x, answers = x[passes], answers[passes]
    varied = field_label(span.name, entry.names)
    title = f"{_subject(entry)}, by {_lower(varied)}. {DISTRIBUTIONS[entry.planned.dist]}"
    rows = [
        Row([plain(value, 6), *(_text(entry, a) for a in row)], value == entry.numbers[span.name])
        for value, row in zip(x.tolist(), answers.tolist(), strict=True)
    ]
    table = Table(title, [varied, *(test.label for test in TESTS.values())], rows)
    gaps = "A line has a gap where that test has no answer." * bool(np.isnan(answers).any())
    content = TagList(
        chart("sensitivity", table, download("CSV", csv_url)),
        notes([f"{title}. The heavy line is the planned test.", span.note, gaps]),
    )
    header = [span.name, *(f"{_CSV_NAMES[entry.unknown]}_{a.column}" for a in analyses)]
    drawn = _curves_figure(results, span.name, x, answers, title)
    return View(Panel(content, (drawn,)), [[*header], *np.column_stack([x, answers]).tolist()])


def heat_map(results: Results, across: Span, up: Span, csv_url: str) -> View:
    entry = results.entry
    x, y = (points(entry, span, 8) for span in (across, up))
    xs, ys = (grid.ravel() for grid in np.meshgrid(x, y))
    answers, passes = sweep(entry, {across.name: xs, up.name: ys}, [entry.planned])
    # A row or column with no possible cell is left out.
    kept_x, kept_y = np.isin(x, xs[passes]), np.isin(y, ys[passes])
    if not passes.any():
        return View(message("All these correlations are impossible together.", "problem"), [])
    kept = np.outer(kept_y, kept_x).ravel()
    x, y, xs, ys = x[kept_x], y[kept_y], xs[kept], ys[kept]
    answers, passes = answers[kept], passes[kept]
    target = entry.target if entry.unknown == "power" else None
    is_bold = (answers >= (target or math.inf)).reshape(y.size, x.size)
    cells = [
        _text(entry, a) if ok else _IMPOSSIBLE for a, ok in zip(answers[:, 0], passes, strict=True)
    ]
    texts = np.reshape(cells, (y.size, x.size)).tolist()
    x_name, y_name = (field_label(span.name, entry.names) for span in (across, up))
    x_ticks, y_ticks = ([plain(value, 6) for value in values] for values in (x, y))
    title = f"{_subject(entry)}. {analysis_name(entry.planned)}"

    trace = {
        "type": "heatmap",
        "z": [numbers(row) for row in answers.reshape(y.size, x.size)],
        "text": [
            [
                f"<b>{literal(text)}</b>" if bold else literal(text)
                for text, bold in zip(*rows, strict=True)
            ]
            for rows in zip(texts, is_bold, strict=True)
        ],
        "texttemplate": "%{text}",
        "hoverinfo": "text",
        "colorscale": BLUES,
        "textfont": {"color": INK},
        "showscale": False,
        "xgap": 1,
        "ygap": 1,
    }
    here = [np.flatnonzero(v == entry.numbers[s.name]) for v, s in ((x, across), (y, up))]
    outline = [
        {"type": "rect", "x0": i - 0.5, "x1": i + 0.5, "y0": j - 0.5, "y1": j + 0.5}
        | {"line": {"color": "#d98200", "width": 3}}
        for i in here[0].tolist()
        for j in here[1].tolist()
    ]
    drawn = figure(
        [trace],
        title,
        height=380,
        xaxis=_category_axis(x_name, x_ticks),
        yaxis=_category_axis(y_name, y_ticks),
        shapes=outline,
    )
    rows = [Row([tick, *row]) for tick, row in zip(y_ticks, texts, strict=True)]
    table = Table(f"{title}. Columns: {x_name}", [y_name, *x_ticks], rows)
    key = [
        f"{title}. Darker is higher." + " The outlined cell is your design." * bool(outline),
        "Bold values reach the target." * bool(is_bold.any()),
        f"“{_NO_ANSWER}”: the test has no answer there." * (_NO_ANSWER in cells),
        f"“{_IMPOSSIBLE}”: those correlations are impossible together." * (not passes.all()),
    ]
    why = np.where(passes, np.where(np.isnan(answers[:, 0]), "no answer", ""), "impossible")
    csv: list[list[object]] = [[across.name, up.name, _CSV_NAMES[entry.unknown], "note"]]
    csv += map(list, zip(xs, ys, answers[:, 0], why.tolist(), strict=True))
    content = TagList(chart("heat-map", table, download("CSV", csv_url)), notes(key))
    return View(Panel(content, (drawn,)), csv)


def trade_off(results: Results, csv_url: str) -> View:
    entry, current = results.entry, results.planned
    goal = f"{given_percent(entry.value('power'))} power"
    fewest = float(fewest_clusters(entry.partial, entry.planned)[0])
    if math.isnan(fewest):
        return View(message(f"No trial of any size gives the planned test {goal}."), [])
    own = [] if math.isnan(current.K1) or fewest > current.K1 else [current.K1]
    most = min(max(3 * fewest, fewest + 12, *(1.5 * K for K in own)), MAX_K)
    K = np.unique(np.rint([*np.geomspace(fewest, most, 28), *own]))
    designs = Design.of(entry.partial._asdict() | {"K": K})
    solution = solve(designs, "m", [entry.planned], explain=False)
    m, K2 = solution.answer[:, 0], control_clusters(K, designs.r)
    found = np.column_stack([K, K2, m, (K + K2) * m, solution.power[:, 0]])[~np.isnan(m)]

    title = f"Clusters and cluster sizes that give {goal}. {analysis_name(entry.planned)}"
    header = ["Treatment clusters", "Control clusters", "People per cluster", "People in all"]
    rows = [
        Row([*map(plain, row[:4]), percent(row[4], entry.target)], row[0] in own) for row in found
    ]
    hover = [
        f"K = {row.cells[0]}, m = {row.cells[2]}: {row.cells[3]} people in all" for row in rows
    ]
    line: dict[str, Any] = {"type": "scatter", "mode": "lines+markers", "hoverinfo": "text"}
    line |= {"hovertext": hover, "x": numbers(found[:, 0]), "y": numbers(found[:, 2])}
    traces = [line | {"line": {"color": entry.planned.test.colour}}]
    if not current.reason:
        traces.append(_marker(current.K1, current.m, "Your design"))
    drawn = figure(
        traces,
        title,
        height=330,
        margin={"l": 8, "r": 12, "t": 22, "b": 8},
        xaxis=axis(QUANTITIES["K"], tickformat=",d"),
        yaxis=_count_axis(QUANTITIES["m"], found[:, 2]),
        shapes=[rule("x", fewest)],
        annotations=[above_plot(f"Fewest: {plain(fewest)}", fewest)],
    )
    summary = (
        f"However large the clusters, the planned test needs at least "
        f"{counted(fewest, 'cluster')} in the treatment arm for {goal}. "
        "Each point is the smallest cluster size that will do."
    )
    table = Table(title, [*header, "Power achieved"], rows)
    content = TagList(tags.p(summary), chart("trade-off", table, download("CSV", csv_url)))
    names = [name.lower().replace(" ", "_") for name in [*header, "power"]]
    return View(Panel(content, (drawn,)), [[*names], *found.tolist()])


def detectable(results: Results, csv_url: str) -> View:
    entry = results.entry
    effects = dict(zip(ANALYSES, smallest_effects(entry.partial).tolist(), strict=True))
    why = {a: undetectable(entry.partial, a) for a, pair in effects.items() if math.isnan(pair[0])}

    def cells(test: Test) -> list[Cell]:
        row = []
        for analysis in (Analysis(test, dist) for dist in SMALL_FIRST):
            if analysis in why:
                row.append(Cell(why[analysis], span=2, style="prose"))
                continue
            # Away from zero, so that the effects shown do reach the target.
            for q, effect in enumerate(effects[analysis], start=1):
                text = plain(round_to_digits(effect, 3, up=effect > 0))
                style = "strong" * (analysis == entry.planned)
                row.append(Cell(text, _unattainable(entry, q, effect), style=style))
        return row

    def note(analysis: Analysis) -> str:
        beyond = [_unattainable(entry, q, e) for q, e in enumerate(effects[analysis], start=1)]
        return why.get(analysis) or max(beyond)

    header = [Cell(name, DISTRIBUTIONS[dist]) for dist in SMALL_FIRST for name in entry.names]
    caption = (
        f"The smallest effects with {given_percent(entry.value('power'))} power, in the outcomes' "
        "own units, keeping the ratio of the two effects and the variances as entered"
    )
    table = Table(caption, ["Test", *header], rows_by_test(cells, entry.planned))
    csv: list[list[object]] = [["test", "distribution", "beta1", "beta2", "note"]]
    csv += [[a.test.key, a.dist, *pair, note(a)] for a, pair in effects.items()]
    content = TagList(table_html(table), tags.div(download("CSV", csv_url), class_="actions"))
    return View(Panel(content), csv)


def _unattainable(entry: Entry, q: int, effect: float) -> str:
    if entry.forms[q - 1] != "proportions" or 0 < entry.numbers[f"p0_{q}"] + effect < 1:
        return ""
    return f"Not attainable: a proportion {'over 100%' if effect > 0 else 'under 0%'}"


def _curves_figure(results: Results, name: str, x: Floats, answers: Floats, title: str) -> Figure:
    entry, current = results.entry, results.entry.numbers[name]
    traces = [
        {
            "type": "scatter",
            "mode": "lines" if np.count_nonzero(~np.isnan(column)) > 2 else "lines+markers",
            "name": test.label,
            "x": numbers(x),
            "y": numbers(column),
            "text": [literal(_text(entry, answer)) for answer in column],
            "hovertemplate": "%{text}",
            "line": {
                "color": test.colour,
                "width": 4 if test == entry.planned.test else 1.8,
                "dash": "solid" if test == entry.planned.test else _DASHES.get(key, "solid"),
            },
        }
        for (key, test), column in zip(TESTS.items(), answers.T, strict=True)
    ]
    shapes, annotations = [], []
    if current in x:
        shapes, annotations = [rule("x", current, "dot")], [above_plot("Your design", current)]
        if not results.planned.reason:
            traces.append(_marker(current, results.planned.answer, ""))
    y_axis = _count_axis(QUANTITIES[entry.unknown], answers)
    if entry.unknown == "power":
        y_axis = axis("Power", range=[0, 1.02], tickformat=".0%")
        if entry.target:
            shapes.append(rule("y", entry.target))
            corner = {"xref": "paper", "xanchor": "right", "yanchor": "top"}
            annotations.append(
                label(f"Target {given_percent(entry.target)}", 1, entry.target, **corner)
            )
    parameter = FORM_PARAMETERS[name]
    return figure(
        traces,
        title,
        height=430,
        narrow={"height": 520},
        margin={"l": 8, "r": 12, "t": 22, "b": 8},
        xaxis=axis(f"{field_label(name, entry.names)} ({parameter.symbol})"),
        yaxis=y_axis,
        hovermode="x unified",
        showlegend=True,
        legend={"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom"}
        | {"font": {"size": 11}},
        shapes=shapes,
        annotations=annotations,
    )


def _marker(x: float, y: float, text: str) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers+text",
        "x": [x],
        "y": [y],
        "text": [text],
        "textposition": "top right",
        "marker": {"size": 11, "color": "white", "line": {"color": INK, "width": 2.5}},
        "showlegend": False,
        "hoverinfo": "skip",
        "cliponaxis": False,
    }


def _count_axis(title: str, counts: Floats) -> dict[str, Any]:
    known = counts[~np.isnan(counts)]
    if known.size and known.max() > 20 * known.min():
        ticks = [size * 10**power for power in range(7) for size in (1, 3)]
        return axis(f"{title} (log scale)", type="log", tickvals=ticks, tickformat=",d")
    whole_steps = {"dtick": 1} if known.max(initial=0) < 6 else {}
    return axis(title, rangemode="tozero", tickformat=",d", **whole_steps)


def _category_axis(title: str, ticks: list[str]) -> dict[str, Any]:
    positions = list(range(len(ticks)))
    return axis(title, tickvals=positions, ticktext=ticks, showgrid=False, ticks="")


def _subject(entry: Entry) -> str:
    if entry.unknown == "power":
        return "Power"
    return f"{QUANTITIES[entry.unknown]} for {given_percent(entry.value('power'))} power"


def _text(entry: Entry, answer: float) -> str:
    if math.isnan(answer):
        return _NO_ANSWER
    return percent(answer, entry.target) if entry.unknown == "power" else plain(answer)


def _lower(text: str) -> str:
    return text if text[:2].isupper() else text[0].lower() + text[1:]
