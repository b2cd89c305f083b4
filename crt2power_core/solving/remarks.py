"""What a result must say of itself: what was assumed, and which inputs look like slips."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats
from ..inference.distributions import power_1df
from ..text.formatting import percent, plain
from ..trial.correlations import candidates
from ..trial.covariance import statistics
from ..trial.design import Design
from ..trial.layout import Layout, control_clusters
from ..trial.structure import SUBSAMPLE

UNNAMED = ("Outcome 1", "Outcome 2")
_BORROWED = 0.98  # a variance under this share of its value alone rests on the other outcome
_TRIALS_AT_ONCE = 8192  # bounds memory
_SIMPLE_DENOMINATORS = np.arange(1, 13)
_CONFIDENCE_LEVEL = (
    "The false positive rate is 50% or more, which looks like a confidence level: for 95% "
    "confidence, alpha is 0.05."
)
_UNDER_ONE_PERSON = (
    "After dropout, under one person a cluster gives an outcome. Many clusters would give "
    "nothing, which is not allowed for, so the power is overstated."
)


class Remark(NamedTuple):
    applies: Bools
    text: str
    topic: str = ""  # "slip" for an input in doubt; the app words some other topics itself


def remarks_on(designs: Design, names: tuple[str, str] = UNNAMED) -> list[Remark]:
    """Every remark that applies to any of the designs."""
    found = [
        *_on_direction(designs, names),
        *_on_approximations(designs),
        *_on_slips(designs),
        *_on_layout(designs),
        *_on_unknown_correlations(designs),
    ]
    return [remark for remark in found if np.count_nonzero(remark.applies)]


def grave_slips(design: Design) -> Iterator[str]:
    """The remarks on one design that even a bare number must not go without."""
    if design.alpha[0] >= 0.5:
        yield _CONFIDENCE_LEVEL
    if design.dropout[0] and _has_under_one_person(design)[0]:
        yield _UNDER_ONE_PERSON


def joint_analysis_notes(
    trials: Design, per_design: int = 1, names: tuple[str, str] = UNNAMED
) -> dict[int, str]:
    """By design, where its power rests on analysing both outcomes in one model.

    `trials` is as `solved_trials` gives it, with `per_design` results for each design; the one
    that would lose most power speaks for them.
    """
    if not trials.structure.has_periods:
        return {}
    # Results at the same size and correlations, as all of a design's powers are, count once.
    keys = np.array([trials.K, trials.m, trials.rho1, trials.paired_correlation])
    keys = keys.reshape(len(keys), per_design, -1)
    is_new = ~np.isnan(keys[0] + keys[1])
    is_new[1:] &= (keys[:, 1:] != keys[:, :-1]).any(axis=0)
    sized = np.flatnonzero(is_new)
    table = np.ones((3, 2, trials.size))
    for first in range(0, sized.size, _TRIALS_AT_ONCE):
        some = sized[first : first + _TRIALS_AT_ONCE]
        table[:, :, some] = _joint_and_alone(trials.take(some))
    ratio, before, after = table = table.reshape(3, 2 * per_design, -1)
    rows = np.flatnonzero(ratio.min(axis=0) < _BORROWED)
    worst = np.where(ratio < _BORROWED, before - after, -1)[:, rows].argmax(axis=0)
    chosen = zip(rows.tolist(), worst.tolist(), table[:, worst, rows].T.tolist(), strict=True)
    return {row: _joint_note(names[place // per_design], *loss) for row, place, loss in chosen}


def _joint_and_alone(joint: Design) -> Floats:
    """Each outcome's variance as a share of its variance alone, its power, and its power alone."""
    zero = np.zeros(joint.size)
    s = statistics(Design.joined([joint, joint.replace(rho1=zero, rho2=zero)]), True)
    z, se = np.array([[s.z1, s.z2], [s.se1, s.se2]]).reshape(2, 2, 2, -1)
    powers = power_1df(z, Layout(joint).alpha, None)
    return np.array([(se[:, 0] / se[:, 1]) ** 2, powers[:, 0], powers[:, 1]])


def _joint_note(name: str, ratio: float, before: float, after: float) -> str:
    fall = f", and its own large-sample power would fall from {percent(before)} to {percent(after)}"
    return (
        f"The power rests on analysing both outcomes in one joint model. Analysed alone, {name} "
        f"would have a variance {1 / ratio - 1:.0%} higher"
        f"{fall * (percent(before) != percent(after))}."
    )


def _on_direction(designs: Design, names: tuple[str, str]) -> Iterator[Remark]:
    for q, name in enumerate(names, start=1):
        is_negative = designs.of_outcome("beta", q) < 0
        has_margin = designs.of_outcome("delta", q) != 0
        if designs.structure.better[q - 1] or not np.count_nonzero(is_negative | has_margin):
            continue
        reverse = f"{name} has a negative effect, so it is reverse-coded (lower counts as better)"
        yield Remark(is_negative & ~has_margin, reverse + ".", "direction")
        but = ", except in the conjunctive tests, where its margin makes higher better."
        yield Remark(is_negative & has_margin, reverse + but, "direction")
        yield Remark(
            has_margin,
            f"{name} has a margin and no stated direction, so higher is taken as better; if "
            f"lower is, set better{q} to lower.",
            "unstated direction",
        )
    yield Remark(
        (designs.delta1 != 0) | (designs.delta2 != 0),
        "With a margin set, only the one-sided conjunctive test answers the non-inferiority "
        "question.",
        "margin",
    )


def _on_approximations(designs: Design) -> Iterator[Remark]:
    sd1, sd2 = np.sqrt(designs.varY1), np.sqrt(designs.varY2)
    yield Remark(
        np.maximum(sd1, sd2) > 3 * (1 + 1e-12) * np.minimum(sd1, sd2),
        "The two SDs differ more than threefold. The combined outcomes test sums the outcomes in "
        "their raw units, so the one with the larger SD dominates it.",
        "combined",
    )
    yield Remark(
        designs.cv > 1,
        "With cv above 1, the correction for unequal cluster sizes is only a rough approximation.",
    )


def _on_slips(designs: Design) -> Iterator[Remark]:
    alpha = designs.alpha
    doubts = {
        _CONFIDENCE_LEVEL: alpha >= 0.5,
        "The false positive rate is above 20%, far more than the usual 5%.": (
            (alpha > 0.2) & (alpha < 0.5)
        ),
        "The target power is under 50%, so the trial would usually miss real effects. If that "
        "number is a type II error rate, the power is 1 minus it.": designs.power < 0.5,
        "More than half of the people are taken to drop out. If that number is the share who "
        "stay, the dropout is 1 minus it.": designs.dropout > 0.5,
        _UNDER_ONE_PERSON: _has_under_one_person(designs),
        "The allocation ratio is a hair above a simple fraction, which can round the control arm "
        "up by a whole cluster. To be exact, write it as a fraction, such as 2/3 for 3:2.": (
            _only_just_rounds_up(designs.r, designs.K)
        ),
    }
    return (Remark(applies, text, "slip") for text, applies in doubts.items())


def _has_under_one_person(designs: Design) -> Bools:
    layout = Layout(designs)
    return np.fmin(layout.analysed(1), layout.analysed(2)) < 1 - 1e-9


def _only_just_rounds_up(r: Floats, K: Floats) -> Bools:
    if (r == 1).all():
        return np.zeros(r.size, dtype=bool)
    fractions = np.floor(np.outer(r, _SIMPLE_DENOMINATORS) + 1e-9) / _SIMPLE_DENOMINATORS
    meant = fractions.max(axis=1)
    is_near = (r - meant > 1e-13 * r) & (r - meant < 0.005 * np.minimum(r, 1.1))
    return is_near & ~(control_clusters(K, r) <= control_clusters(K, meant))


def _on_layout(designs: Design) -> Iterator[Remark]:
    structure, always = designs.structure, np.ones(designs.size, dtype=bool)
    if structure.K_counts_all:
        yield Remark(always, "K counts all the trial's clusters.", "K")
    if structure.has_periods:
        yield Remark(
            always, "The effects are taken to be immediate, and constant over time.", "periods"
        )
    if SUBSAMPLE in structure.measured_on:
        q = structure.measured_on.index(SUBSAMPLE) + 1
        yield Remark(
            designs.of_outcome("m", q) > designs.m,
            f"The subsample (m{q}) is larger than the cluster (m), so it is taken to be everyone. "
            f"If these are other people, set measured_on{q} to others.",
            "subsample",
        )
    if designs.has("treatment_arms"):
        yield Remark(
            designs.treatment_arms > 1,
            "Each treatment arm is compared with the one control arm at alpha divided by the "
            "number of treatment arms, and the power is that of one such comparison.",
            "arms",
        )


def _on_unknown_correlations(designs: Design) -> Iterator[Remark]:
    if not (unknown := designs.structure.unknown):
        return
    points = candidates(designs)
    kinds = {
        "rho1": ("cluster", points.cluster_strength),
        "rho2": ("person", points.person_strength),
    }
    tried = [np.where(points.possible, kinds[name][1], np.nan) for name in unknown]
    ends = np.array([end.reduce(each, axis=1) for each in tried for end in (np.fmin, np.fmax)]).T
    for span in np.unique(ends[~np.isnan(ends[:, 0])], axis=0):
        ranges = " and ".join(
            f"{plain(low)}{f' to {plain(high)}' * (high > low)} at the {kinds[name][0]} level"
            for name, (low, high) in zip(unknown, span.reshape(-1, 2).tolist(), strict=True)
        )
        yield Remark(
            (ends == span).all(axis=1),
            f"Where the outcomes' correlation is unknown, each test gets its least favourable "
            f"value from {ranges}, with the two benefits going together. Opposed or stronger "
            "correlations can give less power.",
            "unknown",
        )
