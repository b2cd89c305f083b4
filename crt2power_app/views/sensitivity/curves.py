"""The tab's result against one input, a line per test."""

import numpy as np
from htmltools import TagList

from crt2power_core.arrays import Floats
from crt2power_core.inference import TESTS, Analysis
from crt2power_core.text import given_percent, plain
from crt2power_core.trial import FORM_PARAMETERS

from ...form.fields import DISTRIBUTIONS
from ...form.labels import LABELS
from ...ui.figures import Figure, above_plot, axis, figure, label, literal, numbers, rule
from ...ui.methods import TEST_COLOURS, TEST_NAMES
from ...ui.tables import Row, Table
from ...ui.widgets import Panel, View, chart, download, notes
from ..results import Results
from ..wording import quantity
from .display import CSV_NAMES, answer_text, count_axis, own_design_marker, subject
from .sweeps import Span, points, sweep

_DASHES = {"sidak": "dot", "dap": "dash", "single_1df": "dot", "conjunctive_1sided": "dash"}


def curves(results: Results, span: Span, csv_url: str) -> View:
    entry = results.entry
    analyses = [Analysis(test, entry.planned.dist) for test in TESTS.values()]
    x = points(entry, span, 50)
    answers, passes = sweep(entry, {span.name: x}, analyses)
    x, answers = x[passes], answers[passes]
    varied = entry.label(span.name)
    title = f"{subject(entry)}, by {_lower(varied)}. {DISTRIBUTIONS[entry.planned.dist]}"
    rows = [
        Row(
            [plain(value, 6), *(answer_text(entry, a) for a in row)],
            value == entry.numbers[span.name],
        )
        for value, row in zip(x.tolist(), answers.tolist(), strict=True)
    ]
    table = Table(title, [varied, *(TEST_NAMES[test.key] for test in TESTS.values())], rows)
    gaps = "A line has a gap where that test has no answer." * bool(np.isnan(answers).any())
    content = TagList(
        chart("sensitivity", table, download("CSV", csv_url)),
        notes([f"{title}. The heavy line is the planned test.", span.note, gaps]),
    )
    header = [span.name, *(f"{CSV_NAMES[entry.unknown]}_{a.column}" for a in analyses)]
    drawn = _curves_figure(results, span.name, x, answers, title)
    return View(Panel(content, (drawn,)), [[*header], *np.column_stack([x, answers]).tolist()])


def _curves_figure(results: Results, name: str, x: Floats, answers: Floats, title: str) -> Figure:
    entry, current = results.entry, results.entry.numbers[name]
    traces = [
        {
            "type": "scatter",
            "mode": "lines" if np.count_nonzero(~np.isnan(column)) > 2 else "lines+markers",
            "name": TEST_NAMES[test.key],
            "x": numbers(x),
            "y": numbers(column),
            "text": [literal(answer_text(entry, answer)) for answer in column],
            "hovertemplate": "%{text}",
            "line": {
                "color": TEST_COLOURS[test.key],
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
            traces.append(own_design_marker(current, results.planned.answer, ""))
    y_axis = count_axis(quantity(entry, entry.unknown), answers)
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
        xaxis=axis(f"{entry.label(name)} ({LABELS[parameter.name].symbol})"),
        yaxis=y_axis,
        hovermode="x unified",
        showlegend=True,
        legend={"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom"}
        | {"font": {"size": 11}},
        shapes=shapes,
        annotations=annotations,
    )


def _lower(text: str) -> str:
    return text if text[:2].isupper() else text[0].lower() + text[1:]
