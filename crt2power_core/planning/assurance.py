"""A trial's power when its ICCs and correlations are only a pilot's estimates."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..inference.methods import Analysis
from ..solving.problems import Problems
from ..text.formatting import plain
from ..trial.design import Design
from ..trial.layout import Layout, too_few_clusters
from ..trial.parameters import MAX_K
from .draws import DRAWS, plausible_correlations

TAKEN_AS_KNOWN = (
    "Only the ICCs and correlations are treated as uncertain: the effects and variances are taken "
    "as known."
)
_FEW_CLUSTERS = 10
_MEAN_DRAWS = 4096  # a mean settles much sooner than a share, and the search for K needs many
_ROUGH_DRAWS = 128


class Assurance(NamedTuple):
    """Where the trial has too few clusters for a result, the first three are NaN."""

    powers: Floats  # one for each draw
    mean: float
    chance: float  # that power reaches the target
    K: int | None  # the smallest at which the mean reaches the target, if any does
    median_iccs: tuple[float, float]
    caution: str  # about a small pilot, or ""
    reason: str  # why there is no mean, or ""


def no_assurance(design: Design) -> str:
    """Why a design cannot have assurance, or ""."""
    structure = design.structure
    if structure.has_periods:
        return (
            "Assurance needs a trial of one period, as a pilot says nothing of how correlations "
            f"fade; this trial_design has {structure.schedule.periods} periods."
        )
    for q, source in enumerate(structure.measured_on, start=1):
        if source != "everyone":
            return f"Assurance needs both outcomes on everyone; measured_on{q} is {source}."
    if structure.unknown:
        names = " and ".join(structure.unknown)
        return f'Assurance needs the pilot\'s estimate of {names}, in place of "unknown".'
    return ""


def pilot_caution(pilot_clusters: float) -> str:
    if pilot_clusters >= _FEW_CLUSTERS:
        return ""
    return (
        f"A pilot of {plain(pilot_clusters)} clusters says little about ICCs. With fewer than "
        f"{_FEW_CLUSTERS}, assurance mostly reflects the method's prior, which favours high ICCs."
    )


def drawn_designs(design: Design, pilot_clusters: float, pilot_size: float) -> Design:
    """The design once for each draw of its ICCs and correlations."""
    copies = design.take(np.zeros(DRAWS, dtype=np.intp))
    return copies.replace(**plausible_correlations(design, pilot_clusters, pilot_size))


def assurance_of(
    design: Design, analysis: Analysis, pilot_clusters: float, pilot_size: float
) -> Assurance:
    """For one checked design with its power, K and m, that `no_assurance` has passed."""
    drawn = drawn_designs(design, pilot_clusters, pilot_size)
    powers, mean, chance = powers_over(drawn, analysis)
    return Assurance(
        powers,
        mean,
        chance,
        _smallest_K(drawn, analysis, mean),
        median_iccs(drawn),
        pilot_caution(pilot_clusters),
        too_few_for(design, analysis),
    )


def powers_over(drawn: Design, analysis: Analysis) -> tuple[Floats, float, float]:
    """Each draw's power, the mean, and the chance of reaching the target."""
    powers = Problems.crossing(drawn, [analysis]).power()
    mean = float(powers[:_MEAN_DRAWS].mean())
    return powers, mean, mean if np.isnan(mean) else float((powers >= drawn.power).mean())


def median_iccs(drawn: Design) -> tuple[float, float]:
    return float(np.median(drawn.rho01)), float(np.median(drawn.rho02))


def too_few_for(design: Design, analysis: Analysis) -> str:
    df, is_small_sample = Layout(design).df[0], analysis.dist == "F"
    if np.isnan(df) or (is_small_sample and df < 1):
        return too_few_clusters(design, small_sample=is_small_sample)
    return ""


def _smallest_K(drawn: Design, analysis: Analysis, known_mean: float) -> int | None:
    """A few draws, shifted to agree with them all at the last K tried, say which K to try next."""

    def mean_over(count: int) -> Callable[[int], float]:
        problems = Problems.crossing(drawn.take(slice(count)), [analysis])
        return cache(lambda K: float(problems.power(K=np.full(count, float(K))).mean()))

    rough, exact = mean_over(_ROUGH_DRAWS), mean_over(_MEAN_DRAWS)
    target, K, mean = float(drawn.power[0]), int(drawn.K[0]), known_mean
    fails, passes = 0, MAX_K + 1
    while True:
        fails, passes = (fails, K) if mean >= target else (K, passes)
        if passes - fails == 1:
            return passes if passes <= MAX_K else None
        shifted = target - np.nan_to_num(mean - rough(K))
        low, K = fails, passes - 1
        while K - low > 1:
            middle = max(int((max(low, 1) * K) ** 0.5), low + 1)
            low, K = (low, middle) if rough(middle) >= shifted else (middle, K)
        mean = exact(K)
