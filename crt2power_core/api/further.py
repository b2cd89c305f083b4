"""Detectable effects, exact error rates and simulation, for one design."""

from typing import Unpack

import numpy as np
import pandas as pd

from ..errors import DesignError
from ..inference.exact_rates import false_positive_rate, rejects_either
from ..inference.methods import ADJUSTMENTS, ANALYSES, DISTS
from ..inference.simulation import (
    DEFAULT_TRIALS,
    EQUAL_SIZES,
    Rates,
    not_simulated,
    simulated_rates,
)
from ..solving.detectable import smallest_effects, undetectable
from ..solving.reasons import by_column
from ..solving.remarks import grave_slips
from ..trial.design import Design
from ..trial.layout import too_few_clusters
from .inputs import Inputs, Margins, design_from, takes_inputs, warn_of, whole_number
from .tables import table_by_test

_MOST_TRIALS = 100_000_000


@takes_inputs
def detectable_effects(
    *, power: float, K: int, m: float, deltas: Margins = (0, 0), **inputs: Unpack[Inputs]
) -> pd.DataFrame:
    """The smallest effects, in the ratio beta1 : beta2, at which each test reaches `power`.

    Indexed by test, with columns `beta1_Chi2`, `beta2_Chi2`, `beta1_F` and `beta2_F`. Signs and
    margins are kept. Where no multiple of the effects will do, the row is missing, with a
    DesignWarning; where the target is met with no effect at all, it holds zeros.
    """
    design, unused = design_from(inputs, deltas, {"power": power, "K": K, "m": m})
    effects = smallest_effects(design)
    missing = (a for a, effect in zip(ANALYSES, effects[:, 0], strict=True) if np.isnan(effect))
    reasons = by_column({a: undetectable(design, a) for a in missing})
    warn_of([*unused, *grave_slips(design), reasons])
    columns = tuple(f"beta{q}_{dist}" for dist in DISTS for q in (1, 2))
    return table_by_test(np.hstack(np.split(effects, len(DISTS))), columns)


@takes_inputs
def error_rates(*, K: int, m: float, **inputs: Unpack[Inputs]) -> pd.DataFrame:
    """Exact large-sample rejection rates of the Bonferroni, Šidák and D/AP adjustments.

    Indexed by test. `false_positive_rate` is the error rate over both outcomes, in one treatment
    arm's comparison with control. `power_at_least_one` is the chance of rejecting for at least
    one outcome; the power reported elsewhere is the smaller of the two marginal powers.

    >>> rates = error_rates(K=10, m=100, beta1=0.3, beta2=0.3, varY1=1, varY2=1,
    ...                     rho01=0.1, rho02=0.1, rho1=0.005, rho2=0.9)
    >>> round(float(rates.loc["dap", "false_positive_rate"]), 6)
    0.090883
    """
    design, unused = design_from(inputs, (0, 0), {"K": K, "m": m})
    _require_known_correlations(design, "error_rates")
    rates = np.array(
        [[false_positive_rate(design, t)[0], rejects_either(design, t)[0]] for t in ADJUSTMENTS]
    )
    warn_of([*unused, too_few_clusters(design, small_sample=False) * bool(np.isnan(rates).any())])
    columns = ("false_positive_rate", "power_at_least_one")
    return table_by_test(rates, columns, tuple(test.key for test in ADJUSTMENTS))


@takes_inputs
def simulate(
    *,
    K: int,
    m: float,
    deltas: Margins = (0, 0),
    trials: float = DEFAULT_TRIALS,
    seed: int | None = None,
    **inputs: Unpack[Inputs],
) -> pd.DataFrame:
    """Simulated power and false positive rate of all 16 results, with 95% Wilson intervals.

    Each trial has one period, and is analysed by its cluster means, with their covariance pooled
    over the arms. Indexed by test; for each of `Chi2` and `F` the columns are `power_<dist>` and
    `false_positive_rate_<dist>`, each followed by the same name with `_low` and `_high`.

    A p-value adjustment rejects when either outcome is significant. The conjunctive tests' null
    is the worse of "one effect is at its margin, the other as entered". Cluster sizes are taken
    as equal, with a DesignWarning if `cv` > 0. The same `seed` gives the same table.
    """
    design, unused = design_from(inputs, deltas, {"K": K, "m": m})
    _require_known_correlations(design, "simulate")
    if (structure := design.structure).has_periods:
        raise DesignError(
            f"simulate takes trials of one period only; trial_design={structure.trial_design!r} "
            f"has {structure.schedule.periods} periods here. error_rates takes any."
        )
    runs = whole_number(trials)
    if runs is None or not 1 <= runs <= _MOST_TRIALS:
        raise DesignError(f"trials must be an integer from 1 to {_MOST_TRIALS:,}; got {trials!r}.")
    start = whole_number(seed)
    if seed is not None and (start is None or start < 0):
        raise DesignError(f"seed must be None or an integer of 0 or more; got {seed!r}.")
    notes = {not_simulated(design, analysis) for analysis in ANALYSES}
    warn_of([*unused, *sorted({*notes, EQUAL_SIZES * bool(design.cv[0])})])

    rates = simulated_rates(design, runs, start)
    ends = ("", "_low", "_high")
    columns = [f"{name}_{dist}{end}" for dist in DISTS for name in Rates._fields for end in ends]
    return table_by_test(np.hstack(np.split(np.hstack(rates), len(DISTS))), tuple(columns))


def _require_known_correlations(design: Design, function: str) -> None:
    for name in design.structure.unknown:
        raise DesignError(f"{name} must be a number for {function}; got 'unknown'.")
