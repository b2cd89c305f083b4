"""The simulated rates as charts."""

import math

from crt2power_core.inference import (
    Analysis,
)
from crt2power_core.text import percent

from ...form.entry import Entry
from ...ui.figures import INK, PAPER, Figure, above_plot, axis, numbers, rule
from ..bars import Bar, bar_chart, position, power_axis
from .checks import (
    HEADINGS,
    Check,
    intended_level,
    level_text,
    rate_text,
)


def _not_run(checks: dict[Analysis, Check], entry: Entry) -> dict[Analysis, Bar]:
    return dict.fromkeys(checks, Bar(math.nan, f"too few {entry.nouns.cluster.many}"))


def power_figure(checks: dict[Analysis, Check], entry: Entry) -> Figure:
    run = {a: c for a, c in checks.items() if not c.reason}
    bars = {
        a: Bar(
            c.power[0],
            percent(c.power[0], entry.target),
            label_at=max(c.power[0], c.formula) + 0.05,
        )
        for a, c in run.items()
    }
    title = "Simulated power (◇ by formula)"
    bars, x_axis = _not_run(checks, entry) | bars, power_axis(title) | {"range": [0, 1.36]}
    drawn = bar_chart(bars, entry.planned, title, x_axis, headings=HEADINGS)
    diamond = {
        "symbol": "diamond",
        "size": 7,
        "color": PAPER,
        "line": {"color": INK, "width": 1.2},
    }
    drawn["data"].append(
        {"type": "scatter", "mode": "markers", "marker": diamond, "showlegend": False}
        | {"x": numbers(c.formula for c in run.values()), "y": [position(a, bars) for a in run]}
        | {"hovertemplate": "By formula<extra></extra>"}
    )
    return drawn


def rate_figure(checks: dict[Analysis, Check], entry: Entry) -> Figure:
    alpha, bars = intended_level(entry), {}
    for analysis, check in checks.items():
        if not check.reason:
            rate = check.false_positives[0]
            text, low, high = (rate_text(value, entry) for value in check.false_positives)
            bars[analysis] = Bar(rate, text, f"{low} to {high}", max(rate, alpha) + alpha / 40)
    highest = max([alpha, *(bar.value for bar in bars.values())])
    title = "False positive rate, simulated"
    x_axis = axis(title, range=[0, 1.35 * highest], tickformat="~%", nticks=5, tickangle=0)
    drawn = bar_chart(
        _not_run(checks, entry) | bars,
        entry.planned,
        title,
        x_axis,
        headings=HEADINGS,
    )
    drawn["layout"]["shapes"].append(rule("x", alpha))
    drawn["layout"]["annotations"].append(above_plot(f"Intended: {level_text(entry)}", alpha))
    return drawn
