"""The sample-size paragraph, covering CONSORT's cluster extension (item 7a) and DELTA2."""

import math

from crt2power_core.text import counted, given_percent, plain
from crt2power_core.trial import Layout

from ..citations import PAPER, SOFTWARE, UNEQUAL_SIZES
from ..form.entry import Entry
from ..views.cautions import cautions
from ..views.results import Result, Results
from ..views.wording import arms, margin_is_misused, power_to_show
from .icc_scenarios import FACTORS, IccScenario, icc_scenarios

_NO_EFFECT = "the null hypothesis of no effect on either outcome"
_ADJUSTMENTS = {"bonferroni": "Bonferroni", "sidak": "Šidák", "dap": "Dubey/Armitage-Parmar (D/AP)"}
_JOINT_TESTS = {
    "combined": "the combined outcomes test, a two-sided test of the sum of the two outcomes",
    "single_1df": "the single weighted 1-DF test, a two-sided test of the equally weighted sum "
    "of the two outcomes' test statistics",
    "disjunctive_2df": "the disjunctive 2-DF test, a joint, two-sided test of both outcomes",
}


def statement(results: Results) -> str:
    """For a planned test that has an answer."""
    entry = results.entry
    sentences = [
        _design(entry),
        _effects(entry),
        _test(entry, results.planned),
        _margin_caveat(entry),
        _correlations(entry),
        _cluster_sizes(entry),
        _size(entry, results.planned),
        _fragility(results),
        *cautions(results).planned,
        f"The calculation follows Owen, Li, Liu and Spiegelman (2026), using {SOFTWARE}.",
    ]
    return " ".join(filter(None, sentences))


def reference() -> str:
    return f"Reference: {PAPER}"


def _names(entry: Entry) -> tuple[str, str]:
    first, second = entry.typed_names
    return first or "the health outcome", second or "the implementation outcome"


def _design(entry: Entry) -> str:
    first, second = entry.typed_names
    r = entry.value("r")
    ratio = f"1:{plain(r, 4)}" if r >= 1 else f"{plain(1 / r, 4)}:1"
    return (
        "This is a parallel, two-arm cluster-randomized trial with two co-primary outcomes, "
        f"{first or 'a health outcome'} and {second or 'an implementation outcome'}; clusters "
        f"are allocated to treatment and control in a {ratio} ratio."
    )


def _effects(entry: Entry) -> str:
    names = _names(entry)
    text = f"The target differences are {_effect(entry, 1)} and {_effect(entry, 2)}."
    if "proportions" in entry.forms:
        text += " Proportions are treated by a normal approximation."
    reversed_names = [names[q - 1] for q in entry.reversed_outcomes]
    if reversed_names:
        verb = "is" if len(reversed_names) == 1 else "are"
        text += (
            f" Lower values are better for {' and '.join(reversed_names)}, which {verb} "
            "reverse-coded for the test; correlations are given as measured."
        )
    return text


def _effect(entry: Entry, q: int) -> str:
    name, form = _names(entry)[q - 1], entry.forms[q - 1]
    effect, variance = entry.value(f"beta{q}"), entry.value(f"varY{q}")
    standardized = plain(effect / math.sqrt(variance), 3)
    if form == "proportions":
        control, treated = (plain(100 * entry.numbers[f"{p}{q}"], 6) for p in ("p0_", "p1_"))
        return (
            f"{_points(effect)} for {name} ({control}% under control, "
            f"{treated}% under treatment; variance {plain(variance, 4)})"
        )
    if form == "standardized" and variance == 1:
        return f"{plain(effect, 6)} standard deviations for {name}"
    spread = f"SD {plain(math.sqrt(variance), 6)}"
    spread = f"total variance {plain(variance, 6)}" if form == "variance" else spread
    return f"{plain(effect, 6)} for {name} ({spread}; standardized effect {standardized})"


def _test(entry: Entry, result: Result) -> str:
    test, alpha = entry.planned.test, given_percent(entry.value("alpha"))
    df = counted(result.clusters - 4, "degree") + " of freedom"
    is_small = entry.planned.dist == "F"
    if test.is_conjunctive:
        law = f"bivariate t distribution with {df}" if is_small else "bivariate normal distribution"
        return f"{_conjunctive(entry, alpha)} Power is based on the {law}."
    df1 = 2 if test.key == "disjunctive_2df" else 1
    law = f"χ² distribution with {counted(df1, 'degree')} of freedom"
    law = (
        f"F distribution with {df1} and {plain(result.clusters - 4)} degrees of freedom"
        if is_small
        else law
    )
    if test.key in _JOINT_TESTS:
        null = (
            "the null hypothesis of no effect on the sum" if test.key == "combined" else _NO_EFFECT
        )
        return (
            f"The primary analysis is {_JOINT_TESTS[test.key]}, at the {alpha} level, of "
            f"{null}. Power is based on the {law}."
        )
    level = 100 * float(test.level(entry.partial.alpha, entry.partial.rho2)[0])
    return (
        f"The primary analysis tests each outcome separately, two-sided, with the "
        f"{_ADJUSTMENTS[test.key]} adjustment for a family-wise level of {alpha} "
        f"({plain(level, 3)}% for each outcome); {_NO_EFFECT} is rejected if either test is "
        f"significant. Power is that of the less well powered outcome, based on the {law}."
    )


def _conjunctive(entry: Entry, alpha: str) -> str:
    one_sided = entry.planned.test.key == "conjunctive_1sided"
    null = f"at least one outcome {'does not improve' if one_sided else 'is unaffected'}"
    if entry.has_margin:
        null = " or that ".join(_null_for(entry, q, one_sided) for q in (1, 2))
    return (
        "The primary analysis is the conjunctive (intersection-union) test of the null hypothesis "
        f"that {null}; it is rejected only if both outcomes are significant, each in a "
        f"{'one' if one_sided else 'two'}-sided test at the {alpha} level."
    )


def _null_for(entry: Entry, q: int, one_sided: bool) -> str:
    name, margin = _names(entry)[q - 1], entry.value(f"delta{q}")
    if not margin:
        return f"{name} {'does not improve' if one_sided else 'is unaffected'}"
    size = _points(margin) if entry.forms[q - 1] == "proportions" else plain(margin, 6)
    if not one_sided:
        return f"the effect on {name} equals its margin of {size}"
    kind = "non-inferiority" if margin < 0 else "superiority"
    return f"the effect on {name} (where higher is better) is at most its {kind} margin of {size}"


def _points(difference: float) -> str:
    size = plain(100 * difference, 6)
    return f"{size} percentage point{'s' * (size.lstrip('−') != '1')}"


def _margin_caveat(entry: Entry) -> str:
    if not margin_is_misused(entry):
        return ""
    if entry.planned.test.is_conjunctive:
        return "As it also rejects for an effect below its margin, it cannot show non-inferiority."
    return "This test does not use the margins entered, and cannot show non-inferiority."


def _correlations(entry: Entry) -> str:
    first, second = _names(entry)
    rho01, rho02, rho1, rho2 = (plain(entry.value(f"rho{k}"), 6) for k in ("01", "02", "1", "2"))
    return (
        f"We assume intracluster correlations (ICCs) of {rho01} for {first} and {rho02} for "
        f"{second}, and a correlation between the two outcomes of {rho2} in the same person and "
        f"{rho1} in different people of the same cluster."
    )


def _cluster_sizes(entry: Entry) -> str:
    cv, dropout = entry.value("cv"), entry.value("dropout")
    sizes = "Clusters are taken to be of equal size"
    if cv:
        sizes = (
            f"Cluster sizes are taken to vary with a coefficient of variation of {plain(cv, 6)}, "
            f"allowed for by the method of {UNEQUAL_SIZES}"
        )
    if dropout:
        return f"{sizes}, and {given_percent(dropout)} of people are expected to drop out."
    return f"{sizes}, and no dropout is assumed."


def _size(entry: Entry, result: Result) -> str:
    people = entry.nouns.person
    treated, control = Layout(entry.partial.varied(K=result.K1, m=result.m)).people_by_sequence()[
        0
    ][:2]
    by_arm = f"{people(treated)} per arm"
    if result.K1 != result.K2:
        by_arm = f"{people(treated)} treated, {plain(control)} controls"
    each = f"{'a mean of ' * bool(entry.value('cv'))}{people(result.m)}"
    text = (
        f"Under these assumptions, recruiting {arms(result, entry)} "
        f"({plain(result.clusters)} in total) "
        f"with {each} per cluster ({by_arm}; {plain(result.people)} in total) gives "
        f"{power_to_show(_in_prose(result.power_text), entry)}"
    )
    if entry.unknown == "power":
        return text + "."
    what = "number of clusters" if entry.unknown == "K" else "cluster size"
    goal = given_percent(entry.value("power"))
    return f"{text}; this is the smallest {what} that reaches the target of {goal}."


def _fragility(results: Results) -> str:
    entry = results.entry
    if not (entry.value("rho01") or entry.value("rho02")):
        return (
            "As both ICCs are taken to be 0, halving them or raising them by half changes nothing."
        )
    half, _, larger = icc_scenarios(results)
    return f"{_what_if(entry, half, 'both ICCs')} {_what_if(entry, larger, 'they')}"


def _what_if(entry: Entry, scenario: IccScenario, subject: str) -> str:
    size = FACTORS[scenario.factor]
    if scenario.design is None:
        return f"ICCs {size} are not possible with the other correlations."
    text = f"If {subject} were {size}"
    if scenario.rho1_is_scaled:
        text += " (and the outcomes' correlation in different people scaled likewise)"
    text += f", power would be {_in_prose(scenario.power)}"
    if entry.unknown == "power":
        return text + "."
    if math.isnan(scenario.size):
        what = "number of clusters" if entry.unknown == "K" else "cluster size"
        return f"{text}, and no {what} would reach the target."
    needed = f"{entry.nouns.person(scenario.size)} per cluster"
    if entry.unknown == "K":
        where = "per arm" if entry.value("r") == 1 else "in the treatment arm"
        needed = f"{counted(scenario.size, 'cluster')} {where}"
    return f"{text}, and the target would need {needed}."


def _in_prose(power: str) -> str:
    return power.replace(">", "more than ").replace("<", "less than ")
