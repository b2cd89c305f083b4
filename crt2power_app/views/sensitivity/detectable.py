"""The smallest effects that each test can detect."""

import math

from htmltools import TagList, tags

from crt2power_core.inference import ANALYSES, Analysis, Test
from crt2power_core.solving import smallest_effects, undetectable
from crt2power_core.text import given_percent, plain, round_to_digits

from ...form.entry import Entry
from ...form.fields import DISTRIBUTIONS, SMALL_FIRST
from ...ui.tables import Cell, Table, table_html
from ...ui.widgets import Panel, View, download
from ..results import Results
from ..table import rows_by_test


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
