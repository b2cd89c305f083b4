"""Searches on the lowest power over unknown correlations, without trying all of them throughout.

The lowest power over a few points is never below the lowest over all. So the answer for a few
points stands if every point passes there; otherwise the worst point joins them, and they go again.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..arrays import Floats, Ints
from ..trial.correlations import candidates
from .problems import Problems
from .search import Found, PowerAt

Search: TypeAlias = Callable[[Problems, PowerAt], Found]
InputsAt: TypeAlias = Callable[[Floats], dict[str, Floats]]
_FIRST_GUESS = 15.0
_SAME_POWER = 1e-12
_NOISE = 1e-9  # of the integrals; among points this close, the weakest is called the worst


def search_worst_case(
    problems: Problems, varied: str | InputsAt, search: Search, guess: float = 0, **fixed: Floats
) -> tuple[Found, Ints]:
    """What `search` finds for an input, and the least favourable point there.

    `varied` is its name or, where a point of the search sets several inputs, gives those.
    """
    inputs_at = varied if callable(varied) else lambda points: {varied: points}
    size = problems.design_row.size
    worst = np.zeros(size, dtype=np.intp)
    if not problems.designs.structure.unknown:
        return search(problems, problems.varying(inputs_at, **fixed)), worst

    # The worst point moves little with the size, unless every power there has reached 1.
    guess = guess or max(_FIRST_GUESS, len(problems.designs.structure.schedule.rows))
    # The conjunctive tests cost most, and their worst point is nearly always the weakest.
    possible = candidates(problems.each_design(), problems.uses_margins).possible
    is_weakest = np.arange(possible.shape[1]) == possible.argmax(axis=1)[:, None]
    likely = problems._replace(tried=is_weakest | ~problems.uses_margins[:, None])
    powers = likely.power_by_candidate(**fixed, **inputs_at(np.full(size, guess)))
    tried = np.arange(powers.shape[1]) == _lowest(powers)[:, None]
    found = Found(np.zeros(size, dtype=bool), np.empty(size), np.empty(size))
    rows = np.arange(size)
    while rows.size:
        whole, given = problems.take(rows), {key: values[rows] for key, values in fixed.items()}
        few = whole._replace(tried=tried[rows])
        step = search(few, few.varying(inputs_at, **given))
        powers = whole.power_by_candidate(**given, **inputs_at(step.point))
        worst[rows], lowest = _lowest(powers, _NOISE), powers.min(axis=1)
        found.reached[rows], found.point[rows], found.power[rows] = step.reached, step.point, lowest
        falls_short = lowest < np.where(step.reached, whole.target, step.power - _SAME_POWER)
        next_point = _lowest(powers)
        goes_on = falls_short & ~tried[rows, next_point]
        rows = rows[goes_on]
        tried[rows, next_point[goes_on]] = True
    return found, worst


def lowest_power(problems: Problems) -> tuple[Floats, Ints]:
    """Each problem's power, and its least favourable point."""
    if not problems.designs.structure.unknown:
        return problems.power(), np.zeros(problems.design_row.size, dtype=np.intp)
    powers = problems.power_by_candidate()
    return powers.min(axis=1), _lowest(powers, _NOISE)


def _lowest(powers: Floats, within: float = 0) -> Ints:
    powers = np.nan_to_num(powers, nan=-1, posinf=2)
    return (powers <= powers.min(axis=1, keepdims=True) + within).argmax(axis=1)
