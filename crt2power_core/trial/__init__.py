"""What a trial is: its inputs and their checks, its layout, and its estimates' covariance.

May import `text`.
"""

from .covariance import design_effects, is_reversed, statistics
from .design import Design, control_clusters
from .outcome_forms import FORM_PARAMETERS, FORMS, in_form, with_derived
from .parameters import MAX_K, PARAMETERS, UNKNOWNS, Parameter, Unknown
from .validation import check, out_of_range, possible, range_message, rho1_limit, rho2_reach

__all__ = [
    "FORMS",
    "FORM_PARAMETERS",
    "MAX_K",
    "PARAMETERS",
    "UNKNOWNS",
    "Design",
    "Parameter",
    "Unknown",
    "check",
    "control_clusters",
    "design_effects",
    "in_form",
    "is_reversed",
    "out_of_range",
    "possible",
    "range_message",
    "rho1_limit",
    "rho2_reach",
    "statistics",
    "with_derived",
]
