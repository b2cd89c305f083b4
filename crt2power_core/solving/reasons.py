"""Why a test has no answer, and what would help."""

import math
import re
from collections.abc import Sequence

import numpy as np

from ..inference.methods import Analysis, Test
from ..text.formatting import given_percent, percent, plain
from ..trial.correlations import candidates
from ..trial.covariance import statistics
from ..trial.design import Design
from ..trial.layout import Layout, too_few_clusters
from ..trial.parameters import MAX_K, MAX_M, Unknown
from ..trial.structure import CLUSTER, EVERYONE
from .problems import Problems
from .solver import Solution

_LIMITS = re.compile(r" (?=Outcome \d limits power)")
_CLEAR_GAIN = 0.05


def reason_by_analysis(
    design: Design,
    unknown: Unknown,
    analyses: Sequence[Analysis],
    solution: Solution,
    row: int = 0,
) -> dict[Analysis, str]:
    """For those analyses of one design that have no answer; `row` is its place in `solution`."""
    found: dict[Analysis, str] = {}
    answers, powers, fewest = (table[row].tolist() for table in solution[:3])
    if not any(map(math.isnan, answers)):
        return found
    target, counts = float(design.power[0]), Layout(design).K_counts
    stuck = {a: p for a, p, K in zip(analyses, powers, fewest, strict=True) if not math.isnan(K)}
    caps = _capped_by_fixed_outcome(design, stuck) if stuck else {}
    for analysis, answer, power, K in zip(analyses, answers, powers, fewest, strict=True):
        if not math.isnan(answer):
            continue
        if math.isnan(power):
            found[analysis] = too_few_clusters(design, small_sample=analysis.dist == "F")
        elif unknown == "K":
            found[analysis] = (
                f"No number of clusters up to {MAX_K:,} {counts} reaches {given_percent(target)} "
                f"power: {_obstacle(design, analysis.test)}."
            )
        else:
            remedy = f"The target comes within reach with K = {plain(K)} {counts}"
            if math.isnan(K):
                remedy = f"No K up to {MAX_K:,} brings the target within reach"
            found[analysis] = (
                f"No cluster size reaches {given_percent(target)} power; the highest is "
                f"{percent(power, target)}. {remedy}.{caps.get(analysis, '')}"
            )
    return found


def reasons(
    design: Design,
    unknown: Unknown,
    analyses: Sequence[Analysis],
    solution: Solution,
    row: int = 0,
) -> str:
    """One design's reasons, each led by the result columns that it explains."""
    texts = reason_by_analysis(design, unknown, analyses, solution, row)
    # Which outcome limits power is about the design, not about a test, so it is said once.
    parts = {analysis: _LIMITS.split(text, 1) for analysis, text in texts.items()}
    limits = dict.fromkeys(limit for pair in parts.values() for limit in pair[1:])
    return " ".join([by_column({analysis: pair[0] for analysis, pair in parts.items()}), *limits])


def by_column(texts: dict[Analysis, str]) -> str:
    columns: dict[str, list[str]] = {}
    for analysis, text in texts.items():
        columns.setdefault(text, []).append(analysis.column)
    return " ".join(f"{', '.join(names)}: {text}" for text, names in columns.items())


def limiting_outcome(design: Design, use_margins: bool = True) -> int:
    """The outcome that is the weaker however large m is, since m does not measure it; or 0."""
    if design.structure.is_on_everyone:
        return 0
    if design.structure.unknown:
        points = candidates(design, use_margins)
        first = points.possible[0].argmax()
        design = design.knowing(points.rho1[:, first], points.rho2[:, first])
    stats = statistics(design.replace(m=np.full(1, float(MAX_M))), use_margins)
    weaker = 1 + int(np.abs(stats.z2[0]) < np.abs(stats.z1[0]))
    return weaker if design.structure.measured_on[weaker - 1] != EVERYONE else 0


def _capped_by_fixed_outcome(design: Design, highest: dict[Analysis, float]) -> dict[Analysis, str]:
    """A larger m1 or m2 is offered only to the tests whose highest power it would clearly raise."""
    analyses = list(highest)
    plainly = limiting_outcome(design, use_margins=False)
    by_margins = limiting_outcome(design) if design.delta1[0] or design.delta2[0] else plainly
    if not (q := plainly or by_margins):
        return {}
    limited = [a for a in analyses if (by_margins if a.test.is_conjunctive else plainly)]
    if design.structure.measured_on[q - 1] == CLUSTER:
        text = f" Outcome {q} limits power, as each cluster gives one value however large it is."
        return dict.fromkeys(limited, text)
    largest = dict.fromkeys(("m", f"m{q}"), np.full(1, float(MAX_M)))
    powers = Problems.crossing(design.replace(**largest), analyses).power()
    text = f" Outcome {q} limits power, as m{q} stays fixed while m grows; raising m{q} would help."
    enough = np.minimum(np.array([*highest.values()]) + _CLEAR_GAIN, design.power[0])
    helped = (a for a, is_helped in zip(analyses, powers >= enough, strict=True) if is_helped)
    return {analysis: text for analysis in helped if analysis in limited}


def _obstacle(design: Design, test: Test) -> str:
    if test.hypothesis == "either":
        first, second = (design.sign(q)[0] * design.of_outcome("beta", q)[0] for q in (1, 2))
        is_sum = test.key != "disjunctive_2df"
        if is_sum and min(first, second) < 0 < max(first, second):
            return "the harm on one outcome offsets the benefit on the other"
        return "the effects are too small"
    for q in (1, 2):
        beta = design.of_outcome("beta", q)[0]
        margin = design.of_outcome("delta", q)[0] * test.is_conjunctive
        is_short = design.sign(q, test.is_conjunctive)[0] * (beta - margin) < 0
        if margin and (beta == margin or (is_short and test.key == "conjunctive_1sided")):
            return f"the effect on outcome {q} is no better than its margin"
        if beta == margin:
            return f"the effect on outcome {q} is zero"
    return "an effect is too small"
