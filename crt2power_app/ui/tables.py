"""Tables of text, for the page and for Word."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from htmltools import HTML

from .dark_mode import swatch


class Cell(NamedTuple):
    text: str
    note: str = ""
    span: int = 1
    style: str = ""  # a CSS class
    colour: str = ""
    link: str = ""  # a design link, which opens in the calculator


class Row(NamedTuple):
    """A row of one cell is a heading over the rows that follow."""

    cells: Sequence[str | Cell]
    is_planned: bool = False


class Table(NamedTuple):
    caption: str
    header: Sequence[str | Cell]
    rows: Sequence[Row]
    caution: str = ""


def as_cell(cell: str | Cell) -> Cell:
    return Cell(cell) if isinstance(cell, str) else cell


def table_html(table: Table) -> HTML:
    """Written as a string: building a tag per cell costs more than computing the results."""
    head = "".join(_cell_html(cell, "th", ' scope="col"') for cell in table.header)
    body = []
    for row in table.rows:
        first, *rest = row.cells
        if not rest:
            heading = as_cell(first)._replace(span=len(table.header), style="group")
            body.append(f"<tr>{_cell_html(heading, 'td')}</tr>")
            continue
        cells = _cell_html(first, "th", ' scope="row"') + "".join(_cell_html(c, "td") for c in rest)
        body.append(f'<tr class="planned">{cells}</tr>' if row.is_planned else f"<tr>{cells}</tr>")
    caption = escape(table.caption)
    caution = table.caution and f'<p class="cautions">{escape(table.caution)}</p>'
    return HTML(
        f'<p class="caption" aria-hidden="true">{caption}</p>{caution}'
        f'<div class="scroller" role="group" tabindex="0" aria-label="{caption}">'
        f'<table><caption class="sr-only">{caption}</caption>'
        f"<thead><tr>{head}</tr></thead><tbody>{''.join(body)}</tbody></table></div>"
    )


def _cell_html(given: str | Cell, tag: str, attributes: str = "") -> str:
    cell = as_cell(given)
    content = escape(cell.text)
    if cell.link:
        content = f'<a href="?{escape(cell.link)}" data-design>{content}</a>'
    if cell.colour:
        content = swatch(cell.colour) + content
    if cell.note:
        content += f" <small>{escape(cell.note)}</small>"
    if cell.span > 1:
        attributes += f' colspan="{cell.span}"'
    if cell.style:
        attributes += f' class="{cell.style}"'
    return f"<{tag}{attributes}>{content}</{tag}>"
