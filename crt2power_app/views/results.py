"""The 16 results of the design in the form."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crt2power_core.inference import ADJUSTMENTS, ANALYSES, DISTS, Analysis
from crt2power_core.solving import Problems, reason_by_analysis, solved_trials
from crt2power_core.text import percent
from crt2power_core.trial import OTHERS, Design, Layout

from ..form.entry import Entry
from .together import solve_together

# Beyond this much matrix work, the results are found off the lock that all visitors share.
_SLOW_WORK = 400


@dataclass(frozen=True)
class Result:
    """One analysis. With no answer, `reason` says why and `power` is the most that can be had."""

    analysis: Analysis
    answer: float
    K1: float
    K2: float
    m: float
    clusters: float  # these three are for the whole trial
    people: float
    others: float  # 0 unless an outcome is measured on others
    power: float
    power_text: str
    fewest_K: float
    reason: str


@dataclass(frozen=True)
class Results:
    entry: Entry
    by_analysis: dict[Analysis, Result]
    _trials: Design

    @property
    def planned(self) -> Result:
        return self.by_analysis[self.entry.planned]

    def trial(self, result: Result) -> Design:
        """The design at a result's size, with unknown correlations at their least favourable."""
        row = ANALYSES.index(result.analysis)
        return self._trials.take(slice(row, row + 1))

    def sized(self, result: Result) -> Design:
        """As `trial`, with unknown correlations left unknown."""
        return self.entry.partial.replace(K=np.array([result.K1]), m=np.array([result.m]))

    @cached_property
    def either_power(self) -> dict[Analysis, float]:
        """By adjustment, at its answer: the chance that at least one outcome is significant."""
        analyses = [Analysis(test, dist) for dist in DISTS for test in ADJUSTMENTS]
        found = [r for analysis in analyses if not (r := self.by_analysis[analysis]).reason]
        if not found:
            return {}
        problems = Problems.crossing(
            self.entry.partial, [r.analysis.for_either_outcome for r in found]
        )
        powers = problems.power(K=np.array([r.K1 for r in found]), m=np.array([r.m for r in found]))
        return {r.analysis: power for r, power in zip(found, powers.tolist(), strict=True)}


def is_slow(entry: Entry) -> bool:
    structure = entry.structure
    return structure.matrix_work * (1 + 2 * len(structure.unknown)) > _SLOW_WORK


def calculate(entry: Entry) -> Results:
    """For an entry with no blocking errors."""
    design, unknown = entry.partial, entry.unknown
    solution = solve_together(design, unknown)
    reasons = reason_by_analysis(design, unknown, ANALYSES, solution)
    trials = solved_trials(design, unknown, ANALYSES, solution)
    layout, sources = Layout(trials), entry.structure.measured_on
    others = (
        layout.people(sources.index(OTHERS) + 1) if OTHERS in sources else np.zeros(trials.size)
    )
    columns = (
        solution.answer[0],
        layout.K1,
        layout.K2,
        trials.m,
        layout.clusters,
        layout.people(),
        others,
    )
    rows = np.array([*columns, solution.power[0], solution.fewest_K[0]]).T.tolist()
    by_analysis = {
        analysis: Result(
            analysis, answer, K1, K2, m, clusters, people, staff, power,
            "" if math.isnan(power) else percent(power, entry.target),
            fewest, _in_the_forms_words(reasons.get(analysis, ""), entry),
        )
        for analysis, (answer, K1, K2, m, clusters, people, staff, power, fewest) in zip(
            ANALYSES, rows, strict=True
        )
    }  # fmt: skip
    return Results(entry, by_analysis, trials)


def _in_the_forms_words(reason: str, entry: Entry) -> str:
    """The headline says for itself which outcome limits power, so that sentence goes."""
    if not reason:
        return ""
    clusters = entry.nouns.cluster
    reason = re.sub(r" Outcome \d limits power.*", "", reason)
    reason = reason.replace(Layout(entry.partial).K_counts, entry.K_counts)
    reason = re.sub(r"K = ([\d,]+)", lambda K: clusters(int(K[1].replace(",", ""))), reason)
    reason = reason.replace("No K ", "No number of clusters ").replace("clusters", clusters.many)
    return re.sub(r"outcome ([12])", lambda q: entry.in_prose(int(q[1])), reason)
