"""Designs and reference tables that many tests share."""

from pathlib import Path

import pandas as pd

from tests import plain

ROOT = Path(__file__).parent.parent
COLUMNS = [f"{key}_{dist}" for key, dist in plain.RESULTS]
CIRCL = {
    "beta1": 0.1, "beta2": 0.1, "varY1": 0.23, "varY2": 0.25,
    "rho01": 0.025, "rho02": 0.025, "rho1": 0.01, "rho2": 0.05,
}  # fmt: skip
PEAKED = {
    "beta1": 0.07, "beta2": 0.33, "varY1": 1, "varY2": 1,
    "rho01": 0.06, "rho02": 0.2, "rho1": 0.06, "rho2": -0.68,
}  # fmt: skip


def reference(name):
    return pd.read_csv(ROOT / "tests" / "data" / f"{name}.csv", dtype={"schedule": str})
