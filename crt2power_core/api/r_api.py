"""The R package's function names, as thin wrappers over the one solver.

`K` counts the treatment arm's clusters, not the trial's. An outcome with a negative effect is
reverse-coded. Bad input raises DesignError; no answer is None, with a DesignWarning.
"""

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..errors import DesignError, DesignWarning
from ..inference.distributions import noncentrality
from ..inference.methods import ADJUSTMENTS, ANALYSES, DISTS, TESTS, Analysis, Dist
from ..solving.notes import reasons, remarks
from ..solving.solver import solve
from ..trial.design import Design, control_clusters
from ..trial.parameters import UNKNOWNS, Unknown
from ..trial.validation import as_number, checked, one_of
from .arguments import design_from, stand_in_rho1
from .tables import table_by_test

_DISTS: dict[str, Dist] = {"Chi2": "Chi2", "F": "F"}
_CONJUNCTIVE_DISTS: dict[str, Dist] = {"T": "F", "MVN": "Chi2", **_DISTS}
_K_COLUMNS = tuple(f"{arm}_{dist}" for dist in DISTS for arm in ("K1", "K2"))


class Clusters(NamedTuple):
    """Clusters in the treatment arm and in the control arm."""

    K1: int
    K2: int


def _answers(design: Design, unknown: Unknown, analyses: Sequence[Analysis], depth: int) -> Floats:
    """Solve one design, and warn the code `depth` calls up of each missing answer."""
    solution = solve(design, unknown, analyses)
    if found := reasons(design, unknown, analyses, solution, 0):
        warnings.warn(" ".join(found), DesignWarning, stacklevel=depth + 2)
    return np.asarray(solution.answer[0])


def _python_value(answer: float, unknown: Unknown, design: Design) -> Any:
    if math.isnan(answer):
        return None
    if unknown == "K":
        return Clusters(int(answer), int(control_clusters(answer, design.r[0])))
    return int(answer) if unknown == "m" else float(answer)


def _one_test(unknown: Unknown, key: str, arguments: Mapping[str, Any]) -> Any:
    dists = _CONJUNCTIVE_DISTS if TESTS[key].is_conjunctive else _DISTS
    analysis = Analysis(TESTS[key], dists[one_of("dist", arguments["dist"], dists)])
    design = design_from(arguments)
    return _python_value(_answers(design, unknown, [analysis], 2)[0], unknown, design)


def _conjunctive_key(two_sided: object) -> str:
    if not isinstance(two_sided, bool | np.bool_):
        raise DesignError(f"two_sided must be True or False; got {two_sided!r}.")
    return "conjunctive_2sided" if two_sided else "conjunctive_1sided"


def _adjustments(unknown: Unknown, arguments: Mapping[str, Any]) -> dict[str, Any]:
    dist = _DISTS[one_of("dist", arguments["dist"], _DISTS)]
    if arguments["rho1"] is None:
        arguments = {**arguments, "rho1": stand_in_rho1(arguments)}
    design = design_from(arguments)
    answers = _answers(design, unknown, [Analysis(test, dist) for test in ADJUSTMENTS], 2)
    return {
        test.key: _python_value(answer, unknown, design)
        for test, answer in zip(ADJUSTMENTS, answers, strict=True)
    }


def calc_ncp_chi2(alpha: float, power: float, df: float = 1) -> float:
    """The non-centrality at which a χ² test with `df` degrees of freedom has this power.

    >>> round(calc_ncp_chi2(0.05, 0.8), 4)
    7.8489
    """
    design, df = checked({"alpha": alpha, "power": power}), as_number("df", df)
    if not 1 <= df <= 1e6:
        raise DesignError(f"df must be from 1 to 1,000,000; got {df:g}.")
    if power < alpha:
        raise DesignError(f"power must be from alpha ({alpha}) to below 1; got {power}.")
    return noncentrality(float(design.alpha[0]), float(design.power[0]), df)


# The signatures are laid out in the R package's order, a line per kind of input.
# fmt: off
def run_crt2_design(
    output: str, *,
    power: float | None = None, K: int | None = None, m: float | None = None, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float, rho2: float,
    r: float = 1, cv: float = 0, dropout: float = 0, deltas: Sequence[float] = (0, 0),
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
    arguments = dict(locals())
    unknown = UNKNOWNS[UNKNOWNS.index(one_of("output", output, UNKNOWNS))]
    if (given := arguments.pop(unknown)) is not None:
        raise DesignError(f"{unknown} is the output, so leave it out; got {given!r}.")
    design = design_from(arguments)
    answers = _answers(design, unknown, ANALYSES, 1).reshape(len(DISTS), -1)
    if unknown == "K":
        control = control_clusters(answers, design.r[0])
        answers = np.stack([answers, control], axis=1).reshape(-1, len(TESTS))
    table = table_by_test(answers.T, _K_COLUMNS if unknown == "K" else DISTS)
    if unknown != "power":
        table = table.astype("Int64")
    table.attrs["notes"] = [remark for applies, remark in remarks(design) if applies[0]]
    return table


def calc_pwr_pval_adj(
    dist: str = "Chi2", *, K: int, m: float, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float | None = None, rho2: float,
    r: float = 1, cv: float = 0, dropout: float = 0,
) -> dict[str, float | None]:
    """The power of each p-value adjustment, with K treatment clusters.

    Each outcome is tested alone at the adjusted level, and the weaker one sets the power.
    The keys are `bonferroni`, `sidak` and `dap`. `rho1` is needed only when `cv` > 0.
    """
    return _adjustments("power", locals())


def calc_K_pval_adj(
    dist: str = "Chi2", *, power: float, m: float, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float | None = None, rho2: float,
    r: float = 1, cv: float = 0, dropout: float = 0,
) -> dict[str, Clusters | None]:
    """The fewest clusters in each arm that give each p-value adjustment this power."""
    return _adjustments("K", locals())


def calc_m_pval_adj(
    dist: str = "Chi2", *, power: float, K: int, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float | None = None, rho2: float,
    r: float = 1, cv: float = 0, dropout: float = 0,
) -> dict[str, int | None]:
    """The fewest people per cluster that give each p-value adjustment this power."""
    return _adjustments("m", locals())


def calc_pwr_comb_outcome(
    dist: str = "Chi2", *, K: int, m: float, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float, rho2: float,
    r: float = 1, cv: float = 0, dropout: float = 0,
) -> float | None:
    """The power of the test of the outcomes' raw sum, with K treatment clusters.

    Non-centrality (β1 + β2)² / Var(sum of the estimates), on 1 df; it depends on the units.
    """
    return _one_test("power", "combined", locals())


def calc_K_comb_outcome(
    dist: str = "Chi2", *, power: float, m: float, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float, rho2: float,
    r: float = 1, cv: float = 0, dropout: float = 0,
) -> Clusters | None:
    """The fewest clusters in each arm that give the test of the outcomes' sum this power."""
    return _one_test("K", "combined", locals())


def calc_m_comb_outcome(
    dist: str = "Chi2", *, power: float, K: int, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float, rho2: float,
    r: float = 1, cv: float = 0, dropout: float = 0,
) -> int | None:
    """The fewest people per cluster that give the test of the outcomes' sum this power."""
    return _one_test("m", "combined", locals())


def calc_pwr_single_1dftest(
    dist: str = "Chi2", *, K: int, m: float, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float, rho2: float,
    r: float = 1, cv: float = 0, dropout: float = 0,
) -> float | None:
    """The power of the single weighted 1-DF test, with K treatment clusters.

    Non-centrality (z1 + z2)² / (2 (1 + c)), on 1 df.
    """
    return _one_test("power", "single_1df", locals())


def calc_K_single_1dftest(
    dist: str = "Chi2", *, power: float, m: float, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float, rho2: float,
    r: float = 1, cv: float = 0, dropout: float = 0,
) -> Clusters | None:
    """The fewest clusters in each arm that give the single weighted 1-DF test this power."""
    return _one_test("K", "single_1df", locals())


def calc_m_single_1dftest(
    dist: str = "Chi2", *, power: float, K: int, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float, rho2: float,
    r: float = 1, cv: float = 0, dropout: float = 0,
) -> int | None:
    """The fewest people per cluster that give the single weighted 1-DF test this power."""
    return _one_test("m", "single_1df", locals())


def calc_pwr_disj_2dftest(
    dist: str = "Chi2", *, K: int, m: float, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float, rho2: float,
    r: float = 1, cv: float = 0, dropout: float = 0,
) -> float | None:
    """The power of the disjunctive 2-DF test, with K treatment clusters.

    Non-centrality (z1² + z2² − 2 c z1 z2) / (1 − c²), on 2 df.
    """
    return _one_test("power", "disjunctive_2df", locals())


def calc_K_disj_2dftest(
    dist: str = "Chi2", *, power: float, m: float, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float, rho2: float,
    r: float = 1, cv: float = 0, dropout: float = 0,
) -> Clusters | None:
    """The fewest clusters in each arm that give the disjunctive 2-DF test this power."""
    return _one_test("K", "disjunctive_2df", locals())


def calc_m_disj_2dftest(
    dist: str = "Chi2", *, power: float, K: int, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float, rho2: float,
    r: float = 1, cv: float = 0, dropout: float = 0,
) -> int | None:
    """The fewest people per cluster that give the disjunctive 2-DF test this power."""
    return _one_test("m", "disjunctive_2df", locals())


def calc_pwr_conj_test(
    dist: str = "T", *, K: int, m: float, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float, rho2: float,
    r: float = 1, cv: float = 0, deltas: Sequence[float] = (0, 0), two_sided: bool = False,
    dropout: float = 0,
) -> float | None:
    """The power of the conjunctive test, with K treatment clusters.

    The chance that both statistics are significant, each at level `alpha`. `dist` is "T" or
    "MVN"; `deltas` are the margins that the effects must exceed.
    """
    return _one_test("power", _conjunctive_key(two_sided), locals())


def calc_K_conj_test(
    dist: str = "T", *, power: float, m: float, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float, rho2: float,
    r: float = 1, cv: float = 0, deltas: Sequence[float] = (0, 0), two_sided: bool = False,
    dropout: float = 0,
) -> Clusters | None:
    """The fewest clusters in each arm that give the conjunctive test this power."""
    return _one_test("K", _conjunctive_key(two_sided), locals())


def calc_m_conj_test(
    dist: str = "T", *, power: float, K: int, alpha: float = 0.05,
    beta1: float, beta2: float, varY1: float, varY2: float,
    rho01: float, rho02: float, rho1: float, rho2: float,
    r: float = 1, cv: float = 0, deltas: Sequence[float] = (0, 0), two_sided: bool = False,
    dropout: float = 0,
) -> int | None:
    """The fewest people per cluster that give the conjunctive test this power."""
    return _one_test("m", _conjunctive_key(two_sided), locals())
# fmt: on
