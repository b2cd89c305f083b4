"""Finds the smallest whole number at which a power reaches its target, for many problems at once.

A round costs about the same for one point as for a hundred, so few problems get many points a
round, and many problems get one. Interpolation only chooses the points: an answer is always a pass
beside a failure.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from ..arrays import Bools, Floats, Ints

# Takes problem numbers, in ascending order, and one point for each.
PowerAt: TypeAlias = Callable[[Ints, Floats], Floats]

_POINTS_PER_ROUND = 384
_MOST_POINTS = 16
_ROOM = 1024
_USUAL_ANSWER = 1200  # a survey goes beyond this only for those that have not passed
_SURVEY_POINTS_PER_ROUND = 8192
_GRID_POINTS_PER_E_FOLD = 4
_RELATIVE_PRECISION = 1e-11  # matters only beyond the limits of K and m
_AROUND_A_KINK = np.array([0.8, 0.9, 1.06, 1.15, 1.25, 1.4, 1.55, 1.7, 1.9, 2.1, 2.4])
_FLAT = 1e-13
_PEAK_PRECISION = 1e-6
_NO_POWER = -1.0  # stands in for NaN, and fails every target


class Found(NamedTuple):
    """The smallest point that reaches the target or, where none does, the highest point."""

    reached: Bools
    point: Floats
    power: Floats


def smallest(
    power_at: PowerAt,
    target: Floats,
    limit: float,
    can_peak: Bools,
    *,
    every_point_to: int = 1,
    kinks: Floats | None = None,
    is_costly: bool = False,
) -> Found:
    """Search 1 to `limit`. Power must never fall as the point grows, except where `can_peak`.

    `kinks` has a point for each problem where a peak could be sharp. Where every point
    `is_costly`, few are tried in a round.
    """
    # The last point known to fail and the first known to pass, and the power at each.
    ends = np.tile([0, np.inf], (target.size, 1))
    powers = np.full(ends.shape, _NO_POWER)
    summits = np.full(target.size, float(limit))

    if can_peak.any():
        # Where a round has room to spare, the others join the survey and so save one.
        has_room = target.size * _grid(limit, every_point_to).size <= _ROOM and not is_costly
        rows = np.flatnonzero(can_peak | has_room)
        grids = _grids(rows, limit, every_point_to, kinks)
        points, values = _survey(power_at, rows, target[rows], grids, True, is_costly)
        _narrow(ends, powers, rows, points, values, target)
        # Where none passes, the highest point stands for the limit.
        stuck = np.isinf(ends[rows, 1]) & can_peak[rows]
        summits[rows[stuck]] = points[stuck, values[stuck].argmax(axis=1)]
        powers[rows[stuck], 0] = values[stuck].max(axis=1)

    fails, passes = ends.T
    halved = np.ones(target.size, dtype=bool)
    while True:
        unsettled = (passes - fails > np.maximum(1, fails * _RELATIVE_PRECISION)) & (fails < limit)
        rows = np.flatnonzero(unsettled)
        if not rows.size:
            reached = np.isfinite(passes)
            power = np.where(reached, powers[:, 1], powers[:, 0])
            point = np.where(reached, passes, summits)
            return Found(reached, point, np.where(power < 0, np.nan, power))
        count = 1 if is_costly else min(max(_POINTS_PER_ROUND // rows.size, 1), _MOST_POINTS)
        guesses = np.where(halved[rows], _crossing(ends[rows], powers[rows], target[rows]), np.nan)
        points = _points_between(fails[rows], passes[rows], guesses, limit, count)
        before = passes[rows] - fails[rows]
        _narrow(ends, powers, rows, points, _evaluate(power_at, rows, points), target)
        # A guess that gains little is followed by a plain split, which bounds the rounds.
        halved[rows] = np.isnan(guesses) | (passes[rows] - fails[rows] <= 0.75 * before)


def highest(power_at: PowerAt, target: Floats, limit: float, kinks: Floats | None = None) -> Found:
    """The summit from 1 to `limit`, found closely enough to tell whether it reaches the target."""
    rows = np.arange(target.size)
    points, values = _survey(power_at, rows, target, _grids(rows, limit, 1, kinks), False, False)
    column = values.argmax(axis=1)
    return Found(values[rows, column] >= target, points[rows, column], values[rows, column])


def first_in_run(power_at: PowerAt, target: Floats, found: Found, rows: Ints, run: int) -> None:
    """Lower the answers in `rows`, where power is sure to rise only over `run` points at a time."""
    rows = rows[found.reached[rows]]
    while rows.size:
        points = np.maximum(found.point[rows, None] - np.arange(run, 0, -1), 1)
        values = _evaluate(power_at, rows, points)
        enough = (values >= target[rows, None]) & (points < found.point[rows, None])
        lower = enough.any(axis=1)
        rows, first = rows[lower], (lower, enough[lower].argmax(axis=1))
        found.point[rows], found.power[rows] = points[first], values[first]


def _evaluate(power_at: PowerAt, rows: Ints, points: Floats) -> Floats:
    values = power_at(np.repeat(rows, points.shape[1]), points.ravel())
    return np.fmax(values, _NO_POWER).reshape(points.shape)


def _narrow(
    ends: Floats, powers: Floats, rows: Ints, points: Floats, values: Floats, target: Floats
) -> None:
    """Move the brackets to the first of these rising points that passes, and the one before."""
    enough = values >= target[rows, None]
    first = np.where(enough.any(axis=1), enough.argmax(axis=1), points.shape[1])
    pair = np.arange(rows.size)[:, None], first[:, None] + np.arange(2)
    for known, new in ((ends, points), (powers, values)):
        known[rows] = np.concatenate([known[rows, :1], new, known[rows, 1:]], axis=1)[pair]


def _crossing(ends: Floats, powers: Floats, target: Floats) -> Floats:
    """Where the target is met if the probit of power is linear in the root of the point."""
    with np.errstate(all="ignore"):
        low, high = special.ndtri(powers.T)
        share = (special.ndtri(target) - low) / (high - low)
        start, stop = np.sqrt(ends.T)
        guess = (start + share * (stop - start)) ** 2
    # Power levels off, so that over a wide bracket the line says little.
    return np.where(np.isfinite(high) & (stop < 3 * start), guess, np.nan)


def _points_between(
    fails: Floats, passes: Floats, guesses: Floats, limit: float, count: int
) -> Floats:
    """Whole points that crowd around a guess, or else spread geometrically over the bracket.

    A bracket with no pass yet gets the limit.
    """
    low, high = fails[:, None], np.minimum(passes, limit + 1)[:, None]
    is_guessed, widest = ~np.isnan(guesses)[:, None], (high - low).max() - 1
    count = int(min(count, widest, 3 + 4 * np.log10(widest) if is_guessed.all() else count))
    steps = np.arange(1, count + 1)
    start = np.maximum(low, 0.5)
    spread = np.maximum(np.rint(start * (high / start) ** (steps / (count + 1))), low + steps)
    offsets = steps - (count + 1) / 2
    reach = np.maximum(1, (high - low) / count * np.abs(offsets / count) ** 2)
    crowded = np.rint(guesses[:, None] + offsets * reach)
    points = np.minimum(np.maximum(np.where(is_guessed, crowded, spread), low + 1), high - 1)
    points[np.isinf(passes), -1] = limit
    return np.asarray(points)


@cache
def _grid(limit: float, every_point_to: int) -> Floats:
    # The point just under the limit shows whether power is still rising there.
    spread = np.exp(np.arange(0, np.log(limit), 1 / _GRID_POINTS_PER_E_FOLD))
    points = np.concatenate([np.arange(1, every_point_to + 1), spread, [0.999 * limit, limit]])
    return np.unique(np.rint(points))


def _grids(rows: Ints, limit: float, every_point_to: int, kinks: Floats | None) -> Floats:
    grids = np.tile(_grid(limit, every_point_to), (rows.size, 1))
    if kinks is None:
        return grids
    near = np.hstack([kinks[rows, None] + [-1, 0, 1], kinks[rows, None] * _AROUND_A_KINK])
    grids = np.sort(np.hstack([grids, np.clip(np.rint(near), 1, 0.99 * limit)]))
    place = np.arange(grids.shape[1])
    return np.maximum.accumulate(grids - place, axis=1) + place  # a repeated point moves up


def _survey(
    power_at: PowerAt,
    rows: Ints,
    target: Floats,
    points: Floats,
    to_first_pass: bool,
    is_costly: bool,
) -> tuple[Floats, Floats]:
    """Power over the grids, with each local peak that could matter moved to its exact summit."""
    values = np.full(points.shape, _NO_POWER)
    going, done = np.arange(rows.size), 0
    while going.size and done < points.shape[1]:
        count = 4 if is_costly else max(_SURVEY_POINTS_PER_ROUND // going.size, 4)
        if to_first_pass and not done:
            count = min(count, int((points[0] <= _USUAL_ANSWER).sum()))
        block = slice(done, done + count)
        values[going, block] = _evaluate(power_at, rows[going], points[going, block])
        if to_first_pass:
            going = going[values[going, block].max(axis=1) < target[going]]
        done = block.stop

    left, middle, right = values[:, :-2], values[:, 1:-1], values[:, 2:]
    # A smooth summit stands less far above its grid point than that does above its neighbours.
    drop = middle - np.minimum(left, right)
    matters = middle + drop >= np.minimum(target, values.max(axis=1))[:, None]
    is_peak = (middle > left) & (middle >= right) & (drop > _FLAT) & matters
    if to_first_pass:
        is_peak &= np.maximum.accumulate(values, axis=1)[:, 1:-1] < target[:, None]
    row, column = np.nonzero(is_peak)
    around = row[:, None], column[:, None] + np.arange(3)
    summits = _climb(power_at, rows[row], target[row], points[around], values[around], is_costly)
    points[row, column + 1], values[row, column + 1] = summits
    return points, values


def _climb(
    power_at: PowerAt, rows: Ints, target: Floats, points: Floats, values: Floats, is_costly: bool
) -> tuple[Floats, Floats]:
    """Narrow brackets of three points, the middle one highest, onto their summits."""
    going = np.arange(rows.size)
    while True:
        width = points[going, 2] - points[going, 0]
        top = values[going, 1]
        drop = top - values[going].min(axis=1)
        settled = (drop < _FLAT) | (drop < np.minimum(_PEAK_PRECISION, abs(top - target[going])))
        going = going[(width > np.maximum(2, points[going, 2] * _RELATIVE_PRECISION)) & ~settled]
        if not going.size:
            return points[:, 1], values[:, 1]
        count = 4 if is_costly else min(max(_POINTS_PER_ROUND // going.size, 4), 24)
        low, high = points[going, :1], points[going, 2:]
        inner = np.rint(low + 1 + (high - low - 2) * np.linspace(0, 1, count + 2))
        tried = np.hstack([low, inner, high])
        seen = np.hstack(
            [values[going, :1], _evaluate(power_at, rows[going], inner), values[going, 2:]]
        )
        each = np.arange(going.size)[:, None]
        best = 1 + seen[:, 1:-1].argmax(axis=1)[:, None]
        # Points repeat in a narrow bracket: the right-hand neighbour is the next different one.
        after = (tried > tried[each, best]).argmax(axis=1)[:, None]
        kept = np.hstack([best - 1, best, after])
        points[going], values[going] = tried[each, kept], seen[each, kept]
