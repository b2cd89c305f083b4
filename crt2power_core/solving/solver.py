"""Power, K or m for any number of designs and analyses, by one code path."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..inference.methods import ANALYSES, Analysis
from ..trial.covariance import statistics
from ..trial.design import Design
from ..trial.parameters import MAX_K, MAX_M, Unknown
from .search import Found, PowerAt, highest, smallest

_DESIGNS_AT_ONCE = 2048  # bounds memory however many designs there are
_UNEVEN_UP_TO_K = 200  # below this, one more control cluster is a visible step in power


class Solution(NamedTuple):
    """Arrays with a row per design and a column per analysis; NaN means none."""

    answer: Floats
    power: Floats  # at the answer or, where no m will do, the highest that any m gives
    fewest_K: Floats  # where no m will do: the smallest K at which some m would


class Problems(NamedTuple):
    """Pairs of a design and an analysis, sorted by analysis."""

    designs: Design
    analyses: Sequence[Analysis]
    design_row: Ints
    analysis_number: Ints

    @classmethod
    def crossing(cls, designs: Design, analyses: Sequence[Analysis]) -> "Problems":
        analysis_number, design_row = np.divmod(
            np.arange(designs.size * len(analyses)), designs.size
        )
        return cls(designs, analyses, design_row, analysis_number)

    def take(self, rows: Ints) -> "Problems":
        return self._replace(
            design_row=self.design_row[rows], analysis_number=self.analysis_number[rows]
        )

    def where(self, holds: Callable[[Analysis], bool]) -> Bools:
        return np.array([holds(analysis) for analysis in self.analyses])[self.analysis_number]

    @property
    def target(self) -> Floats:
        return self.designs.power[self.design_row]

    def power(self, **changes: Floats) -> Floats:
        """Each problem's power, with some inputs replaced."""
        design = self.designs.take(self.design_row)._replace(**changes)
        stats = statistics(design, self.where(lambda analysis: analysis.test.is_conjunctive))
        starts = np.searchsorted(self.analysis_number, np.arange(len(self.analyses) + 1)).tolist()
        power, level = np.empty(design.size), np.empty(design.size)
        first = 0
        for analysis, following, start, stop in zip(
            self.analyses, [*self.analyses[1:], None], starts, starts[1:], strict=False
        ):
            part = slice(start, stop)
            if start < stop:
                level[part] = analysis.test.level(design.alpha[part], design.rho2[part])
            # Neighbours that differ only in their level share one call.
            if first < stop and not (following and following.formula == analysis.formula):
                part, first = slice(first, stop), stop
                power[part] = analysis.power(stats.take(part), level[part])
        return np.minimum(np.maximum(power, 0), 1)

    def varying(self, name: str, **fixed: Floats) -> PowerAt:
        def power_at(rows: Ints, points: Floats) -> Floats:
            changes = {key: values[rows] for key, values in fixed.items()}
            return self.take(rows).power(**changes, **{name: points})

        return power_at


def solve(
    designs: Design,
    unknown: Unknown,
    analyses: Sequence[Analysis] = ANALYSES,
    *,
    explain: bool = True,
) -> Solution:
    """Solve checked designs. Without `explain`, the search for `fewest_K` is skipped."""
    solution = Solution(*np.full((3, designs.size, len(analyses)), np.nan))
    for first in range(0, designs.size, _DESIGNS_AT_ONCE):
        chunk = slice(first, first + _DESIGNS_AT_ONCE)
        problems = Problems.crossing(designs.take(chunk), analyses)
        for table, flat in zip(solution, _solve(problems, unknown, explain), strict=False):
            table[chunk] = flat.reshape(len(analyses), -1).T
    return solution


def fewest_clusters(designs: Design, analysis: Analysis) -> Floats:
    """The smallest K at which some cluster size reaches the target; NaN if there is none."""
    problems = Problems.crossing(designs, [analysis])
    return _fewest_clusters(problems, np.full(designs.size, float(MAX_M)))


def _solve(problems: Problems, unknown: Unknown, explain: bool) -> tuple[Floats, ...]:
    if unknown == "power":
        power = problems.power()
        return power, power
    if unknown == "K":
        found = _smallest_K(problems)
    else:
        can_peak = problems.where(lambda analysis: analysis.test.can_peak_in_m)
        found = smallest(problems.varying("m"), problems.target, MAX_M, can_peak)
    answer = np.where(found.reached, found.point, np.nan)
    fewest = np.full_like(answer, np.nan)
    if unknown == "m" and explain and not found.reached.all():
        stuck = np.flatnonzero(~found.reached)
        fewest[stuck] = _fewest_clusters(problems.take(stuck), found.point[stuck])
    return answer, found.power, fewest


def _smallest_K(problems: Problems, **fixed: Floats) -> Found:
    # Conjunctive power can fall as K grows, but only while it is low: few df make the two
    # statistics large together, and an effect worse than its margin fades from alpha to 0.
    is_low = problems.target < 0.4 + problems.designs.alpha[problems.design_row]
    can_peak = is_low & problems.where(lambda analysis: analysis.test.is_conjunctive)
    return smallest(
        problems.varying("K", **fixed), problems.target, MAX_K, can_peak, _UNEVEN_UP_TO_K
    )


def _fewest_clusters(problems: Problems, best_m: Floats) -> Floats:
    """Solve for K at the best m; the best m can move with K, so try one cluster fewer."""
    fewest = np.full(best_m.size, MAX_K + 1.0)
    can_peak = problems.where(lambda analysis: analysis.test.can_peak_in_m)
    rows = np.arange(best_m.size)
    while rows.size:
        found = _smallest_K(problems.take(rows), m=best_m)
        fewest[rows] = np.minimum(fewest[rows], np.where(found.reached, found.point, np.inf))
        rows = rows[can_peak[rows] & (fewest[rows] > 1)]
        if rows.size:
            fewer = problems.take(rows)
            summit = highest(fewer.varying("m", K=fewest[rows] - 1), fewer.target, MAX_M)
            rows, best_m = rows[summit.reached], summit.point[summit.reached]
            fewest[rows] -= 1
    return np.where(fewest > MAX_K, np.nan, fewest)
