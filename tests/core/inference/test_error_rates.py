import numpy as np
import pandas as pd
import pytest
from scipy import stats

from crt2power_core import DesignError, DesignWarning, error_rates, run_crt2_design, simulate
from crt2power_core.batch.grid import PAPER_GRID, grid_chunks
from crt2power_core.inference.exact_rates import false_positive_rate
from crt2power_core.inference.methods import TESTS
from tests import plain
from tests.designs import CIRCL

SIZED = CIRCL | {"K": 15, "m": 300}
TRIALS = 100_000


def assert_within_chance(found, expected, *sample_sizes):
    """Four standard errors: these seeded tests make about a hundred comparisons."""
    expected = np.asarray(expected)
    variance = np.maximum(expected * (1 - expected), 1e-4) * sum(1 / n for n in sample_sizes)
    np.testing.assert_array_less(np.abs(np.asarray(found) - expected), 4 * np.sqrt(variance))


def test_dap_is_liberal_when_the_statistics_are_nearly_uncorrelated():
    rates = error_rates(
        **SIZED | {"m": 100, "rho01": 0.1, "rho02": 0.1, "rho1": 0.005, "rho2": 0.9}
    )
    assert rates.loc["dap", "false_positive_rate"] == pytest.approx(0.090883, abs=5e-7)


def test_independent_outcomes_have_the_textbook_rates():
    design = SIZED | {"rho1": 0, "rho2": 0, "varY2": 0.23}
    rates, marginal = error_rates(**design), run_crt2_design("power", **design)["Chi2"][:3]
    assert rates["false_positive_rate"].tolist() == pytest.approx([1 - 0.975**2, 0.05, 0.05])
    assert rates["power_at_least_one"].tolist() == pytest.approx(1 - (1 - marginal) ** 2)


def test_dap_over_the_papers_grid():
    rates = np.concatenate(
        [false_positive_rate(d, TESTS["dap"]) for _, d in grid_chunks(PAPER_GRID)]
    )
    assert (round((rates > 0.055).mean(), 2), round(rates.max(), 3)) == (0.72, 0.091)


@pytest.mark.parametrize(("K", "published"), [(4, 0.177), (6, 0.121), (15, 0.073)])
def test_the_2df_test_follows_hotelling(K, published):
    pooled = 2 * K - 2
    criticals = np.array([stats.chi2.isf(0.05, 2), 2 * stats.f.isf(0.05, 2, pooled - 2)])
    as_f = criticals * (pooled - 1) / (2 * pooled)
    size = stats.f.sf(as_f, 2, pooled - 1)
    assert round(size[0], 3) == published

    omega, _ = plain.estimates(plain.DEFAULTS | SIZED | {"K": K})
    effects = np.array([0.1, 0.1]) / np.sqrt([0.23, 0.25])
    power = stats.ncf.sf(as_f, 2, pooled - 1, effects @ np.linalg.solve(omega, effects))
    row = simulate(**SIZED | {"K": K}, seed=K).loc["disjunctive_2df"]
    assert_within_chance(row[["false_positive_rate_Chi2", "false_positive_rate_F"]], size, TRIALS)
    assert_within_chance(row[["power_Chi2", "power_F"]], power, TRIALS)


def test_large_trials_agree_with_the_formulas():
    design = SIZED | {"K": 5000, "beta1": -0.004, "beta2": 0.005, "rho2": 0.6, "dropout": 0.2}
    table, exact = simulate(**design, seed=1), error_rates(**design)
    formula = run_crt2_design("power", **design)
    for dist in ("Chi2", "F"):
        expected = [*exact["power_at_least_one"], *formula[dist][3:]]
        assert_within_chance(table[f"power_{dist}"], expected, TRIALS)
        expected = [*exact["false_positive_rate"], 0.05, 0.05, 0.05]
        expected += [
            max(plain.power(design | {zero: zero_value}, key, dist) for zero, zero_value in nulls)
            for nulls in [[("beta1", -1e-300), ("beta2", 0)]]  # outcome 1 stays reversed
            for key in plain.KEYS[6:]
        ]
        assert_within_chance(table[f"false_positive_rate_{dist}"], expected, TRIALS)


def rejections_among_people(design, effects, runs, generator):
    """Simulates every person, then analyses cluster means, with none of the core's code."""
    sds = np.sqrt([design["varY1"], design["varY2"]])
    between = np.array([[design["rho01"], design["rho1"]], [design["rho1"], design["rho02"]]])
    within = np.array([[1, design["rho2"]], [design["rho2"], 1]]) - between
    K1, K2 = design["K"], plain.control_clusters(design["K"], design["r"])
    people = generator.multivariate_normal([0, 0], between, (runs, K1 + K2, 1))
    people = people + generator.multivariate_normal([0, 0], within, (runs, K1 + K2, design["m"]))
    means = people.mean(axis=2) * sds
    arms = means[:, :K1] + effects, means[:, K1:]
    difference = arms[0].mean(axis=1) - arms[1].mean(axis=1)
    residuals = np.concatenate([arm - arm.mean(axis=1, keepdims=True) for arm in arms], axis=1)
    cov = np.einsum("rki,rkj->rij", residuals, residuals) / (K1 + K2 - 2) * (1 / K1 + 1 / K2)
    se = np.sqrt(np.einsum("rii->ri", cov))
    signs, margins = np.sign([design["beta1"], design["beta2"]]), np.array(design["deltas"])
    t, c = signs * difference / se, signs.prod() * cov[:, 0, 1] / se.prod(axis=1)
    beyond = np.where(margins == 0, signs, 1) * (difference - margins) / se
    hotelling = np.einsum("ri,rij,rj->r", difference, np.linalg.inv(cov), difference)

    rates, df = {}, K1 + K2 - 4
    for dist, reference in (("Chi2", stats.norm), ("F", stats.t(df))):
        levels = [0.025, 1 - 0.95**0.5, 1 - 0.95 ** (1 / 2 ** (1 - abs(design["rho2"])))]
        two_sided = reference.isf(0.025)
        rejected = [
            *(np.abs(t).max(axis=1) > reference.isf(level / 2) for level in levels),
            np.abs(difference @ signs) / np.sqrt(signs @ cov @ signs) > two_sided,
            np.abs(t.sum(axis=1)) / np.sqrt(2 + 2 * c) > two_sided,
            hotelling
            > (stats.chi2.isf(0.05, 2) if dist == "Chi2" else 2 * stats.f.isf(0.05, 2, df)),
            beyond.min(axis=1) > reference.isf(0.05),
            np.abs(beyond).min(axis=1) > two_sided,
        ]
        rates[dist] = np.mean(rejected, axis=1)
    return pd.DataFrame(rates)


@pytest.mark.slow
@pytest.mark.parametrize("deltas", [(0, 0), (-3, 0)])
def test_it_agrees_with_a_simulation_of_individual_people(deltas):
    design = {"K": 4, "m": 8, "r": 1.5, "beta1": -1.5, "beta2": 0.6, "varY1": 4, "varY2": 1}
    design |= {"rho01": 0.1, "rho02": 0.05, "rho1": 0.04, "rho2": 0.5, "deltas": deltas}
    runs, generator = 20_000, np.random.default_rng(5)
    power, null, first, second = (
        rejections_among_people(design, np.array(effects), runs, generator)
        for effects in ([-1.5, 0.6], [0, 0], [deltas[0], 0.6], [-1.5, deltas[1]])
    )
    null.iloc[6:] = np.maximum(first, second).iloc[6:]
    table = simulate(**design, seed=6)
    for dist in ("Chi2", "F"):
        assert_within_chance(table[f"power_{dist}"], power[dist], TRIALS, runs)
        assert_within_chance(table[f"false_positive_rate_{dist}"], null[dist], TRIALS, runs)


def test_a_seed_repeats_the_table_and_intervals_are_wilsons():
    table = simulate(**SIZED, trials=2000, seed=3)
    pd.testing.assert_frame_equal(table, simulate(**SIZED, trials=2000, seed=3))
    assert not table.equals(simulate(**SIZED, trials=2000, seed=4))
    rate, *interval = table.loc["combined", ["power_F", "power_F_low", "power_F_high"]]
    expected = stats.binomtest(round(rate * 2000), 2000).proportion_ci(method="wilson")
    assert interval == pytest.approx(list(expected))


def test_unequal_clusters_are_simulated_as_equal_and_it_says_so():
    with pytest.warns(DesignWarning, match="takes cluster sizes as equal"):
        table = simulate(**SIZED, cv=0.7, trials=500, seed=1)
    pd.testing.assert_frame_equal(table, simulate(**SIZED, trials=500, seed=1))


@pytest.mark.parametrize(("K", "r", "runnable"), [(1, 1, 0), (1, 2, 6), (2, 1, 8)])
def test_too_few_clusters_give_a_reason(K, r, runnable):
    with pytest.warns(DesignWarning, match="at least 5 clusters"):
        table = simulate(**SIZED | {"K": K}, r=r, trials=500, seed=1)
    assert (table["power_Chi2"].count(), table["power_F"].count()) == (runnable, 0)


@pytest.mark.parametrize("bad", [{"trials": 0}, {"trials": 1.5}, {"seed": -1}, {"seed": True}])
def test_bad_settings_are_refused_by_name(bad):
    with pytest.raises(DesignError, match=f"^{next(iter(bad))} "):
        simulate(**SIZED, **bad)
