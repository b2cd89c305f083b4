"""The simulated and the exact rates as tables."""

import math

from crt2power_core.inference import (
    TESTS,
    Analysis,
    Dist,
    Test,
)
from crt2power_core.text import percent

from ...form.entry import Entry
from ...form.fields import DISTRIBUTIONS
from ...ui.methods import TEST_COLOURS, TEST_NAMES
from ...ui.tables import Cell, Row, Table
from ..cautions import TOLERATED_EXCESS, dap_caution
from ..table import rows_by_test
from .checks import (
    HEADINGS,
    Check,
    intended_level,
    rate_text,
)


def simulated_table(checks: dict[Analysis, Check], entry: Entry, dist: Dist) -> Table:
    def cells(test: Test) -> list[Cell]:
        check = checks[Analysis(test, dist)]
        formula = "none" if math.isnan(check.formula) else percent(check.formula, entry.target)
        if check.reason:
            return [Cell(formula), Cell(check.reason, span=2, style="prose")]
        power = [percent(value, entry.target) for value in check.power]
        rate = [rate_text(value, entry) for value in check.false_positives]
        return [Cell(formula), *(Cell(mid, f"{low} to {high}") for mid, low, high in (power, rate))]

    interval = "95% Monte Carlo interval"
    header = [Cell("Test"), Cell("Formula power"), Cell("Simulated power", interval)]
    planned = entry.planned if entry.planned.dist == dist else None
    rows = [Row([HEADINGS["each"]]), *rows_by_test(cells, planned)[1:]]
    return Table(DISTRIBUTIONS[dist], [*header, Cell("False positive rate", interval)], rows)


def exact_table(rates: dict[Test, tuple[float, float]], entry: Entry) -> Table:
    rows = [
        Row(
            [
                Cell(TEST_NAMES[test.key], colour=TEST_COLOURS[test.key]),
                percent(either, entry.target),
                f"{100 * false_positives:#.3g}%",
            ],
            test == entry.planned.test,
        )
        for test, (either, false_positives) in rates.items()
    ]
    header = ["Test", "Chance of rejecting for at least one outcome", "False positive rate"]
    sizes = f", {entry.nouns.cluster.one} sizes varying" * (entry.value("cv") > 0)
    caption = f"Exact large-sample rates of the p-value adjustments (variances known{sizes})"
    dap = rates[TESTS["dap"]][1]
    excess = f"{100 * dap:#.3g}%" * (dap > TOLERATED_EXCESS * intended_level(entry))
    return Table(caption, header, rows, dap_caution(entry, excess))
