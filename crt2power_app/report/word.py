"""The report as a Word file."""

import io
from collections.abc import Sequence
from datetime import UTC, datetime

import docx
from docx.document import Document
from docx.shared import Cm, Pt
from docx.table import _Cell

from crt2power_core.text import plain

from ..citations import SOFTWARE
from ..form.entry import Entry
from ..form.fields import outcome_of
from ..form.labels import LABELS
from ..ui.tables import Cell, Row, Table, as_cell
from ..views.cautions import assumptions
from ..views.results import Results
from ..views.table import results_tables
from ..views.wording import analysis_name
from .icc_scenarios import icc_table
from .statement import reference, statement


def word_report(results: Results, link: str, extra: Sequence[str] = ()) -> bytes:
    document = docx.Document()
    properties = document.core_properties
    properties.title, properties.author, properties.comments = "Sample size", SOFTWARE, ""
    properties.created = properties.modified = datetime.now(UTC)
    document.styles["Normal"].font.name = "Calibri"
    for section in document.sections:
        section.left_margin = section.right_margin = Cm(2.2)

    document.add_heading("Sample size", level=1)
    for paragraph in (statement(results), *extra):
        document.add_paragraph(paragraph)
    document.add_paragraph(reference())
    for note in assumptions(results):
        document.add_paragraph(note, style="List Bullet")
    for heading, tables in (
        ("If the ICCs differ", [icc_table(results)]),
        ("Inputs", [_inputs_table(results.entry)]),
        ("All tests", results_tables(results)),
    ):
        document.add_heading(heading, level=2)
        for table in tables:
            _add_table(document, table)
    document.add_heading("Software", level=2)
    document.add_paragraph(
        f"{SOFTWARE}, an independent implementation of the methods cited above. "
        "This link opens the design:"
    )
    document.add_paragraph().add_run(link).font.size = Pt(8)
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def _inputs_table(entry: Entry) -> Table:
    derived = {name: entry.value(name) for name in ("beta1", "beta2", "varY1", "varY2")}
    rows = [
        Row([entry.label(name), LABELS[name].symbol, plain(value, 9)])
        for name, value in sorted((entry.numbers | derived).items(), key=lambda i: outcome_of(i[0]))
        if name != entry.unknown
    ]
    caption = f"Planned analysis: {analysis_name(entry.planned)}"
    return Table(caption, ["Input", "Symbol", "Value"], rows)


def _add_table(document: Document, table: Table) -> None:
    caption = document.add_paragraph()
    caption.add_run(table.caption).italic = True
    caption.add_run(table.caution and f". {table.caution}")
    caption.paragraph_format.keep_with_next = True
    caption.paragraph_format.space_before = Pt(6)
    columns = len(table.header)
    grid = document.add_table(rows=0, cols=columns, style="Table Grid")
    grid.autofit = False
    first_width = 10 if columns == 3 and table.header[0] == "Input" else 5
    for i, column in enumerate(grid.columns):
        column.width = Cm(first_width if i == 0 else (17 - first_width) / (columns - 1))
    rows = [Row(table.header, is_planned=True), *table.rows]
    for row in rows:
        slots, position = grid.add_row().cells, 0
        is_heading = len(row.cells) == 1
        for cell in map(as_cell, row.cells):
            span = columns if is_heading else cell.span
            slot = (
                slots[position].merge(slots[position + span - 1]) if span > 1 else slots[position]
            )
            _fill(slot, cell, bold=row.is_planned, italic=is_heading, is_last=row is rows[-1])
            position += span


def _fill(slot: _Cell, cell: Cell, *, bold: bool, italic: bool, is_last: bool) -> None:
    paragraph = slot.paragraphs[0]
    paragraph.paragraph_format.keep_with_next = not is_last  # keeps the table on one page
    run = paragraph.add_run(cell.text)
    run.bold, run.italic, run.font.size = bold, italic, Pt(9.5)
    if cell.note:
        paragraph.add_run(f"\n{cell.note}").font.size = Pt(8)
