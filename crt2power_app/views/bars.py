"""The frame of a chart with a row per test and a bar per distribution."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from crt2power_core.inference import TESTS, Analysis, Dist

from ..form.fields import DISTRIBUTIONS, SMALL_FIRST
from ..ui.figures import (
    CAUTION,
    FAINT,
    HALO,
    HIGHLIGHT,
    INK,
    MUTED,
    PAPER,
    Figure,
    axis,
    figure,
    label,
    literal,
    numbers,
    two_lines,
)
from ..ui.methods import HYPOTHESES, TEST_COLOURS, TEST_NAMES

_HEADING_HEIGHT = 0.6
_ROWS = {
    key: i + _HEADING_HEIGHT * list(HYPOTHESES).index(test.hypothesis)
    for i, (key, test) in enumerate(TESTS.items())
}
_OFFSET = {"F": -0.19, "Chi2": 0.23}


class Bar(NamedTuple):
    value: float  # NaN where there is none, and the text stands alone
    text: str
    hover: str = ""
    label_at: float | None = None  # where the text starts, if a mark lies past the bar's end


def position(analysis: Analysis) -> float:
    return _ROWS[analysis.test.key] + _OFFSET[analysis.dist]


def bar_chart(
    bars: Mapping[Analysis, Bar],
    planned: Analysis,
    title: str,
    x_axis: dict[str, Any],
    tick_notes: Mapping[str, str] | None = None,
) -> Figure:
    traces, annotations = [], []
    for dist in SMALL_FIRST:
        analyses = [Analysis(test, dist) for test in TESTS.values()]
        row = [bars[analysis] for analysis in analyses]
        values = numbers(bar.value for bar in row)
        texts = [literal(bar.text) for bar in row]
        if dist == planned.dist and not math.isnan(bars[planned].value):
            texts[analyses.index(planned)] = f"<b>{texts[analyses.index(planned)]}</b>"
        for i, (analysis, bar) in enumerate(zip(analyses, row, strict=True)):
            if values[i] is None or bar.label_at is not None:
                text = f"<i>{texts[i]}</i>" if values[i] is None else texts[i]
                font = {"size": 11, "color": INK if dist == "F" else MUTED}
                start = bar.label_at or 0
                annotations.append(
                    label(text, start, position(analysis), xanchor="left", font=font)
                )
                texts[i] = ""
        traces.append(_bars(dist, analyses, values, texts, [bar.hover for bar in row]))
    for key in ("bonferroni", "combined", "conjunctive_1sided"):
        heading = f"<b>{HYPOTHESES[TESTS[key].hypothesis]}</b>"
        style = {"font": {"size": 12, "color": INK}, "bgcolor": PAPER, "xanchor": "left"}
        annotations.append(label(heading, 0, _ROWS[key] - 0.75, xref="paper", **style))

    row_of_planned = _ROWS[planned.test.key]
    band = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "layer": "below"}
    band |= {"y0": row_of_planned - 0.48, "y1": row_of_planned + 0.48}
    return figure(
        traces + [_legend_entry(dist) for dist in SMALL_FIRST],
        title,
        height=452,
        narrow={"xaxis": x_axis | {"range": [0, _end_on_a_phone(bars, x_axis)]}, "height": 490},
        margin={"l": 8, "r": 8, "t": 18, "b": 8},
        barmode="overlay",
        showlegend=True,
        legend={"orientation": "h", "x": 1, "xanchor": "right", "y": 0, "yref": "container"}
        | {"yanchor": "bottom", "itemclick": False, "itemdoubleclick": False, "font": {"size": 11}},
        xaxis=x_axis,
        yaxis=axis(
            range=[max(_ROWS.values()) + 0.55, -1.05],
            tickvals=list(_ROWS.values()),
            ticktext=[_tick(key, planned, tick_notes or {}) for key in TESTS],
            ticklabelstandoff=6,
            showgrid=False,
        ),
        shapes=[band | {"fillcolor": HIGHLIGHT, "line": {"width": 0}}],
        annotations=annotations,
    )


def _end_on_a_phone(bars: Mapping[Analysis, Bar], x_axis: dict[str, Any]) -> float:
    """Far enough for every label to fit, where the plot is about 30 characters wide."""
    ends = [
        (bar.label_at or bar.value) / max(1 - (len(bar.text) + 1) / 28, 0.2)
        for bar in bars.values()
        if not math.isnan(bar.value)
    ]
    return max([x_axis["range"][1], *ends])


def _bars(
    dist: Dist,
    analyses: list[Analysis],
    values: list[float | None],
    texts: list[str],
    hovers: list[str],
) -> dict[str, Any]:
    is_main = dist == "F"
    return {
        "type": "bar",
        "orientation": "h",
        "name": DISTRIBUTIONS[dist],
        "showlegend": False,
        "x": values,
        "y": [position(analysis) for analysis in analyses],
        "width": 0.44 if is_main else 0.26,
        "marker": {
            "color": [TEST_COLOURS[a.test.key] for a in analyses],
            "opacity": 1 if is_main else 0.4,
        },
        "text": texts,
        "textposition": "outside",
        "textfont": {
            "size": 12.5 if is_main else 11,
            "color": INK if is_main else MUTED,
            "shadow": HALO,
        },
        "constraintext": "none",
        "cliponaxis": False,
        "hovertext": hovers,
        "hoverinfo": "text",
    }


def _legend_entry(dist: Dist) -> dict[str, Any]:
    marker = {"color": MUTED if dist == "F" else FAINT}
    return {"type": "bar", "orientation": "h", "name": DISTRIBUTIONS[dist], "marker": marker} | {
        "x": [None],
        "y": [0],
    }


def _tick(key: str, planned: Analysis, notes: Mapping[str, str]) -> str:
    text = two_lines(TEST_NAMES[key])
    text = f"<b>{text}</b>" if key == planned.test.key else text
    note = notes.get(key)
    return f'{text}<br><span style="font-size:10px;color:{CAUTION}">{note}</span>' if note else text
