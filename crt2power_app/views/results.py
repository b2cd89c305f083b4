"""The 16 results of the design in the form."""

import math
from dataclasses import dataclass

from crt2power_core.inference import ANALYSES, Analysis
from crt2power_core.solving import reason_by_analysis, solve
from crt2power_core.text import percent
from crt2power_core.trial import Design, control_clusters

from ..form.entry import Entry


@dataclass(frozen=True)
class Result:
    """One analysis. With no answer, `reason` says why and `power` is the most that can be had."""

    analysis: Analysis
    answer: float
    K1: float
    K2: float
    m: float
    power: float
    power_text: str
    fewest_K: float
    reason: str

    @property
    def people_by_arm(self) -> tuple[float, float]:
        """Recruited, and rounded up where m is a mean."""
        return math.ceil(round(self.K1 * self.m, 6)), math.ceil(round(self.K2 * self.m, 6))

    @property
    def people(self) -> float:
        return sum(self.people_by_arm)

    @property
    def clusters(self) -> float:
        return self.K1 + self.K2


@dataclass(frozen=True)
class Results:
    entry: Entry
    by_analysis: dict[Analysis, Result]

    @property
    def planned(self) -> Result:
        return self.by_analysis[self.entry.planned]

    def trial(self, result: Result) -> Design:
        """The design at the size that a result gives it."""
        return self.entry.partial.varied(K=result.K1, m=result.m)


def calculate(entry: Entry) -> Results:
    """For an entry with no blocking errors."""
    solution = solve(entry.partial, entry.unknown)
    reasons = reason_by_analysis(entry.partial, entry.unknown, ANALYSES, solution)
    by_analysis = {}
    for analysis, answer, power, fewest in zip(
        ANALYSES, *(table[0].tolist() for table in solution[:3]), strict=True
    ):
        size = {"K": entry.value("K"), "m": entry.value("m"), entry.unknown: answer}
        by_analysis[analysis] = Result(
            analysis=analysis,
            answer=answer,
            K1=size["K"],
            K2=float(control_clusters(size["K"], entry.value("r"))),
            m=size["m"],
            power=power,
            power_text="" if math.isnan(power) else percent(power, entry.target),
            fewest_K=fewest,
            reason=reasons.get(analysis, ""),
        )
    return Results(entry, by_analysis)
