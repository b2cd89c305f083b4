"""The R package's function names, as thin wrappers over the one solver.

`K` counts the treatment arm's clusters, except in a stepped wedge, a crossover or a custom
schedule, where it counts them all. Bad input raises DesignError; no answer is None, with a
DesignWarning.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Unpack

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..errors import DesignError
from ..inference.distributions import noncentrality
from ..inference.methods import ADJUSTMENTS, ANALYSES, DISTS, TESTS, Analysis, Dist
from ..solving.reasons import reasons
from ..solving.remarks import grave_slips, joint_analysis_notes, remarks_on
from ..solving.solver import solve, solved_trials
from ..trial.design import Design
from ..trial.layout import Layout
from ..trial.parameters import UNKNOWNS, Unknown
from ..trial.reading import as_number, one_of
from .inputs import Given, Inputs, Margins, checked, design_from, takes_inputs, warn_of
from .tables import counts_by_test, table_by_test

_DISTS: dict[str, Dist] = {"Chi2": "Chi2", "F": "F"}
_CONJUNCTIVE_DISTS: dict[str, Dist] = {"T": "F", "MVN": "Chi2", **_DISTS}
_K_COLUMNS = tuple(f"{arm}_{dist}" for dist in DISTS for arm in ("K1", "K2"))


class Clusters(NamedTuple):
    """Clusters in the treatment arm and in the control arm; where K1 counts them all, K2 is 0."""

    K1: int
    K2: int


def _answers(
    given: Given, unknown: Unknown, analyses: Sequence[Analysis], depth: int
) -> tuple[Floats, list[str]]:
    """One design's answers, and what they rest on. Warns the code `depth` calls up."""
    design = given.design
    solution = solve(design, unknown, analyses)
    warn_of([*given.unused, reasons(design, unknown, analyses, solution)], depth + 1)
    joint = []
    if design.structure.has_periods:
        trials = solved_trials(design, unknown, analyses, solution)
        joint = list(joint_analysis_notes(trials, len(analyses)).values())
    return solution.answer[0], joint


def _control_clusters(design: Design, K: Floats) -> Floats:
    each = design.take(np.zeros(K.size, dtype=np.intp))
    return Layout(each.replace(K=K.ravel())).K2.reshape(K.shape)


def _at_smallest_m(design: Design, unknown: Unknown, answers: Floats) -> Design:
    """Dropout may leave the smallest answer with under one person."""
    if unknown != "m":
        return design
    return design.replace(m=np.fmin.reduce(answers.ravel(), keepdims=True))


def _values(given: Given, unknown: Unknown, analyses: Sequence[Analysis]) -> list[Any]:
    answers, joint = _answers(given, unknown, analyses, 3)
    # A bare number has nowhere else to say these.
    warn_of([*grave_slips(_at_smallest_m(given.design, unknown, answers)), *joint], 3)
    if unknown == "K":
        pairs = zip(answers, _control_clusters(given.design, answers), strict=True)
        return [None if math.isnan(K1) else Clusters(int(K1), int(K2)) for K1, K2 in pairs]
    kind = int if unknown == "m" else float
    return [None if math.isnan(answer) else kind(answer) for answer in answers]


def _one_test(
    unknown: Unknown, key: str, dist: str, inputs: Inputs, deltas: Margins = (0, 0), **sizes: float
) -> Any:
    dists = _CONJUNCTIVE_DISTS if TESTS[key].is_conjunctive else _DISTS
    analysis = Analysis(TESTS[key], dists[one_of("dist", dist, dists)])
    return _values(design_from(inputs, deltas, sizes), unknown, [analysis])[0]


def _conjunctive_key(two_sided: object) -> str:
    if not isinstance(two_sided, bool | np.bool_):
        raise DesignError(f"two_sided must be True or False; got {two_sided!r}.")
    return "conjunctive_2sided" if two_sided else "conjunctive_1sided"


def _adjustments(unknown: Unknown, dist: str, inputs: Inputs, **sizes: float) -> dict[str, Any]:
    analyses = [Analysis(test, _DISTS[one_of("dist", dist, _DISTS)]) for test in ADJUSTMENTS]
    values = _values(design_from(inputs, (0, 0), sizes, needs_rho1=False), unknown, analyses)
    return {test.key: value for test, value in zip(ADJUSTMENTS, values, strict=True)}


def calc_ncp_chi2(alpha: float, power: float, df: float = 1) -> float:
    """The non-centrality at which a χ² test with `df` degrees of freedom has this power.

    >>> round(calc_ncp_chi2(0.05, 0.8), 4)
    7.8489
    """
    design = checked({"alpha": as_number("alpha", alpha), "power": as_number("power", power)})
    if not 1 <= (df := as_number("df", df)) <= 1e6:
        raise DesignError(f"df must be from 1 to 1,000,000; got {df:g}.")
    if power < alpha:
        raise DesignError(f"power must be from alpha ({alpha}) to below 1; got {power}.")
    return noncentrality(float(design.alpha[0]), float(design.power[0]), df)


@takes_inputs
def run_crt2_design(
    output: str,
    *,
    power: float | None = None,
    K: int | None = None,
    m: float | None = None,
    deltas: Margins = (0, 0),
    **inputs: Unpack[Inputs],
) -> pd.DataFrame:
    """All eight tests under both distributions, solved for `output`: "power", "K" or "m".

    Give the other two of `power`, `K` and `m`. The table is indexed by test, with columns `Chi2`
    and `F` (for K: `K1_Chi2`, `K2_Chi2`, `K1_F`, `K2_F`). `attrs["notes"]` lists what was
    assumed, such as a reverse-coded outcome.

    >>> table = run_crt2_design("K", power=0.8, m=300, beta1=0.1, beta2=0.1, varY1=0.23,
    ...                         varY2=0.25, rho01=0.025, rho02=0.025, rho1=0.01, rho2=0.05)
    >>> int(table.loc["conjunctive_2sided", "K1_F"])
    15
    """
    sizes = {"power": power, "K": K, "m": m}
    unknown = UNKNOWNS[UNKNOWNS.index(one_of("output", output, UNKNOWNS))]
    if (value := sizes.pop(unknown)) is not None:
        raise DesignError(f"{unknown} is the output, so leave it out; got {value!r}.")
    given = design_from(inputs, deltas, sizes)
    answers, joint = _answers(given, unknown, ANALYSES, 1)
    answers = answers.reshape(len(DISTS), -1)
    if unknown == "K":
        control = _control_clusters(given.design, answers)
        answers = np.stack([answers, control], axis=1).reshape(-1, len(TESTS))
    tabulate = table_by_test if unknown == "power" else counts_by_test
    table = tabulate(answers.T, _K_COLUMNS if unknown == "K" else DISTS)
    design = _at_smallest_m(given.design, unknown, answers)
    remarks = [r for r in remarks_on(design) if unknown != "m" or r.topic != "subsample"]
    assumed = [remark.text for remark in remarks]
    table.attrs["notes"] = [*assumed, *joint, *given.unused]
    return table


@takes_inputs
def calc_pwr_pval_adj(
    dist: str = "Chi2", *, K: int, m: float, **inputs: Unpack[Inputs]
) -> dict[str, float | None]:
    """The power of each p-value adjustment.

    Each outcome is tested alone at the adjusted level, and the weaker one sets the power.
    The keys are `bonferroni`, `sidak` and `dap`. `rho1` is needed only where it can matter.
    """
    return _adjustments("power", dist, inputs, K=K, m=m)


@takes_inputs
def calc_K_pval_adj(
    dist: str = "Chi2", *, power: float, m: float, **inputs: Unpack[Inputs]
) -> dict[str, Clusters | None]:
    """The fewest clusters in each arm that give each p-value adjustment this power."""
    return _adjustments("K", dist, inputs, power=power, m=m)


@takes_inputs
def calc_m_pval_adj(
    dist: str = "Chi2", *, power: float, K: int, **inputs: Unpack[Inputs]
) -> dict[str, int | None]:
    """The fewest people per cluster that give each p-value adjustment this power."""
    return _adjustments("m", dist, inputs, power=power, K=K)


@takes_inputs
def calc_pwr_comb_outcome(
    dist: str = "Chi2", *, K: int, m: float, **inputs: Unpack[Inputs]
) -> float | None:
    """The power of the test of the outcomes' raw sum.

    Non-centrality (β1 + β2)² / Var(sum of the estimates), on 1 df; it depends on the units.
    """
    return _one_test("power", "combined", dist, inputs, K=K, m=m)


@takes_inputs
def calc_K_comb_outcome(
    dist: str = "Chi2", *, power: float, m: float, **inputs: Unpack[Inputs]
) -> Clusters | None:
    """The fewest clusters in each arm that give the test of the outcomes' sum this power."""
    return _one_test("K", "combined", dist, inputs, power=power, m=m)


@takes_inputs
def calc_m_comb_outcome(
    dist: str = "Chi2", *, power: float, K: int, **inputs: Unpack[Inputs]
) -> int | None:
    """The fewest people per cluster that give the test of the outcomes' sum this power."""
    return _one_test("m", "combined", dist, inputs, power=power, K=K)


@takes_inputs
def calc_pwr_single_1dftest(
    dist: str = "Chi2", *, K: int, m: float, **inputs: Unpack[Inputs]
) -> float | None:
    """The power of the single weighted 1-DF test.

    Non-centrality (z1 + z2)² / (2 (1 + c)), on 1 df.
    """
    return _one_test("power", "single_1df", dist, inputs, K=K, m=m)


@takes_inputs
def calc_K_single_1dftest(
    dist: str = "Chi2", *, power: float, m: float, **inputs: Unpack[Inputs]
) -> Clusters | None:
    """The fewest clusters in each arm that give the single weighted 1-DF test this power."""
    return _one_test("K", "single_1df", dist, inputs, power=power, m=m)


@takes_inputs
def calc_m_single_1dftest(
    dist: str = "Chi2", *, power: float, K: int, **inputs: Unpack[Inputs]
) -> int | None:
    """The fewest people per cluster that give the single weighted 1-DF test this power."""
    return _one_test("m", "single_1df", dist, inputs, power=power, K=K)


@takes_inputs
def calc_pwr_disj_2dftest(
    dist: str = "Chi2", *, K: int, m: float, **inputs: Unpack[Inputs]
) -> float | None:
    """The power of the disjunctive 2-DF test.

    Non-centrality (z1² + z2² − 2 c z1 z2) / (1 − c²), on 2 df.
    """
    return _one_test("power", "disjunctive_2df", dist, inputs, K=K, m=m)


@takes_inputs
def calc_K_disj_2dftest(
    dist: str = "Chi2", *, power: float, m: float, **inputs: Unpack[Inputs]
) -> Clusters | None:
    """The fewest clusters in each arm that give the disjunctive 2-DF test this power."""
    return _one_test("K", "disjunctive_2df", dist, inputs, power=power, m=m)


@takes_inputs
def calc_m_disj_2dftest(
    dist: str = "Chi2", *, power: float, K: int, **inputs: Unpack[Inputs]
) -> int | None:
    """The fewest people per cluster that give the disjunctive 2-DF test this power."""
    return _one_test("m", "disjunctive_2df", dist, inputs, power=power, K=K)


@takes_inputs
def calc_pwr_conj_test(
    dist: str = "T",
    *,
    K: int,
    m: float,
    deltas: Margins = (0, 0),
    two_sided: bool = False,
    **inputs: Unpack[Inputs],
) -> float | None:
    """The power of the conjunctive test.

    The chance that both statistics are significant, each at level `alpha`. `dist` is "T" or
    "MVN"; `deltas` are the margins that the effects must exceed.
    """
    return _one_test("power", _conjunctive_key(two_sided), dist, inputs, deltas, K=K, m=m)


@takes_inputs
def calc_K_conj_test(
    dist: str = "T",
    *,
    power: float,
    m: float,
    deltas: Margins = (0, 0),
    two_sided: bool = False,
    **inputs: Unpack[Inputs],
) -> Clusters | None:
    """The fewest clusters in each arm that give the conjunctive test this power."""
    return _one_test("K", _conjunctive_key(two_sided), dist, inputs, deltas, power=power, m=m)


@takes_inputs
def calc_m_conj_test(
    dist: str = "T",
    *,
    power: float,
    K: int,
    deltas: Margins = (0, 0),
    two_sided: bool = False,
    **inputs: Unpack[Inputs],
) -> int | None:
    """The fewest people per cluster that give the conjunctive test this power."""
    return _one_test("m", _conjunctive_key(two_sided), dist, inputs, deltas, power=power, K=K)
