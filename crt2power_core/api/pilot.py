"""The public function for pilot data."""

import warnings
from collections.abc import Hashable

import pandas as pd

from ..errors import DesignError, DesignWarning
from ..pilot import estimate


def estimate_inputs(
    data: pd.DataFrame,
    *,
    cluster: Hashable,
    outcome1: Hashable,
    outcome2: Hashable,
    arm: Hashable | None = None,
) -> "pd.Series[float]":
    """Estimate a design's inputs from a table with a row per person; the keywords name columns.

    Fits the bivariate random-intercept model by REML, with a mean for each outcome and arm. A
    person with one outcome missing still counts. Returns `varY1`, `varY2`, `rho01`, `rho02`,
    `rho1`, `rho2`, `clusters`, `people`, `mean_size` and `cv`; `rho2` is missing if no person has
    both outcomes. `.attrs` holds `measured_on1` and `measured_on2`, with `m1` or `m2` where one
    applies. Each caution, and any row left out, is a `DesignWarning`.
    """
    if not isinstance(data, pd.DataFrame):
        advice = " Call .to_pandas() on it." * hasattr(data, "to_pandas")
        raise DesignError(f"data must be a pandas DataFrame; got {type(data).__name__}.{advice}")
    found = estimate(data, cluster, (outcome1, outcome2), arm)
    for message in found.omissions + found.cautions:
        warnings.warn(message, DesignWarning, stacklevel=2)
    result = pd.Series(found.values)
    result.attrs.update(found.measurement)
    return result
