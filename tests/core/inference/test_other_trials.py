import numpy as np
import pytest
from scipy import stats

from crt2power_core import DesignError, error_rates, run_crt2_design, simulate
from tests import plain
from tests.core import people
from tests.core.trials import keywords, random_trial
from tests.designs import CIRCL

SMALL = {"K": 5, "m": 6, "beta1": 0.7, "beta2": -0.9, "varY1": 1, "varY2": 1, "better2": "lower"}
SMALL |= {"rho01": 0.1, "rho02": 0.2, "rho1": 0.1}


@pytest.mark.parametrize(
    "more",
    [
        {"rho2": 0.5, "cluster_covariates": 3, "r2_cluster1": 0.5, "r2_person2": 0.4, "r": 1.4},
        {"treatment_arms": 3, "measured_on2": "others", "m2": 2},
        {"treatment_arms": 2, "cluster_covariates": 2, "rho2": -0.3, "measured_on1": "subsample"}
        | {"m1": 3},
    ],
    ids=["covariates", "arms", "both"],
)
def test_simulate_agrees_with_a_simulation_of_individual_people(more):
    trial, runs = SMALL | more, 12_000
    noise, covariance = people.analyse(
        trial, *people.simulated_means(trial, runs, np.random.default_rng(2))
    )
    alpha, (_, df) = 0.05 / trial.get("treatment_arms", 1), plain.estimates(trial)
    table = simulate(**trial, trials=50_000, seed=3)

    def rates(effects):
        estimates = noise + effects
        t = estimates / np.sqrt(np.einsum("rii->ri", covariance)) * [1, -1]
        hotelling = np.einsum("ri,rij,rj->r", estimates, np.linalg.inv(covariance), estimates)
        rejected = [
            np.abs(t).max(axis=1) > stats.t.isf(alpha / 4, df),
            hotelling > 2 * stats.f.isf(alpha, 2, df),
            t.min(axis=1) > stats.t.isf(alpha, df),
        ]
        return np.mean(rejected, axis=1)

    null = [*rates([0, 0])[:2], max(rates([0, -0.9])[2], rates([0.7, 0])[2])]
    for column, expected in (("power_F", rates([0.7, -0.9])), ("false_positive_rate_F", null)):
        found = table.loc[["bonferroni", "disjunctive_2df", "conjunctive_1sided"], column]
        error = np.sqrt(found * (1 - found) * (1 / runs + 1 / 50_000))
        assert ((found - expected).abs() < 4 * error).all()


def test_error_rates_are_the_bivariate_normals_for_any_trial():
    for seed in range(30):
        trial = random_trial(seed, unknown=0) | {"K": 30, "better1": None, "better2": None}
        omega, _ = plain.estimates(trial)
        se = np.sqrt(omega.diagonal())
        z = [trial["beta1"], trial["beta2"]] / np.sqrt([trial["varY1"], trial["varY2"]]) / se
        t = stats.norm.isf(trial["alpha"] / trial.get("treatment_arms", 1) / 4)
        expected = [
            1 - stats.multivariate_normal(mean, omega / np.outer(se, se)).cdf(
                [t, t], lower_limit=[-t, -t]
            )
            for mean in (0 * z, z)
        ]  # fmt: skip
        given = keywords(trial)
        del given["deltas"]
        np.testing.assert_allclose(error_rates(**given).loc["bonferroni"], expected, atol=1e-6)


def test_what_cannot_be_done_is_refused_by_name():
    sized = CIRCL | {"K": 15, "m": 300}
    for function in (simulate, error_rates):
        with pytest.raises(DesignError, match=f"^rho2 must be a number for {function.__name__}"):
            function(**sized | {"rho2": "unknown"})
    with pytest.raises(DesignError, match=r"one period only; trial_design='baseline'"):
        simulate(**sized, trial_design="baseline", cac1=0.5, cac2=0.5)


def test_chance_imbalance_keeps_the_promise_of_power():
    trial = SMALL | {"K": 15, "rho2": 0.3, "beta1": 0.5, "beta2": -9, "cluster_covariates": 5}
    promised = run_crt2_design("power", **trial).loc["conjunctive_2sided", "F"]
    simulated = simulate(**trial, seed=1).loc["conjunctive_2sided", "power_F"]
    assert simulated == pytest.approx(promised, abs=0.01)
