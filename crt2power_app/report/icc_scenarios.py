"""What becomes of the planned trial if both ICCs are half, or one and a half times, as large."""

import math
from typing import NamedTuple

from crt2power_core.solving import solve
from crt2power_core.text import percent, plain
from crt2power_core.trial import Design, possible

from ..ui.tables import Cell, Row, Table
from ..views.results import Results
from ..views.wording import quantity

FACTORS = {0.5: "half as large", 1: "as entered", 1.5: "one and a half times as large"}
IMPOSSIBLE = "not possible with the other correlations"


class IccScenario(NamedTuple):
    factor: float
    design: Design | None  # None if no data could have these correlations
    rho1_is_scaled: bool = False
    power: str = ""  # of the planned trial
    size: float = math.nan  # the K or m that the target would then need


def icc_scenarios(results: Results) -> list[IccScenario]:
    """For a planned test that has an answer."""
    return [_scenario(results, factor) for factor in FACTORS]


def icc_table(results: Results) -> Table:
    entry = results.entry
    iccs = (Cell("ICC", name) for name in entry.names)
    header: list[str | Cell] = ["If both ICCs are", *iccs, "ρ₁", "Power of the planned trial"]
    if entry.unknown != "power":
        header.append(f"{quantity(entry, entry.unknown)}, to reach the target")
    rows = []
    for scenario in icc_scenarios(results):
        cells: list[str | Cell] = [FACTORS[scenario.factor].capitalize()]
        if scenario.design is None:
            cells.append(Cell(IMPOSSIBLE.capitalize(), span=len(header) - 1, style="prose"))
        else:
            d = scenario.design
            cells += [*(plain(value[0], 4) for value in (d.rho01, d.rho02, d.rho1)), scenario.power]
            if entry.unknown != "power":
                cells.append("none will do" if math.isnan(scenario.size) else plain(scenario.size))
        rows.append(Row(cells, scenario.factor == 1))
    return Table("Sensitivity of the planned test to the ICCs", header, rows)


def _scenario(results: Results, factor: float) -> IccScenario:
    entry, trial = results.entry, results.trial(results.planned)
    scaled = trial.replace(rho01=trial.rho01 * factor, rho02=trial.rho02 * factor)
    # rho1 stays as entered if it can; the ICCs bound it, so it may have to move with them.
    for moves, rho1 in ((False, trial.rho1), (True, trial.rho1 * factor)):
        design, passes = possible(scaled.replace(rho1=rho1))
        if passes[0]:
            power, size = (
                float(solve(design, unknown, [entry.planned], explain=False).answer[0, 0])
                for unknown in ("power", entry.unknown)
            )
            return IccScenario(factor, design, moves, percent(power, entry.target), size)
    return IccScenario(factor, None)
