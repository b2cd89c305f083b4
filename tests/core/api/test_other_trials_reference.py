import warnings

import numpy as np
import pandas as pd
import pytest

from crt2power_core import DesignWarning, evaluate, run_crt2_design
from tests.designs import COLUMNS, reference

CASES = reference("trial_cases")


def test_evaluate_reproduces_every_case_in_one_table():
    found = evaluate(CASES.drop(columns=COLUMNS))
    np.testing.assert_allclose(found[COLUMNS], CASES[COLUMNS], rtol=0, atol=1e-6)


@pytest.mark.sweep
@pytest.mark.parametrize("row", CASES.index, ids=CASES["case"])
def test_keywords_give_what_the_table_does(row):
    given = CASES.drop(columns=["case", *COLUMNS]).loc[row].dropna().to_dict()
    given |= {n: float(given[n]) for n in ("rho1", "rho2") if given.get(n, "unknown") != "unknown"}
    output = next(name for name in ("power", "K", "m") if name not in given)
    with warnings.catch_warnings(action="ignore", category=DesignWarning):
        table = run_crt2_design(output, deltas=(given.pop("delta1", 0), 0), **given)
    answers = table[["K1_Chi2", "K1_F"] if output == "K" else ["Chi2", "F"]]
    found = pd.concat([answers[column] for column in answers]).to_numpy(float, na_value=np.nan)
    np.testing.assert_allclose(found, CASES.loc[row, COLUMNS].astype(float), rtol=0, atol=1e-6)


def test_the_published_stepped_wedges():
    wedges = reference("stepped_wedge")
    found = evaluate(wedges.drop(columns="conjunctive_1sided_F"))["conjunctive_1sided_F"]
    np.testing.assert_allclose(found, wedges["conjunctive_1sided_F"], rtol=0, atol=1e-6)
    assert (found - wedges["published"]).abs().lt(1e-3).sum() == 28


def test_one_outcome_on_any_schedule_agrees_with_steppedpower():
    peers = reference("schedules")
    found = evaluate(peers.drop(columns="bonferroni_Chi2"))["bonferroni_Chi2"]
    np.testing.assert_allclose(found, peers["bonferroni_Chi2"], rtol=0, atol=1e-6)
