"""Searches over the tests' power: for K, m and detectable effects; and what a result must say.

May import `text`, `trial` and `inference`.
"""

from .detectable import smallest_effects, undetectable
from .reasons import reason_by_analysis
from .remarks import remarks_on
from .solver import fewest_clusters, solve

__all__ = [
    "fewest_clusters",
    "reason_by_analysis",
    "remarks_on",
    "smallest_effects",
    "solve",
    "undetectable",
]
