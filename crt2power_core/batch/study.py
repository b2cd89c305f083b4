"""Summaries of power over many designs, as in section 5 of Owen et al. (2026)."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..inference.methods import ANALYSES, TESTS, Analysis, Dist
from ..text.formatting import plain
from ..trial.design import Design

_STEPS = 10_000  # powers are compared to 4 decimals, as in the paper
HISTOGRAM_BINS = 20
GAP_RANGES = ("Below 0", "0 to 5", "5 to 10", "10 to 20", "Over 20")
EFFECT_GROUPS = (
    "Below 0", "0", "0.01 to 0.19", "0.20 to 0.29", "0.30 to 0.39", "0.40 to 0.49", "0.50 or more"
)  # fmt: skip
ICC_ORDERS = ("First is lower", "Equal", "First is higher")


class Comparison(NamedTuple):
    """A distribution, and the conjunctive test that stands beside the other six."""

    dist: Dist
    conjunctive: str

    @property
    def keys(self) -> list[str]:
        return [key for key, test in TESTS.items() if not test.is_conjunctive] + [self.conjunctive]


COMPARISONS = {
    "I": Comparison("F", "conjunctive_2sided"),
    "II": Comparison("Chi2", "conjunctive_2sided"),
    "III": Comparison("F", "conjunctive_1sided"),
    "IV": Comparison("Chi2", "conjunctive_1sided"),
}


class Winners(NamedTuple):
    """The scenarios of one effect group and ICC order, counted by which methods are best."""

    effect_group: str
    icc_order: str
    counts: dict[tuple[str, ...], int]


class Stratum(NamedTuple):
    """The scenarios that share one value of one input. Gaps are in percentage points."""

    input: str
    value: str
    size: int
    conjunctive_minus_bonferroni: tuple[float, float, float]  # mean, lowest, highest
    single_minus_conjunctive: list[int]  # counts in GAP_RANGES


class Summary(NamedTuple):
    """Arrays have a row per method, in the order of `keys`."""

    keys: list[str]
    size: int
    histograms: Ints
    mean_lowest_highest: Floats
    rank_counts: Ints
    mean_ranks: Floats
    winners: list[Winners]
    strata: list[Stratum]
    lower_tied_higher: dict[tuple[str, str], list[int]]


def summarize(designs: Design, powers: Floats, comparison: Comparison) -> Summary | None:
    """`powers` has a column per analysis. Designs with no df are left out; None if that is all."""
    keys = comparison.keys
    chosen = powers[:, [ANALYSES.index(Analysis(TESTS[key], comparison.dist)) for key in keys]]
    usable = ~np.isnan(chosen[:, 0])
    if not usable.any():
        return None
    designs = designs if usable.all() else designs.take(usable)
    steps = np.rint(chosen[usable].T * _STEPS).astype(np.int32)
    ranks = np.array([1 + (steps > own).sum(axis=0) for own in steps])  # ties take the best rank
    bins = np.minimum(steps * HISTOGRAM_BINS // _STEPS, HISTOGRAM_BINS - 1)
    effect_group, icc_order = _effect_groups(designs), _sign(designs.rho01 - designs.rho02)

    groupings = {
        "K": _by_value(designs.K),
        "m": _by_value(designs.m),
        "effects": (EFFECT_GROUPS, effect_group),
        "iccs": (ICC_ORDERS, icc_order),
        "rho1": _by_value(designs.rho1),
        "rho2": _by_value(designs.rho2),
    }
    for name, values in (("alpha", designs.alpha), ("r", designs.r)):
        if np.ptp(values):
            groupings[name] = _by_value(values)
    return Summary(
        keys=keys,
        size=designs.size,
        histograms=np.array([np.bincount(row, minlength=HISTOGRAM_BINS) for row in bins]),
        mean_lowest_highest=np.array([steps.mean(1), steps.min(1), steps.max(1)]).T / _STEPS,
        rank_counts=np.array([np.bincount(row - 1, minlength=len(keys)) for row in ranks]),
        mean_ranks=ranks.mean(axis=1),
        winners=_winners(keys, ranks == 1, effect_group, icc_order),
        strata=_strata(dict(zip(keys, steps, strict=True)), comparison.conjunctive, groupings),
        lower_tied_higher={
            (keys[i], keys[j]): np.bincount(_sign(steps[i] - steps[j]), minlength=3).tolist()
            for i, j in combinations(range(len(keys)), 2)
        },
    )


def _sign(values: Floats) -> Ints:
    return np.sign(values).astype(np.intp) + 1


def _by_value(values: Floats) -> tuple[tuple[str, ...], Ints]:
    distinct, group = np.unique(values, return_inverse=True)
    return tuple(plain(value, 6) for value in distinct), group


def _effect_groups(designs: Design) -> Ints:
    with np.errstate(over="ignore"):
        first = np.minimum(np.abs(designs.beta1) / np.sqrt(designs.varY1), 1e100)
        second = np.minimum(np.abs(designs.beta2) / np.sqrt(designs.varY2), 1e100)
    return np.searchsorted([0, 1, 20, 30, 40, 50], np.rint((second - first) * 100), side="right")


def _winners(keys: list[str], is_best: Bools, effect_group: Ints, icc_order: Ints) -> list[Winners]:
    best_set = (1 << np.arange(len(keys))) @ is_best
    rows = []
    for i, effects in enumerate(EFFECT_GROUPS):
        for j, order in enumerate(ICC_ORDERS):
            counts = np.bincount(best_set[(effect_group == i) & (icc_order == j)])
            named = {
                tuple(key for bit, key in enumerate(keys) if code >> bit & 1): int(counts[code])
                for code in np.flatnonzero(counts).tolist()
            }
            if named:
                rows.append(Winners(effects, order, named))
    return rows


def _strata(
    steps: dict[str, Ints], conjunctive: str, groupings: dict[str, tuple[tuple[str, ...], Ints]]
) -> list[Stratum]:
    gain = (steps[conjunctive] - steps["bonferroni"]) * 100 / _STEPS
    # Ranges are closed on the right, and the first takes a gap of 0 too.
    edges = [-1, _STEPS // 20, _STEPS // 10, _STEPS // 5]
    gap_range = np.searchsorted(edges, steps["single_1df"] - steps[conjunctive], side="left")
    strata = []
    for name, (labels, group) in groupings.items():
        for number, label in enumerate(labels):
            if (within := group == number).any():
                gains = gain[within]
                spread = float(gains.mean()), float(gains.min()), float(gains.max())
                counts = np.bincount(gap_range[within], minlength=len(GAP_RANGES)).tolist()
                strata.append(Stratum(name, label, gains.size, spread, counts))
    return strata
