import warnings

import numpy as np
import pandas as pd
import pytest

import crt2power_core as core
from tests import plain
from tests.designs import COLUMNS, reference

HARD = reference("hard_cases")


def test_figure_1_combined_power():
    power = core.calc_pwr_comb_outcome(
        dist="Chi2", K=8, m=50, alpha=0.05, beta1=0.2, beta2=0.4, varY1=0.5, varY2=1,
        rho01=0.05, rho02=0.1, rho1=0.01, rho2=0.1, r=1,
    )  # fmt: skip
    assert type(power) is float
    assert round(power, 4) == 0.8308


def test_figure_1_single_1df_clusters():
    clusters = core.calc_K_single_1dftest(
        dist="F", power=0.9, m=70, alpha=0.05, beta1=0.4, beta2=0.3, varY1=1.5, varY2=0.5,
        rho01=0.1, rho02=0.07, rho1=0.05, rho2=0.3, r=2,
    )  # fmt: skip
    assert (clusters.K1, clusters.K2) == (9, 18)


def test_figure_1_conjunctive_cluster_size():
    design = {
        "dist": "MVN", "K": 10, "alpha": 0.05, "beta1": 0.4, "beta2": 0.4, "varY1": 0.5, "varY2": 1,
        "rho01": 0.05, "rho02": 0.1, "rho1": 0.07, "rho2": 0.9, "r": 1, "two_sided": True,
    }  # fmt: skip
    # The paper's 465 gives 79.996%, which R rounds to 80%; 468 is the first to reach the target.
    assert core.calc_m_conj_test(power=0.79995, **design) == 465
    assert core.calc_pwr_conj_test(m=465, **design) == pytest.approx(0.7999611, abs=1e-7)
    m = core.calc_m_conj_test(power=0.8, **design)
    assert (type(m), m) == (int, 468)


def test_figure_1_all_methods():
    table = core.run_crt2_design(
        output="power", K=6, m=70, alpha=0.05, beta1=0.4, beta2=0.4, varY1=0.5, varY2=0.5,
        rho01=0.1, rho02=0.1, rho1=0.07, rho2=0.9, r=1,
    )  # fmt: skip
    assert list(table.index) == plain.KEYS
    # The paper prints 3 decimals of R's 4, and R's conjunctive t is off by up to 4e-4.
    large = [0.750, 0.752, 0.823, 0.881, 0.881, 0.810, 0.847, 0.756]
    small = [0.585, 0.587, 0.711, 0.785, 0.785, 0.634, 0.781, 0.638]
    assert table["Chi2"].tolist() == pytest.approx(large, abs=5.5e-4)
    assert table["F"].tolist()[:6] == pytest.approx(small[:6], abs=5.5e-4)
    assert table["F"].tolist()[6:] == pytest.approx(small[6:], abs=9.5e-4)


@pytest.mark.parametrize("column", COLUMNS)
def test_power_agrees_with_r(column):
    expected = reference("r_power")
    found = core.evaluate(expected.drop(columns=COLUMNS))
    # R rounds to 4 decimals, and integrates the conjunctive t at random.
    tolerance = 6e-4 if column.startswith("conjunctive") and column.endswith("_F") else 1e-4
    np.testing.assert_allclose(found[column], expected[column], rtol=0, atol=tolerance)


def test_sizes_agree_with_r():
    expected = reference("r_sizes")
    found = core.evaluate(expected.drop(columns=COLUMNS))
    np.testing.assert_array_equal(found[COLUMNS], expected[COLUMNS])


def test_hard_cases_through_evaluate():
    found = core.evaluate(HARD.drop(columns=COLUMNS))
    np.testing.assert_allclose(found[COLUMNS], HARD[COLUMNS], rtol=0, atol=1e-6)
    for _, row in found.iterrows():
        assert pd.isna(row[row.solved_for])
        assert all(column in row.note for column in COLUMNS if pd.isna(row[column]))


FAMILIES = {
    "combined": "comb_outcome",
    "single_1df": "single_1dftest",
    "disjunctive_2df": "disj_2dftest",
}


def r_named(key, dist, unknown, inputs, deltas):
    prefix = f"calc_{'pwr' if unknown == 'power' else unknown}_"
    if key.startswith("conjunctive"):
        dist = {"Chi2": "MVN", "F": "T"}[dist]
        function = getattr(core, prefix + "conj_test")
        return function(dist, **inputs, deltas=deltas, two_sided=key.endswith("2sided"))
    if key in FAMILIES:
        return getattr(core, prefix + FAMILIES[key])(dist, **inputs)
    return getattr(core, prefix + "pval_adj")(dist, **inputs)[key]


@pytest.mark.sweep
@pytest.mark.parametrize("row", HARD.to_dict("records"), ids=HARD["case"])
def test_hard_cases_through_the_r_named_functions(row):
    inputs = {k: v for k, v in row.items() if k not in [*COLUMNS, "case"] and pd.notna(v)}
    unknown = next(name for name in ("power", "K", "m") if name not in inputs)
    deltas = inputs.pop("delta1"), inputs.pop("delta2")
    for key, dist in plain.RESULTS:
        expected = row[f"{key}_{dist}"]
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = r_named(key, dist, unknown, inputs, deltas)
        explained = any(f"{key}_{dist}" in str(warning.message) for warning in caught)
        assert all(w.category is core.DesignWarning and w.filename == __file__ for w in caught)
        assert explained == (found is None) == pd.isna(expected)
        if found is not None and unknown == "K":
            assert found == (expected, plain.control_clusters(expected, row["r"]))
        elif found is not None:
            assert found == pytest.approx(expected, abs=1e-6, rel=0)
