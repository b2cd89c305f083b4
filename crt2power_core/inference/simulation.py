"""Runs a trial many times and analyses each run, to see what the tests really do."""

import warnings
from collections.abc import Sequence
from numbers import Integral
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from ..api.arguments import design_from
from ..api.tables import table_by_test
from ..arrays import Bools, Floats
from ..errors import DesignError, DesignWarning
from ..solving.notes import TOO_FEW_CLUSTERS
from ..trial.covariance import Statistics, statistics
from ..trial.design import Design
from .distributions import critical_radius, critical_t
from .methods import ANALYSES, DISTS, Analysis, combined_z, joint_z, pooled_z

DEFAULT_TRIALS = 100_000
EQUAL_SIZES = "The simulation takes cluster sizes as equal, so it leaves out the cv entered."
_NO_COVARIANCE = "Too few clusters to estimate the covariance that this test needs."
_MOST_TRIALS = 100_000_000
_TRIALS_AT_ONCE = 25_000
_Z_95 = float(special.ndtri(0.975))


class Rates(NamedTuple):
    """Each is an array with a row per analysis: the rate, then the ends of its 95% interval."""

    power: Floats
    false_positive_rate: Floats


class _Draws(NamedTuple):
    """Sufficient statistics, in units of the true standard errors."""

    noise1: Floats
    noise2: Floats
    sd1: Floats
    sd2: Floats
    correlation: Floats


def simulate(
    *,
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
    trials: int = DEFAULT_TRIALS,
    seed: int | None = None,
) -> pd.DataFrame:
    """Simulated power and false positive rate of all 16 results, with 95% Wilson intervals.

    Each trial is analysed by its cluster means, with their covariance pooled on K1 + K2 − 2 df.
    Indexed by test; for each of `Chi2` and `F` the columns are `power_<dist>` and
    `false_positive_rate_<dist>`, each followed by the same name with `_low` and `_high`.

    A p-value adjustment rejects when either outcome is significant. The conjunctive tests' null
    is the worse of "one effect is at its margin, the other as entered". Cluster sizes are taken
    as equal, with a DesignWarning if `cv` > 0. The same `seed` gives the same table.
    """
    design = design_from(locals())
    if not _is_whole(trials) or not 1 <= trials <= _MOST_TRIALS:
        raise DesignError(f"trials must be an integer from 1 to {_MOST_TRIALS:,}; got {trials!r}.")
    if seed is not None and not (_is_whole(seed) and seed >= 0):
        raise DesignError(f"seed must be None or an integer of 0 or more; got {seed!r}.")
    notes = {not_simulated(design, analysis) for analysis in ANALYSES}
    notes.add(EQUAL_SIZES if design.cv[0] > 0 else "")
    if text := " ".join(sorted(notes)).strip():
        warnings.warn(text, DesignWarning, stacklevel=2)

    rates = simulated_rates(design, trials, seed)
    ends = ("", "_low", "_high")
    columns = [f"{name}_{dist}{end}" for dist in DISTS for name in Rates._fields for end in ends]
    return table_by_test(np.hstack(np.split(np.hstack(rates), len(DISTS))), tuple(columns))


def not_simulated(design: Design, analysis: Analysis) -> str:
    """Why an analysis cannot be run on so few clusters, or "" if it can."""
    df = statistics(design).df[0]
    if analysis.dist == "F" and df < 1:
        return TOO_FEW_CLUSTERS
    needed = 2 if analysis.test.key in ("single_1df", "disjunctive_2df") else 1
    return _NO_COVARIANCE if df + 2 < needed else ""


def simulated_rates(design: Design, trials: int, seed: int | None) -> Rates:
    """The rates of one design; NaN for an analysis that cannot be run."""
    design = design._replace(cv=np.zeros(1))
    truth, against_margins = statistics(design), statistics(design, use_margins=True)
    runnable = [not not_simulated(design, analysis) for analysis in ANALYSES]
    generator = np.random.default_rng(seed)
    zero = np.zeros(1)
    rejections = np.zeros((len(ANALYSES), 3))  # as designed, then under one or two nulls
    for done in range(0, trials if any(runnable) else 0, _TRIALS_AT_ONCE):
        draws = _draw(generator, truth, min(_TRIALS_AT_ONCE, trials - done))
        either = [_observe(s, draws) for s in (truth, truth._replace(z1=zero, z2=zero))]
        if against_margins.c[0] != truth.c[0]:  # a margin has undone one reverse-coding
            draws = draws._replace(noise2=-draws.noise2, correlation=-draws.correlation)
        nulls = against_margins._replace(z1=zero), against_margins._replace(z2=zero)
        both = [_observe(s, draws) for s in (against_margins, *nulls)]
        for row, analysis in enumerate(ANALYSES):
            worlds = both if analysis.test.is_conjunctive else either
            for column, observed in enumerate(worlds if runnable[row] else []):
                rejections[row, column] += np.count_nonzero(_rejects(analysis, observed, design))
    rejections[np.logical_not(runnable)] = np.nan
    return Rates(_wilson(rejections[:, 0], trials), _wilson(rejections[:, 1:].max(axis=1), trials))


def _is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _draw(generator: np.random.Generator, truth: Statistics, size: int) -> _Draws:
    """A normal vector and, by Bartlett's decomposition, a Wishart matrix."""
    c, pooled_df = truth.c[0], truth.df[0] + 2
    rest = np.sqrt((1 - c) * (1 + c))
    first, second, off_diagonal = generator.standard_normal((3, size))
    root1 = np.sqrt(generator.chisquare(pooled_df, size))
    root2 = np.sqrt(2 * generator.standard_gamma((pooled_df - 1) / 2, size))
    shared = c * root1 + rest * off_diagonal
    length2 = np.hypot(shared, rest * root2)
    scale = np.sqrt(pooled_df)
    correlation = np.clip(shared / length2, -1 + 2e-16, 1 - 2e-16)
    return _Draws(first, c * first + rest * second, root1 / scale, length2 / scale, correlation)


def _observe(truth: Statistics, draws: _Draws) -> Statistics:
    """What the trial's statistician would estimate."""
    return Statistics(
        (truth.z1 + draws.noise1) / draws.sd1,
        (truth.z2 + draws.noise2) / draws.sd2,
        draws.correlation,
        truth.se1 * draws.sd1,
        truth.se2 * draws.sd2,
        truth.df,
    )


def _rejects(analysis: Analysis, seen: Statistics, design: Design) -> Bools:
    key, level = analysis.test.key, analysis.test.level(design.alpha, design.rho2)
    df = seen.df if analysis.dist == "F" else None
    if key == "disjunctive_2df":
        return joint_z(seen) > critical_radius(level, df)
    if key == "conjunctive_1sided":
        return np.minimum(seen.z1, seen.z2) > critical_t(level, df)
    if key == "conjunctive_2sided":
        size = np.minimum(np.abs(seen.z1), np.abs(seen.z2))
    elif key in ("combined", "single_1df"):
        size = np.abs(combined_z(seen) if key == "combined" else pooled_z(seen))
    else:
        size = np.maximum(np.abs(seen.z1), np.abs(seen.z2))
    return np.asarray(size > critical_t(level / 2, df))


def _wilson(count: Floats, trials: int) -> Floats:
    rate, pull = count / trials, _Z_95**2 / trials
    centre = (rate + pull / 2) / (1 + pull)
    half = np.sqrt(pull * rate * (1 - rate) + pull**2 / 4) / (1 + pull)
    low, high = np.clip(centre - half, 0, rate), np.clip(centre + half, rate, 1)
    return np.column_stack([rate, low, high])
