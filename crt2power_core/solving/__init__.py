"""Searches over the tests' power: for K, m and detectable effects; and what a result must say.

May import `text`, `trial` and `inference`.
"""

from .detectable import smallest_effects, undetectable
from .reasons import limiting_outcome, reason_by_analysis
from .remarks import Remark, joint_analysis_notes, remarks_on
from .solver import Solution, either_outcome_power, fewest_clusters, solve, solved_trials

__all__ = [
    "Remark",
    "Solution",
    "either_outcome_power",
    "fewest_clusters",
    "joint_analysis_notes",
    "limiting_outcome",
    "reason_by_analysis",
    "remarks_on",
    "smallest_effects",
    "solve",
    "solved_trials",
    "undetectable",
]
