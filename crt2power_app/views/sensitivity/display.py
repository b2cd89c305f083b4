"""What the sensitivity charts share."""

import math
from typing import Any

import numpy as np

from crt2power_core.arrays import Floats
from crt2power_core.text import given_percent, percent, plain

from ...form.entry import Entry
from ...ui.figures import (
    INK,
    PAPER,
    axis,
)
from ..wording import quantity

CSV_NAMES = {"power": "power", "K": "treatment_clusters", "m": "people_per_cluster"}
NO_ANSWER = "none"


def own_design_marker(x: float, y: float, text: str) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers+text",
        "x": [x],
        "y": [y],
        "text": [text],
        "textposition": "top right",
        "marker": {"size": 11, "color": PAPER, "line": {"color": INK, "width": 2.5}},
        "showlegend": False,
        "hoverinfo": "skip",
        "cliponaxis": False,
    }


def count_axis(title: str, counts: Floats) -> dict[str, Any]:
    known = counts[~np.isnan(counts)]
    if known.size and known.max() > 20 * known.min():
        ticks = [size * 10**power for power in range(7) for size in (1, 3)]
        return axis(f"{title} (log scale)", type="log", tickvals=ticks, tickformat=",d")
    whole_steps = {"dtick": 1} if known.max(initial=0) < 6 else {}
    return axis(title, rangemode="tozero", tickformat=",d", **whole_steps)


def subject(entry: Entry) -> str:
    if entry.unknown == "power":
        return "Power"
    return f"{quantity(entry, entry.unknown)} for {given_percent(entry.value('power'))} power"


def answer_text(entry: Entry, answer: float) -> str:
    if math.isnan(answer):
        return NO_ANSWER
    return percent(answer, entry.target) if entry.unknown == "power" else plain(answer)
