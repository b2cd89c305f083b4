"""What the p-value adjustments really do in large samples, from the bivariate normal."""

import numpy as np

from ..arrays import Floats
from ..trial.covariance import statistics
from ..trial.design import Design
from .methods import Analysis, Test


def false_positive_rate(designs: Design, adjustment: Test) -> Floats:
    """Of one treatment arm's comparison with control. The correlations must be known."""
    zero = np.zeros(designs.size)
    return rejects_either(designs.replace(beta1=zero, beta2=zero), adjustment)


def rejects_either(designs: Design, adjustment: Test) -> Floats:
    either = Analysis(adjustment, "Chi2").for_either_outcome
    return np.clip(either.power(statistics(designs), adjustment.level_in(designs)), 0, 1)
