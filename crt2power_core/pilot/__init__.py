"""Estimates a design's variances and correlations from data with a row per person.

May import `text` and `trial`.
"""

from .columns import read_labels, yes_or_no
from .estimation import Estimate, estimate
from .rounding import rounded_inputs

__all__ = ["Estimate", "estimate", "read_labels", "rounded_inputs", "yes_or_no"]
