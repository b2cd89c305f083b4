"""The cheapest design, and assurance."""

from typing import Any, Literal, Unpack

import numpy as np
import pandas as pd

from ..errors import DesignError
from ..inference.methods import ANALYSES, DISTS, TESTS, Analysis, Dist
from ..planning.assurance import (
    TAKEN_AS_KNOWN,
    drawn_designs,
    median_iccs,
    no_assurance,
    pilot_caution,
    powers_over,
    too_few_for,
)
from ..planning.cheapest import CostedDesign, optimum
from ..planning.costs import Costs
from ..planning.parameters import BEST, cost_refusals, pilot_refusals
from ..solving.problems import Problems
from ..solving.reasons import by_column
from ..solving.remarks import grave_slips, joint_analysis_notes
from ..solving.worst_case import lowest_power
from ..trial.design import Design
from ..trial.reading import as_number, one_of
from .inputs import Inputs, Margins, design_from, takes_inputs, warn_of
from .tables import table_by_test

_DISTS: dict[str, Dist] = {dist: dist for dist in DISTS}


@takes_inputs
def cheapest_design(
    *,
    test: str,
    dist: Literal["Chi2", "F"] = "F",
    power: float | None = None,
    budget: float | None = None,
    cost_cluster: float,
    cost_person: float,
    cost_cluster_control: float | None = None,
    cost_person_control: float | None = None,
    max_clusters: int | None = None,
    max_m: int | None = None,
    deltas: Margins = (0, 0),
    **inputs: Any,  # as Inputs, but r may be a word
) -> CostedDesign | None:
    """The cheapest whole (K1, K2, m) that reaches `power`, or the most powerful within `budget`.

    Returns the named tuple `(K1, K2, m, power, cost)`, or None with a DesignWarning. K2 follows
    `r`, or is chosen too with `r="best"`. The control arm's costs are the same unless given.
    `max_clusters` counts all arms. A person who is followed over periods is paid for once.

    >>> cheapest_design(test="single_1df", power=0.8, cost_cluster=500, cost_person=10,
    ...                 beta1=0.3, beta2=0.35, varY1=1, varY2=1,
    ...                 rho01=0.03, rho02=0.08, rho1=0.02, rho2=0.3)[:3]
    (10, 10, 27)
    """
    analysis = Analysis(TESTS[one_of("test", test, TESTS)], _DISTS[one_of("dist", dist, _DISTS)])
    if (power is None) == (budget is None):
        got = "neither" if power is None else "both"
        raise DesignError(f"Give either power or budget; got {got}.")
    for name in sorted(inputs.keys() & {"K", "m"}):
        limit = "max_m" if name == "m" else "max_clusters"
        raise DesignError(f"cheapest_design chooses {name}: leave it out, or set {limit}.")
    if is_best := isinstance(ratio := inputs.get("r"), str):
        if ratio.strip().casefold() != BEST:
            raise DesignError(f"r must be a number or {BEST!r}; got {repr(ratio)[:60]}.")
        del inputs["r"]
    design, unused = design_from(inputs, deltas, {} if power is None else {"power": power})
    values = _numbers(
        cost_cluster=cost_cluster,
        cost_person=cost_person,
        cost_cluster_control=cost_cluster_control,
        cost_person_control=cost_person_control,
        budget=budget,
        max_clusters=max_clusters,
        max_m=max_m,
    )
    for _, message in cost_refusals(values, design.structure, best_ratio=is_best):
        raise DesignError(message)
    if (design.delta1[0] or design.delta2[0]) and not analysis.test.is_conjunctive:
        unused.append("deltas is not used, as only the conjunctive tests have margins.")
    choice, trial, note = optimum(design, analysis, Costs.of(values, best_ratio=is_best))
    warn_of([*unused, note, *(_cautions(trial, analysis) if trial else [])])
    return choice


@takes_inputs
def assurance(
    *,
    power: float,
    K: int,
    m: float,
    pilot_clusters: int,
    pilot_size: float,
    deltas: Margins = (0, 0),
    **inputs: Unpack[Inputs],
) -> pd.DataFrame:
    """Power, allowing for ICCs and correlations that were estimated in a pilot of this size.

    Indexed by test. `mean_<dist>` is the mean power over the values that the pilot leaves
    plausible, and `chance_<dist>` the chance that power reaches `power`. Effects and variances are
    taken as known. `.attrs` has the draws' `median_rho01` and `median_rho02`, and `notes`.
    It needs one period, both outcomes on everyone, and both correlations given.
    """
    design, unused = design_from(inputs, deltas, {"power": power, "K": K, "m": m})
    pilot = _numbers(pilot_clusters=pilot_clusters, pilot_size=pilot_size)
    for _, message in pilot_refusals(pilot):
        raise DesignError(message)
    if refusal := no_assurance(design):
        raise DesignError(refusal)
    missing = {a: reason for a in ANALYSES if (reason := too_few_for(design, a))}
    caution = pilot_caution(pilot["pilot_clusters"])
    warn_of([*unused, *grave_slips(design), caution, by_column(missing)])
    drawn = drawn_designs(design, **pilot)
    values = np.array([powers_over(drawn, analysis)[1:] for analysis in ANALYSES])
    columns = tuple(f"{name}_{dist}" for dist in DISTS for name in ("mean", "chance"))
    table = table_by_test(np.hstack(np.split(values, len(DISTS))), columns)
    first, second = median_iccs(drawn)
    table.attrs = {"median_rho01": first, "median_rho02": second, "notes": [TAKEN_AS_KNOWN]}
    return table


def _numbers(**given: object) -> dict[str, float]:
    return {name: as_number(name, value) for name, value in given.items() if value is not None}


def _cautions(trial: Design, analysis: Analysis) -> list[str]:
    problems = Problems.crossing(trial, [analysis])
    joint = joint_analysis_notes(problems.at_candidates(lowest_power(problems)[1]))
    return [*grave_slips(trial), *joint.values()]
