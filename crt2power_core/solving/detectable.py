"""The smallest effects that a trial of a given size can detect."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..api.arguments import design_from
from ..api.tables import table_by_test
from ..arrays import Floats, Ints
from ..errors import DesignWarning
from ..inference.methods import ANALYSES, DISTS, Analysis
from ..text.formatting import given_percent
from ..trial.covariance import statistics
from ..trial.design import Design
from .notes import TOO_FEW_CLUSTERS
from .search import smallest
from .solver import Problems

# The search counts steps of this size in the stronger outcome's z, up to the limit.
_STEP = 1e-10
_STEPS = 1e24


def detectable_effects(
    *,
    power: float,
    K: int,
    m: float,
    alpha: float = 0.05,
    beta1: float,
    beta2: float,
    varY1: float,
    varY2: float,
    rho01: float,
    rho02: float,
    rho1: float,
    rho2: float,
    r: float = 1,
    cv: float = 0,
    dropout: float = 0,
    deltas: Sequence[float] = (0, 0),
) -> pd.DataFrame:
    """The smallest effects, in the ratio beta1 : beta2, at which each test reaches `power`.

    Indexed by test, with columns `beta1_Chi2`, `beta2_Chi2`, `beta1_F` and `beta2_F`. Signs and
    margins are kept. Where no multiple of the effects will do, the row is missing, with a
    DesignWarning; where the target is met with no effect at all, it holds zeros.
    """
    design = design_from(locals())
    effects = smallest_effects(design)
    missing: dict[str, list[str]] = {}
    for analysis, effect in zip(ANALYSES, effects[:, 0], strict=True):
        if np.isnan(effect):
            missing.setdefault(undetectable(design, analysis), []).append(analysis.column)
    if missing:
        text = " ".join(f"{', '.join(columns)}: {why}" for why, columns in missing.items())
        warnings.warn(text, DesignWarning, stacklevel=2)
    columns = tuple(f"beta{q}_{dist}" for dist in DISTS for q in (1, 2))
    return table_by_test(np.hstack(np.split(effects, len(DISTS))), columns)


def smallest_effects(design: Design) -> Floats:
    """One design's detectable (beta1, beta2), a row per analysis; NaN where there are none."""
    stats = statistics(design)
    betas = np.array([design.beta1[0], design.beta2[0]])
    direction = betas / (np.abs(betas).max() or 1)
    strongest = np.abs(direction / [stats.se1[0], stats.se2[0]]).max()
    step = direction / (strongest or 1) * _STEP
    problems = Problems.crossing(design, ANALYSES)

    def power_at(rows: Ints, steps: Floats) -> Floats:
        return problems.take(rows).power(beta1=steps * step[0], beta2=steps * step[1])

    can_peak = problems.where(lambda analysis: analysis.test.is_conjunctive)
    found = smallest(power_at, problems.target, _STEPS, can_peak)
    steps = np.where(found.reached, np.where(found.point > 1, found.point, 0), np.nan)
    return np.outer(steps, step) + 0.0


def undetectable(design: Design, analysis: Analysis) -> str:
    """Why an analysis has no detectable effects."""
    if analysis.dist == "F" and statistics(design).df[0] < 1:
        return TOO_FEW_CLUSTERS
    return (
        f"No effects in this ratio reach {given_percent(design.power[0])} power: an effect is "
        "zero, or moves away from its margin."
    )
