"""What a trial is: its inputs and their checks, its layout, and its estimates' covariance.

May import `text`.
"""

from .correlations import rho1_limit, rho2_reach
from .covariance import design_effect, statistics
from .design import Design
from .layout import TOO_FEW_CLUSTERS, control_clusters
from .outcome_forms import FORM_PARAMETERS, FORMS, in_form, with_derived
from .parameters import BASIC_INPUTS, MAX_K, PARAMETERS, UNKNOWNS, Parameter, Unknown
from .reading import word_in
from .validation import check, out_of_range, possible, range_message

__all__ = [
    "BASIC_INPUTS",
    "FORMS",
    "FORM_PARAMETERS",
    "MAX_K",
    "PARAMETERS",
    "TOO_FEW_CLUSTERS",
    "UNKNOWNS",
    "Design",
    "Parameter",
    "Unknown",
    "check",
    "control_clusters",
    "design_effect",
    "in_form",
    "out_of_range",
    "possible",
    "range_message",
    "rho1_limit",
    "rho2_reach",
    "statistics",
    "with_derived",
    "word_in",
]
