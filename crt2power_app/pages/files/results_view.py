"""An uploaded file's results, a page of rows at a time."""

import math
import re

from htmltools import Tag, TagList, tags

from crt2power_core.inference import TESTS
from crt2power_core.text import counted, exact, percent, plain

from ...form.examples import CIRCL
from ...form.fields import DEFAULTS, DISTRIBUTIONS
from ...form.link import write_link
from ...scenarios.solving import SolvedRow
from ...sheets import Value
from ...ui.methods import TEST_NAMES
from ...ui.tables import Cell, Row, Table, table_html
from ...ui.widgets import Panel, button, download, notes
from .jobs import SolvedFile

PAGE_ROWS = 25
_UNITS = {"power": "Power", "K": "Treatment clusters", "m": "People per cluster"}
# A reason in a note: the columns that it explains, then one or two sentences.
_REASON = re.compile(r"(\w+_(Chi2|F)[,:] )+.*?\.( |$)((The target|No K) .*?\.( |$))?")


def summary_panel(name: str, solved: SolvedFile, urls: dict[str, str]) -> Panel:
    good = plain(solved.size - len(solved.bad))
    text = f"{name}: {good} of {counted(solved.size, 'row')} solved."
    if solved.bad:
        text += f" {plain(len(solved.bad))} with a problem."
    links = [download(f"Download {extension.upper()}", url) for extension, url in urls.items()]
    heading = tags.div(
        tags.p(text, class_="headline"), tags.div(*links, class_="actions"), class_="heading-row"
    )
    return Panel(TagList(heading, notes(solved.notices, "cautions")))


def rows_panel(solved: SolvedFile, dist: str, only_bad: bool, page: int) -> Panel:
    positions = solved.bad if only_bad else range(solved.size)
    if not positions:
        return Panel(tags.p("No row has a problem.", class_="muted"))
    pages = math.ceil(len(positions) / PAGE_ROWS)
    page = min(max(page, 1), pages)
    shown = solved.rows(list(positions[(page - 1) * PAGE_ROWS : page * PAGE_ROWS]))
    given = solved.header[: solved.header.index("solved_for")]
    others = [i for i, name in enumerate(given) if name and i not in solved.inputs.values()][:1]
    header: list[str | Cell] = [
        "Row in file",
        *(Cell(given[i][:40], style="prose") for i in others),
    ]
    header += [
        Cell("Solved for", style="prose"),
        *(TEST_NAMES[test.key] for test in TESTS.values()),
    ]
    rows = [line for row in shown for line in _lines(solved, row, others, dist)]
    table = Table(DISTRIBUTIONS[dist], header, rows)
    return Panel(TagList(table_html(table), _pager(page, pages) if pages > 1 else None))


def _lines(solved: SolvedFile, row: SolvedRow, others: list[int], dist: str) -> list[Row]:
    results = dict(zip(solved.header, row.cells, strict=True))
    unknown, note = str(results["solved_for"]), str(results["note"])
    typed = {name: _text(row.cells[i]) for name, i in solved.inputs.items()}
    texts = {**DEFAULTS, **{name: text for name, text in typed.items() if text}, "dist": dist}
    texts["tab"] = unknown or next((name for name in _UNITS if not texts[name]), "power")
    texts[texts["tab"]] = texts[texts["tab"]] or CIRCL[texts["tab"]]  # hidden on that tab
    cells = [Cell(f"Open row {row.number}", link=write_link(texts))]
    cells += [Cell(_text(row.cells[i])[:80], style="prose label") for i in others]
    if row.problems:
        problems = " ".join(problem[0].upper() + problem[1:] for problem in row.problems)
        problems = re.sub(r"Column (\w+): \1 ", r"Column \1 ", problems)
        return [Row([*cells, Cell(problems, span=len(TESTS) + 1, style="prose problem")])]
    cells.append(Cell(_UNITS[unknown], style="prose"))
    for key in TESTS:
        answer = float(results[f"{key}_{dist}"])
        cells.append(Cell(_answer(answer, unknown)))
    note, missing = _REASON.subn("", note)
    note = ("Where a test has no answer, open the row to see why. " * bool(missing) + note).strip()
    remark = Row([Cell("Note", style="note"), Cell(note, span=len(cells) - 1, style="prose note")])
    return [Row(cells), remark] if note else [Row(cells)]


def _answer(answer: float, unknown: str) -> str:
    if math.isnan(answer):
        return "none"
    # Such a row has no target; the calculator will open it with the example's.
    return percent(answer, float(CIRCL["power"])) if unknown == "power" else plain(answer)


def _text(cell: Value) -> str:
    return cell if isinstance(cell, str) else exact(cell)


def _pager(page: int, pages: int) -> Tag:
    def go(text: str, to: int) -> Tag:
        return button(text, "page", data_page=str(to), disabled=to == page or not 1 <= to <= pages)

    return tags.div(
        go("First", 1),
        go("Previous", page - 1),
        tags.span(f"Page {page:,} of {pages:,}", role="status"),
        go("Next", page + 1),
        go("Last", pages),
        class_="toolbar",
    )
