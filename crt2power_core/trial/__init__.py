"""What a trial is: its inputs and their checks, its layout, and its estimates' covariance.

May import `text`.
"""

from .correlations import candidates, cluster_scale, rho1_limit, rho2_reach
from .covariance import COVARIATES, design_effect
from .design import Design, numbers_in
from .layout import TOO_FEW_CLUSTERS, Layout
from .outcome_forms import (
    FEW_EVENTS,
    FORM_PARAMETERS,
    FORMS,
    arm_means,
    field_with_effect,
    has_few_events,
    in_form,
    ratio_too_large,
    variance_with_effect,
    with_derived,
)
from .parameters import (
    BASIC_INPUTS,
    CHOICE_INPUTS,
    MAX_K,
    MAX_M,
    MAY_BE_UNKNOWN,
    PARAMETERS,
    UNKNOWNS,
    Parameter,
    Unknown,
)
from .reading import is_unknown, read_choices, read_number, word_in
from .structure import (
    CLUSTER,
    EVERYONE,
    MEASURED_ON,
    OTHERS,
    SUBSAMPLE,
    TRIAL_DESIGNS,
    UNKNOWN,
    Structure,
)
from .validation import Refusal, check, out_of_range, possible
from .writing import inputs_of

__all__ = [
    "BASIC_INPUTS",
    "CHOICE_INPUTS",
    "CLUSTER",
    "COVARIATES",
    "EVERYONE",
    "FEW_EVENTS",
    "FORMS",
    "FORM_PARAMETERS",
    "MAX_K",
    "MAX_M",
    "MAY_BE_UNKNOWN",
    "MEASURED_ON",
    "OTHERS",
    "PARAMETERS",
    "SUBSAMPLE",
    "TOO_FEW_CLUSTERS",
    "TRIAL_DESIGNS",
    "UNKNOWN",
    "UNKNOWNS",
    "Design",
    "Layout",
    "Parameter",
    "Refusal",
    "Structure",
    "Unknown",
    "arm_means",
    "candidates",
    "check",
    "cluster_scale",
    "design_effect",
    "field_with_effect",
    "has_few_events",
    "in_form",
    "inputs_of",
    "is_unknown",
    "numbers_in",
    "out_of_range",
    "possible",
    "ratio_too_large",
    "read_choices",
    "read_number",
    "rho1_limit",
    "rho2_reach",
    "variance_with_effect",
    "with_derived",
    "word_in",
]
