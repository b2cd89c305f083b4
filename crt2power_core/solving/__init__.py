"""Searches over the tests' power: for K, m and detectable effects; and what a result must say.

May import `text`, `trial` and `inference`.
"""

from .detectable import smallest_effects, undetectable
from .notes import TOO_FEW_CLUSTERS, reason, remarks
from .solver import fewest_clusters, solve

__all__ = [
    "TOO_FEW_CLUSTERS",
    "fewest_clusters",
    "reason",
    "remarks",
    "smallest_effects",
    "solve",
    "undetectable",
]
