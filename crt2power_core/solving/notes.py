"""What a result must say in words: why a test has no answer, and what was assumed."""

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Bools
from ..inference.methods import Analysis, Test
from ..text.formatting import given_percent, percent, plain
from ..trial.covariance import is_reversed
from ..trial.design import Design
from ..trial.parameters import MAX_K, Unknown
from .solver import Solution

TOO_FEW_CLUSTERS = (
    "The small-sample (F, t) results need at least 5 clusters in all, as they have "
    "K1 + K2 - 4 degrees of freedom."
)


def reason(
    designs: Design,
    row: int,
    unknown: Unknown,
    analysis: Analysis,
    best_power: float,
    fewest_K: float,
) -> str:
    """Why one analysis of one design has no answer."""
    if math.isnan(best_power):
        return TOO_FEW_CLUSTERS
    target = float(designs.power[row])
    goal, best = given_percent(target), percent(best_power, target)
    if unknown == "K":
        return (
            f"No number of clusters up to {MAX_K:,} in the treatment arm reaches {goal} power: "
            f"{_obstacle(designs, row, analysis.test)}."
        )
    remedy = (
        f"No K up to {MAX_K:,} brings the target within reach"
        if math.isnan(fewest_K)
        else f"The target comes within reach with K = {plain(fewest_K)} in the treatment arm"
    )
    return f"No cluster size reaches {goal} power; the highest is {best}. {remedy}."


def _obstacle(designs: Design, row: int, test: Test) -> str:
    if not (test.is_conjunctive or test.family == "pval_adj"):
        return "the effects are too small"
    for q, betas, margins in (
        (1, designs.beta1, designs.delta1),
        (2, designs.beta2, designs.delta2),
    ):
        beta, margin = betas[row], margins[row] * test.is_conjunctive
        if margin and (beta == margin or (beta < margin and test.key == "conjunctive_1sided")):
            return f"the effect on outcome {q} does not exceed its margin"
        if beta == margin:
            return f"the effect on outcome {q} is zero"
    return "an effect is too small"


def reasons(
    designs: Design, unknown: Unknown, analyses: Sequence[Analysis], solution: Solution, row: int
) -> list[str]:
    """One design's reasons, each led by the result columns that it explains."""
    columns: dict[str, list[str]] = {}
    for analysis, answer, power, fewest in zip(
        analyses, *(table[row].tolist() for table in solution), strict=True
    ):
        if math.isnan(answer):
            text = reason(designs, row, unknown, analysis, power, fewest)
            columns.setdefault(text, []).append(analysis.column)
    return [f"{', '.join(names)}: {text}" for text, names in columns.items()]


def remarks(
    designs: Design, names: tuple[str, str] = ("Outcome 1", "Outcome 2")
) -> list[tuple[Bools, str]]:
    """Every remark, with the designs that it applies to."""
    found = []
    for name, beta, margin in zip(
        names, (designs.beta1, designs.beta2), (designs.delta1, designs.delta2), strict=True
    ):
        reverse = f"{name} has a negative effect, so it is reverse-coded (lower counts as better)"
        but = ", except in the conjunctive tests, where its margin makes higher better."
        found += [
            (is_reversed(beta, margin), reverse + "."),
            ((beta < 0) & (margin != 0), reverse + but),
        ]
    sd1, sd2 = np.sqrt(designs.varY1), np.sqrt(designs.varY2)
    return [
        *found,
        (
            (designs.delta1 != 0) | (designs.delta2 != 0),
            "With a margin set, only the one-sided conjunctive test answers the non-inferiority "
            "question.",
        ),
        (
            np.maximum(sd1, sd2) > 3 * (1 + 1e-12) * np.minimum(sd1, sd2),
            "The two SDs differ more than threefold. The combined outcomes test sums the "
            "outcomes in their raw units, so the one with the larger SD dominates it.",
        ),
        (
            designs.cv > 1,
            "With cv above 1, the correction for unequal cluster sizes is only a rough "
            "approximation.",
        ),
    ]
