"""Solves the designs of all who are waiting in one call: five cost under twice as much as one.

So the busier the server, the less each answer costs. Nothing is ever answered twice.
"""

from weakref import WeakKeyDictionary

from crt2power_core.solving import Solution, solve
from crt2power_core.trial import Design, Unknown

# By identity, and forgotten with the design when its visitor changes it or leaves.
_waiting = WeakKeyDictionary[Design, object]()
_solved = WeakKeyDictionary[Design, Solution]()


def expect(design: Design, unknown: Unknown) -> None:
    """Say that this very design is about to be solved on the event loop's thread."""
    _waiting[design] = (unknown, design.structure, *design.columns)


def solve_together(design: Design, unknown: Unknown) -> Solution:
    """As `solve`, for one design."""
    if kind := _waiting.get(design):
        alike = [other for other, its_kind in _waiting.items() if its_kind == kind]
        for other in alike:
            del _waiting[other]
        solution = solve(Design.joined(alike), unknown)
        for row, other in enumerate(alike):
            _solved[other] = Solution(*(table[row : row + 1] for table in solution))
    return _solved.pop(design, None) or solve(design, unknown)
