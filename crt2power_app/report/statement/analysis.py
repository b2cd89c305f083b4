"""The planned test, its level and distribution, and the model behind it."""

from crt2power_core.text import counted, given_percent, plain
from crt2power_core.trial import COVARIATES, Design, Layout

from ...form.entry import Entry
from ...views.results import Results
from ...views.wording import in_its_units, listed
from .design import has_withdrawal

_ADJUSTMENTS = {"bonferroni": "Bonferroni", "sidak": "Šidák", "dap": "Dubey/Armitage-Parmar (D/AP)"}
_JOINT_TESTS = {
    "combined": "the combined outcomes test, a two-sided test of no effect on the sum of the two "
    "outcomes",
    "single_1df": "the single weighted 1-DF test, a two-sided test of no effect on either outcome "
    "that weights their two statistics equally",
    "disjunctive_2df": "the disjunctive 2-DF test, a joint, two-sided test of no effect on either "
    "outcome",
}


def analysis(results: Results) -> list[str]:
    entry, trial = results.entry, results.trial(results.planned)
    return [
        _split_between_arms(entry),
        _test(entry, trial),
        *_margins(entry),
        _recoding(entry),
        *_model_over_time(entry),
        *_covariates(entry),
        f"Power is based on the {_distribution(entry, trial)}.",
    ]


def _level(share: float) -> str:
    return f"{plain(100 * share, 3)}%"


def _level_of_a_comparison(entry: Entry) -> str:
    if entry.value("treatment_arms") == 1:
        return given_percent(entry.value("alpha"))
    return _level(float(Layout(entry.partial).alpha[0]))


def _split_between_arms(entry: Entry) -> str:
    if (count := entry.value("treatment_arms")) == 1:
        return ""
    alpha = given_percent(entry.value("alpha"))
    return (
        f"Each treatment arm is compared with control, and the {alpha} significance level is "
        f"split equally between the {plain(count)} comparisons."
    )


def _test(entry: Entry, trial: Design) -> str:
    test, level = entry.planned.test, _level_of_a_comparison(entry)
    if test.is_conjunctive:
        sides = "one" if test.key == "conjunctive_1sided" else "two"
        return (
            f"Both outcomes must be significant, each in a {sides}-sided test at the {level} "
            "level (the conjunctive, or intersection-union, test)."
        )
    if test.key in _JOINT_TESTS:
        return f"The primary analysis is {_JOINT_TESTS[test.key]}, at the {level} level."
    return (
        f"Each outcome is tested on its own, two-sided, with the {_ADJUSTMENTS[test.key]} "
        f"adjustment for a family-wise level of {level} ({_level(float(test.level_in(trial)[0]))} "
        "for each outcome)."
    )


def _margins(entry: Entry) -> list[str]:
    if not entry.planned.test.is_conjunctive:
        return []
    sentences = []
    for q in (1, 2):
        if margin := entry.value(f"delta{q}"):
            against = f"a difference of {in_its_units(entry, q, margin)}, in place of 0"
            if entry.planned.test.key == "conjunctive_1sided":
                kind = "non-inferiority" if is_non_inferiority(entry, q) else "superiority"
                against = f"a {kind} margin of {in_its_units(entry, q, abs(margin))}"
            sentences.append(f"The test of {entry.in_prose(q)} is against {against}.")
    return sentences


def is_non_inferiority(entry: Entry, q: int) -> bool:
    return bool(entry.value(f"delta{q}") * entry.partial.sign(q, True)[0] < 0)


def _recoding(entry: Entry) -> str:
    """Only a test that adds the outcomes depends on it."""
    if entry.planned.test.key not in ("combined", "single_1df") or not entry.reversed_outcomes:
        return ""
    names = listed([entry.in_prose(q) for q in entry.reversed_outcomes])
    return f"For this test we reverse-code {names}, so that higher is better."


def _model_over_time(entry: Entry) -> list[str]:
    if not entry.structure.has_periods:
        return []
    return [
        "Both effects are estimated in one linear mixed model, with a fixed effect for each "
        "outcome and period.",
        "They are taken to be immediate and constant over time"
        + ", with no carry-over once treatment stops" * has_withdrawal(entry)
        + ".",
    ]


def _covariates(entry: Entry) -> list[str]:
    if not entry.partial.has(*COVARIATES):
        return []
    explained = []
    for q in (1, 2):
        shares = [
            f"{given_percent(share)} of the variance {where} {entry.nouns.cluster.many}"
            for stem, where in (("r2_person", "within"), ("r2_cluster", "between"))
            if (share := entry.value(f"{stem}{q}"))
        ]
        explained += [f"{listed(shares)} for {entry.in_prose(q)}"] * bool(shares)
    count, cluster = entry.value("cluster_covariates"), entry.nouns.cluster.one
    return [
        "The analysis adjusts for covariates, taken to explain "
        f"{', and '.join(explained) or 'none of the variance'}.",
        "The variances and correlations above are before adjustment." * bool(explained),
        f"We allow for the degrees of freedom and chance imbalance of "
        f"{counted(count, 'covariate')} measured on the {cluster}."
        if count
        else f"No covariate is measured on the {cluster}.",
    ]


def _distribution(entry: Entry, trial: Design) -> str:
    test, df = entry.planned.test, float(Layout(trial).df[0])
    df1 = 2 if test.key == "disjunctive_2df" else 1
    if entry.planned.dist == "Chi2":
        if test.is_conjunctive:
            return "large-sample bivariate normal distribution"
        return f"large-sample χ² distribution with {counted(df1, 'degree')} of freedom"
    if test.is_conjunctive:
        return f"bivariate t distribution with {counted(df, 'degree')} of freedom"
    return f"F distribution with {df1} and {plain(df)} degrees of freedom"
