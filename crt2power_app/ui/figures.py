"""What all charts share. Figures are plain dicts: go.Figure costs more than the statistics."""

import math
from collections.abc import Iterable
from html import escape
from typing import Any, TypeAlias

Figure: TypeAlias = dict[str, Any]

# Figures use only these colours and the tests'. Each needs a twin in ui/dark_mode.py.
PAPER = "#ffffff"
INK = "#1c2733"
MUTED = "#556270"
FAINT = "#bbc0c6"
GRID = "#e4e8ed"
HIGHLIGHT = "#fdf3d7"
CAUTION = "#7a4b00"
ORANGE = "#d98200"
PALE_BLUE, BLUE = "#f4f8fc", "#5b9fd6"
BLUES = [[0, PALE_BLUE], [1, BLUE]]  # text in INK is legible throughout
HALO = f"0 0 2px {PAPER}, 0 0 2px {PAPER}, 0 0 3px {PAPER}"  # keeps a label legible across a line


def figure(
    data: list[dict[str, Any]],
    title: str,
    height: int,
    narrow: dict[str, Any] | None = None,
    **layout: Any,
) -> Figure:
    """The title names the chart to screen readers and heads its exported image.

    `narrow` replaces parts of the layout when the chart is as narrow as a phone.
    """
    return {
        "data": data,
        "layout": {
            "meta": {"title": title, "narrow": narrow or {}},
            "height": height,
            "font": {"family": "Segoe UI, Roboto, Helvetica, Arial, sans-serif", "color": INK},
            "margin": {"l": 8, "r": 12, "t": 12, "b": 8},
            "paper_bgcolor": PAPER,
            "plot_bgcolor": PAPER,
            "showlegend": False,
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": PAPER, "font": {"color": INK}},
            "dragmode": False,
        }
        | layout,
    }


def axis(title: str = "", **options: Any) -> dict[str, Any]:
    return {
        "title": {"text": literal(title), "standoff": 8, "font": {"size": 12, "color": MUTED}},
        "automargin": True,
        "fixedrange": True,
        "gridcolor": GRID,
        "zeroline": False,
    } | options


def literal(text: str) -> str:
    """Plotly reads tags and `%{...}` templates in its labels; this keeps text as text."""
    return escape(text, quote=False).replace("%{", "%&#123;")


def two_lines(text: str) -> str:
    """A long tick label, broken at its first space."""
    return text.replace(" ", "<br>", 1) if len(text) > 12 else text


def numbers(values: Iterable[float]) -> list[float | None]:
    """JSON has no NaN."""
    return [None if math.isnan(value) else float(f"{value:.10g}") for value in values]


def rule(direction: str, position: float, dash: str = "dash") -> dict[str, Any]:
    """A line right across the plot, at this position on the "x" or "y" axis."""
    other = "y" if direction == "x" else "x"
    return {
        "type": "line",
        f"{direction}0": position,
        f"{direction}1": position,
        f"{other}ref": "paper",
        f"{other}0": 0,
        f"{other}1": 1,
        "layer": "below",
        "line": {"color": MUTED, "width": 1.2, "dash": dash},
    }


def label(text: str, x: float, y: float, **options: Any) -> dict[str, Any]:
    font = {"size": 11, "color": MUTED}
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": font} | options


def above_plot(text: str, x: float) -> dict[str, Any]:
    return label(text, x, 1, yref="paper", yanchor="bottom")
