"""The pairs of K and m that give the planned test its target power."""

import math
from typing import Any

import numpy as np
from htmltools import TagList, tags

from crt2power_core.solving import fewest_clusters, solve
from crt2power_core.text import counted, given_percent, percent, plain
from crt2power_core.trial import MAX_K, control_clusters

from ...ui.figures import (
    above_plot,
    axis,
    figure,
    numbers,
    rule,
)
from ...ui.methods import TEST_COLOURS
from ...ui.tables import Row, Table
from ...ui.widgets import Panel, View, chart, download, message
from ..results import Results
from ..wording import analysis_name, quantity
from .display import count_axis, own_design_marker


def trade_off(results: Results, csv_url: str) -> View:
    entry, current = results.entry, results.planned
    goal = f"{given_percent(entry.value('power'))} power"
    fewest = float(fewest_clusters(entry.partial, entry.planned)[0])
    if math.isnan(fewest):
        return View(message(f"No trial of any size gives the planned test {goal}."), [])
    own = [] if math.isnan(current.K1) or fewest > current.K1 else [current.K1]
    most = min(max(3 * fewest, fewest + 12, *(1.5 * K for K in own)), MAX_K)
    K = np.unique(np.rint([*np.geomspace(fewest, most, 28), *own]))
    designs = entry.partial.varied(K=K)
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
    traces = [line | {"line": {"color": TEST_COLOURS[entry.planned.test.key]}}]
    if not current.reason:
        traces.append(own_design_marker(current.K1, current.m, "Your design"))
    drawn = figure(
        traces,
        title,
        height=330,
        margin={"l": 8, "r": 12, "t": 22, "b": 8},
        xaxis=axis(quantity(entry, "K"), tickformat=",d"),
        yaxis=count_axis(quantity(entry, "m"), found[:, 2]),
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
