"""The smallest effects that a trial of a given size can detect."""

from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import Floats
from ..inference.methods import ANALYSES, Analysis
from ..text.formatting import given_percent
from ..trial.correlations import candidates
from ..trial.covariance import statistics
from ..trial.design import Design
from ..trial.layout import Layout, too_few_clusters
from .problems import Problems
from .search import Found, PowerAt, smallest
from .worst_case import search_worst_case

# The search counts steps of this size in the stronger outcome's z, up to the limit.
_STEP = 1e-10
_STEPS = 1e24
_USUAL_Z = 3


def smallest_effects(
    design: Design,
    analyses: Sequence[Analysis] = ANALYSES,
    variance_at: Callable[[int, Floats], Floats] | None = None,
) -> Floats:
    """One design's detectable (beta1, beta2), a row per analysis; NaN where there are none.

    `variance_at(q, effects)` lets an outcome's variance follow its effect, as a proportion's does.
    """
    problems = Problems.crossing(design, analyses)
    some_point = candidates(design).possible.argmax(axis=1)
    stats = statistics(problems.take(np.arange(1)).at_candidates(some_point))
    betas = np.array([design.beta1[0], design.beta2[0]])
    direction = betas / (np.abs(betas).max() or 1)
    strongest = np.abs(direction / [stats.se1[0], stats.se2[0]]).max()
    step = direction / (strongest or 1) * _STEP

    def inputs_at(steps: Floats) -> dict[str, Floats]:
        inputs = {"beta1": steps * step[0], "beta2": steps * step[1]}
        if variance_at:
            inputs |= {f"varY{q}": variance_at(q, inputs[f"beta{q}"]) for q in (1, 2)}
        return inputs

    def search(some: Problems, power_at: PowerAt) -> Found:
        return smallest(power_at, some.target, _STEPS, some.uses_margins)

    found, _ = search_worst_case(problems, inputs_at, search, guess=_USUAL_Z / _STEP)
    steps = np.where(found.reached, np.where(found.point > 1, found.point, 0), np.nan)
    return np.outer(steps, step) + 0.0


def undetectable(design: Design, analysis: Analysis) -> str:
    """Why an analysis has no detectable effects."""
    df, small_sample = Layout(design).df[0], analysis.dist == "F"
    if np.isnan(df) or (small_sample and df < 1):
        return too_few_clusters(design, small_sample=small_sample)
    return (
        f"No effects in this ratio reach {given_percent(design.power[0])} power: an effect is "
        "zero, or moves away from its margin."
    )
