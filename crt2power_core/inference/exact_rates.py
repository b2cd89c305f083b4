"""What the p-value adjustments really do in large samples, from the bivariate normal."""

import numpy as np
import pandas as pd

from ..api.arguments import design_from
from ..api.tables import table_by_test
from ..arrays import Floats
from ..trial.covariance import statistics
from ..trial.design import Design
from .bivariate import both_exceed_in_size
from .distributions import critical_t, power_1df
from .methods import ADJUSTMENTS, Test


def error_rates(
    *,
    K: int,
    m: float,
    alpha: float = 0.05,
    beta1: float,
    beta2: float,
    varY1: float,
    varY2: float,
    rho01: float,
    rho02: float,
    rho1: float,
    rho2: float,
    r: float = 1,
    cv: float = 0,
    dropout: float = 0,
) -> pd.DataFrame:
    """Exact large-sample rejection rates of the Bonferroni, Šidák and D/AP adjustments.

    Indexed by test. `false_positive_rate` is the family-wise error rate, which does not depend
    on K, the effects or the variances. `power_at_least_one` is the chance of rejecting for at
    least one outcome; the power reported elsewhere is the smaller of the two marginal powers.

    >>> rates = error_rates(K=10, m=100, beta1=0.3, beta2=0.3, varY1=1, varY2=1,
    ...                     rho01=0.1, rho02=0.1, rho1=0.005, rho2=0.9)
    >>> round(float(rates.loc["dap", "false_positive_rate"]), 6)
    0.090883
    """
    design = design_from(locals())
    rates = [[false_positive_rate(design, t)[0], rejects_either(design, t)[0]] for t in ADJUSTMENTS]
    columns = ("false_positive_rate", "power_at_least_one")
    return table_by_test(np.array(rates), columns, tuple(test.key for test in ADJUSTMENTS))


def false_positive_rate(designs: Design, adjustment: Test) -> Floats:
    zero = np.zeros(designs.size)
    return rejects_either(designs._replace(beta1=zero, beta2=zero), adjustment)


def rejects_either(designs: Design, adjustment: Test) -> Floats:
    s, level = statistics(designs), adjustment.level(designs.alpha, designs.rho2)
    both = both_exceed_in_size(s.z1, s.z2, s.c, critical_t(level / 2, None), None)
    return np.clip(power_1df(s.z1, level, None) + power_1df(s.z2, level, None) - both, 0, 1)
