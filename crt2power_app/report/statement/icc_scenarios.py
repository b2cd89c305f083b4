"""What becomes of the planned trial if the ICCs are half, or one and a half times, as large."""

import math
from typing import NamedTuple

import numpy as np

from crt2power_core.arrays import Bools
from crt2power_core.solving import solve
from crt2power_core.trial import CLUSTER, Design, Unknown, cluster_scale, possible

from ...form.entry import Entry
from ...views.results import Results

FACTORS = (0.5, 1.5)


class IccScenario(NamedTuple):
    factor: float
    power: float  # of the planned trial; NaN if no data could have these correlations
    size: float  # the K or m that the target would then need; NaN if none will do
    rho1_is_scaled: bool  # it was entered as a number, and the new ICCs could not hold it


def outcomes_with_icc(entry: Entry) -> list[int]:
    return [q for q in (1, 2) if entry.structure.measured_on[q - 1] != CLUSTER]


def icc_scenarios(results: Results) -> list[IccScenario]:
    """For a planned test that has an answer. Unknown correlations stay unknown."""
    entry = results.entry
    designs, passes, is_scaled = _designs(results)

    def answers(unknown: Unknown) -> list[float]:
        found = np.full(len(FACTORS), math.nan)
        if passes.any():
            solution = solve(designs.take(passes), unknown, [entry.planned], explain=False)
            found[passes] = solution.answer[:, 0]
        return list(found.tolist())

    powers = answers("power")
    sizes = [math.nan] * len(FACTORS) if entry.unknown == "power" else answers(entry.unknown)
    return [IccScenario(*each) for each in zip(FACTORS, powers, sizes, is_scaled, strict=True)]


def _designs(results: Results) -> tuple[Design, Bools, list[bool]]:
    entry = results.entry
    given = results.sized(results.planned).take(np.zeros(len(FACTORS), dtype=np.intp))
    scaled = given.replace(**{f"rho0{q}": given.icc(q) * FACTORS for q in outcomes_with_icc(entry)})
    # A cluster-level correlation stays put, so rho1 moves with the ICCs. A rho1 that was entered
    # stays as it is, unless the new ICCs make that impossible.
    moves = np.full(len(FACTORS), "cluster_correlation" in entry.fields)
    if "rho1" in entry.fields:
        designs, passes = possible(scaled)
        if passes.all():
            return designs, passes, moves.tolist()
        moves = ~passes
    if cluster_scale(given)[0]:
        in_step = given.rho1 * cluster_scale(scaled) / cluster_scale(given)
        scaled = scaled.replace(rho1=np.where(moves, in_step, given.rho1))
    return *possible(scaled), (moves & ("rho1" in entry.fields)).tolist()
