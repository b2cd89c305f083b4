"""The view as a whole, and what it says in words."""

import math
from typing import NamedTuple

import numpy as np
from htmltools import TagList, tags

from crt2power_core.inference import (
    ADJUSTMENTS,
    ANALYSES,
    TESTS,
    Analysis,
    Dist,
    Test,
    false_positive_rate,
    not_simulated,
    rejects_either,
    simulated_rates,
)
from crt2power_core.solving import solve
from crt2power_core.text import given_percent, percent, plain
from crt2power_core.trial import COVARIATES, Design, Layout

from ...form.entry import Entry
from ...form.fields import DISTRIBUTIONS, SMALL_FIRST
from ...form.messages import subject
from ...ui.figures import INK, PAPER, Figure, above_plot, axis, numbers, rule
from ...ui.methods import HYPOTHESES, TEST_COLOURS, TEST_NAMES
from ...ui.tables import Cell, Row, Table, table_html
from ...ui.widgets import Panel, View, chart, download, message, notes, switch
from ..bars import Bar, bar_chart, position, power_axis
from ..cautions import TOLERATED_EXCESS, dap_caution
from ..chart import shown_dists
from ..results import Results
from ..table import rows_by_test
from ..wording import analysis_name, arms, listed, people_in, per_cluster

TRIALS = 40_000  # a rate of 5% is then known to about 0.2 points
SEED = 2026  # fixed, so that a link shows everyone the same figures
_AT_LEAST_ONE = (
    "For Bonferroni, Šidák and D/AP, both figures here are the chance that at least one outcome is "
    "significant. The other views give the weaker outcome’s power, which is lower."
)
_HEADINGS = HYPOTHESES | {"each": "Either outcome significant"}
_NO_SIMULATION = (
    "A trial with two or more periods is not simulated: that would mean fitting a mixed model to "
    "every run. These rates are exact for large samples instead."
)
_THE_OTHERS = (
    "In large samples, the combined, 1-DF and 2-DF tests give false positives at exactly the rate "
    "intended, and the conjunctive tests at no more than that."
)
_NULLS = (
    "False positives are counted with no effect on either outcome. For the conjunctive tests, "
    "one effect is zero (or at its margin) and the other is as entered, whichever is worse."
)


class Check(NamedTuple):
    formula: float
    power: list[float]  # the estimate, then its 95% interval
    false_positives: list[float]
    reason: str


def error_rates_view(results: Results, csv_url: str) -> View:
    entry, planned = results.entry, results.planned
    if planned.reason and entry.unknown != "power":
        return View(message("There is no trial to check: the planned test has no answer."), [])
    trial = results.trial(planned)
    described = f"a trial of {arms(planned, entry)} with {per_cluster(planned.m, entry)}"
    described += f" ({people_in(planned, entry)} in all)"
    if math.isnan(Layout(trial).df[0]):
        return View(message(f"There is nothing to check. {planned.reason}"), [])
    if entry.structure.has_periods:
        return _exact_view(results, f"This is {described}. {_NO_SIMULATION}", csv_url)
    checks = _checks(trial)
    if all(check.reason for check in checks.values()):
        why = f"No test can be run on {described}, so nothing was simulated."
        return _exact_view(results, f"{why} These rates take the variances as known.", csv_url)

    dists = shown_dists(entry)
    shown = {a: check for a, check in checks.items() if a.dist in dists}
    introduction = (
        f"We simulated {described} {TRIALS:,} times, and analysed each run as its "
        "statistician would" + ", adjusting for the covariates" * trial.has(*COVARIATES) + "."
    )
    other = "large" if entry.planned.dist == "F" else "small"
    both = switch("both_dists", f"Add the {other}-sample results", is_on=len(dists) > 1)
    content = TagList(
        tags.p(introduction, _equal_sizes(results)),
        *(tags.p(sentence, class_="reading") for sentence in _reading(shown, entry)),
        tags.div(
            chart("simulated-power", None),
            chart("false-positive-rates", None),
            class_="side-by-side",
        ),
        tags.div(both, download("Download CSV", csv_url), class_="actions"),
        notes([*_assumed(results), _AT_LEAST_ONE, _NULLS]),
        tags.details(
            tags.summary("Show the numbers"),
            *(table_html(_table(checks, entry, dist)) for dist in SMALL_FIRST),
            table_html(_exact_table(_exact_rates(trial), entry)),
        ),
    )
    ends = ("", "_low", "_high")
    header = [f"{name}{end}" for name in ("simulated_power", "false_positive_rate") for end in ends]
    csv: list[list[object]] = [["test", "distribution", "formula_power", *header, "note"]]
    said = [_equal_sizes(results).strip(), *_assumed(results)]
    for a, c in checks.items():
        either = "Both powers are the chance of at least one." * (a.test in ADJUSTMENTS)
        note = " ".join(filter(None, [c.reason, either, *said]))
        csv.append([a.test.key, a.dist, c.formula, *c.power, *c.false_positives, note])
    return View(Panel(content, (_power_figure(shown, entry), _rate_figure(shown, entry))), csv)


def _checks(trial: Design) -> dict[Analysis, Check]:
    """The formula answers the simulation's own question, for the simulation's equal clusters."""
    equal = trial.replace(cv=np.zeros(1))
    alike = [a.for_either_outcome if a.test in ADJUSTMENTS else a for a in ANALYSES]
    return {
        analysis: Check(formula, power, false_positives, not_simulated(equal, analysis))
        for analysis, formula, power, false_positives in zip(
            ANALYSES,
            solve(equal, "power", alike).answer[0].tolist(),
            *(table.tolist() for table in simulated_rates(equal, TRIALS, SEED)),
            strict=True,
        )
    }


def _exact_view(results: Results, introduction: str, csv_url: str) -> View:
    rates, assumed = _exact_rates(results.trial(results.planned)), _assumed(results)
    content = TagList(
        tags.p(introduction),
        table_html(_exact_table(rates, results.entry)),
        tags.div(download("Download CSV", csv_url), class_="actions"),
        notes(
            [
                f"The false positive rate intended is {_level_text(results.entry)}.",
                _THE_OTHERS,
                *assumed,
            ]
        ),
    )
    csv: list[list[object]] = [
        ["test", "distribution", "chance_of_at_least_one", "false_positive_rate", "note"],
        *([test.key, "Chi2", *pair, " ".join(assumed)] for test, pair in rates.items()),
    ]
    return View(Panel(content), csv)


def _equal_sizes(results: Results) -> str:
    entry, planned = results.entry, results.planned
    if not entry.value("cv"):
        return ""
    return (
        f" The simulation takes {entry.nouns.cluster.one} sizes as equal, and so does the formula "
        "beside it."
    ) + (
        f" With sizes varying as entered, plan on {planned.power_text} power"
        + " for the weaker outcome" * (entry.planned.test in ADJUSTMENTS)
        + "."
    ) * (not planned.reason)


def _assumed(results: Results) -> list[str]:
    entry, trial, said = results.entry, results.trial(results.planned), []
    if unknown := entry.structure.unknown:
        values = [f"{subject(name)} = {plain(getattr(trial, name)[0], 3)}" for name in unknown]
        why = (
            "the first values tried"
            if results.planned.reason
            else "the least favourable for the planned test"
        )
        said.append(f"For what is unknown, all tests here take {listed(values)}, {why}.")
    if (count := entry.value("treatment_arms")) > 1:
        said.append(
            f"Every rate is for one treatment arm’s comparison with control, tested at "
            f"{_level_text(entry)}: {given_percent(entry.value('alpha'))} shared among "
            f"{plain(count)} comparisons."
        )
    return said


def _level(entry: Entry) -> float:
    """The false positive rate intended for one comparison with control."""
    return float(Layout(entry.partial).alpha[0])


def _level_text(entry: Entry) -> str:
    return f"{plain(100 * _level(entry), 4)}%"


def _rate(rate: float, entry: Entry) -> str:
    return f"{100 * rate:.{1 if _level(entry) >= 0.02 else 2 if _level(entry) >= 0.005 else 3}f}%"


def _reading(checks: dict[Analysis, Check], entry: Entry) -> list[str]:
    alpha, own = _level(entry), checks[entry.planned]
    intended = f"the {_level_text(entry)} intended" + " per comparison" * (
        entry.value("treatment_arms") > 1
    )
    if own.reason:
        sentences = [f"The planned test cannot be run. {own.reason}"]
    else:
        rate, low, high = own.false_positives
        verdict = "a little above" if low > alpha else "in keeping with"
        verdict = "safely below" if high < alpha / TOLERATED_EXCESS else verdict
        verdict = "clearly above" if low > TOLERATED_EXCESS * alpha else verdict
        measure = "chance of at least one" if entry.planned.test in ADJUSTMENTS else "power"
        sentences = [
            f"Your planned test ({analysis_name(entry.planned)}) gave a false positive in "
            f"{_rate(rate, entry)} of trials, {verdict} {intended}. Its simulated {measure} is "
            f"{percent(own.power[0], entry.target)}, against "
            f"{percent(own.formula, entry.target)} by formula."
        ]
    for dist in SMALL_FIRST:
        run = {a: c for a, c in checks.items() if a.dist == dist and not c.reason}
        liberal = [
            f"{TEST_NAMES[analysis.test.key]} ({_rate(check.false_positives[0], entry)})"
            for analysis, check in run.items()
            if check.false_positives[1] > TOLERATED_EXCESS * alpha
        ]
        if liberal:
            sentences.append(
                f"{DISTRIBUTIONS[dist]} tests clearly above {intended}: {'; '.join(liberal)}. "
                "Some of their power comes from rejecting too easily."
            )
        elif run:
            tolerated = plain(100 * TOLERATED_EXCESS * alpha, 3)
            sentences.append(f"{DISTRIBUTIONS[dist]}: no test is clearly above {tolerated}%.")
    if alpha * TRIALS < 100:
        sentences.append(
            "With so small an alpha, these trials hold too few false positives to judge."
        )
    return sentences


def _table(checks: dict[Analysis, Check], entry: Entry, dist: Dist) -> Table:
    def cells(test: Test) -> list[Cell]:
        check = checks[Analysis(test, dist)]
        formula = "none" if math.isnan(check.formula) else percent(check.formula, entry.target)
        if check.reason:
            return [Cell(formula), Cell(check.reason, span=2, style="prose")]
        power = [percent(value, entry.target) for value in check.power]
        rate = [_rate(value, entry) for value in check.false_positives]
        return [Cell(formula), *(Cell(mid, f"{low} to {high}") for mid, low, high in (power, rate))]

    interval = "95% Monte Carlo interval"
    header = [Cell("Test"), Cell("Formula power"), Cell("Simulated power", interval)]
    planned = entry.planned if entry.planned.dist == dist else None
    rows = [Row([_HEADINGS["each"]]), *rows_by_test(cells, planned)[1:]]
    return Table(DISTRIBUTIONS[dist], [*header, Cell("False positive rate", interval)], rows)


def _exact_rates(trial: Design) -> dict[Test, tuple[float, float]]:
    """By adjustment, the chance of at least one: with the effects entered, and with none."""
    return {
        test: (float(rejects_either(trial, test)[0]), float(false_positive_rate(trial, test)[0]))
        for test in ADJUSTMENTS
    }


def _exact_table(rates: dict[Test, tuple[float, float]], entry: Entry) -> Table:
    rows = [
        Row(
            [
                Cell(TEST_NAMES[test.key], colour=TEST_COLOURS[test.key]),
                percent(either, entry.target),
                f"{100 * false_positives:#.3g}%",
            ],
            test == entry.planned.test,
        )
        for test, (either, false_positives) in rates.items()
    ]
    header = ["Test", "Chance of rejecting for at least one outcome", "False positive rate"]
    sizes = f", {entry.nouns.cluster.one} sizes varying" * (entry.value("cv") > 0)
    caption = f"Exact large-sample rates of the p-value adjustments (variances known{sizes})"
    dap = rates[TESTS["dap"]][1]
    excess = f"{100 * dap:#.3g}%" * (dap > TOLERATED_EXCESS * _level(entry))
    return Table(caption, header, rows, dap_caution(entry, excess))


def _not_run(checks: dict[Analysis, Check], entry: Entry) -> dict[Analysis, Bar]:
    return dict.fromkeys(checks, Bar(math.nan, f"too few {entry.nouns.cluster.many}"))


def _power_figure(checks: dict[Analysis, Check], entry: Entry) -> Figure:
    run = {a: c for a, c in checks.items() if not c.reason}
    bars = {
        a: Bar(
            c.power[0],
            percent(c.power[0], entry.target),
            label_at=max(c.power[0], c.formula) + 0.05,
        )
        for a, c in run.items()
    }
    title = "Simulated power (◇ by formula)"
    bars, x_axis = _not_run(checks, entry) | bars, power_axis(title) | {"range": [0, 1.36]}
    drawn = bar_chart(bars, entry.planned, title, x_axis, headings=_HEADINGS)
    diamond = {
        "symbol": "diamond",
        "size": 7,
        "color": PAPER,
        "line": {"color": INK, "width": 1.2},
    }
    drawn["data"].append(
        {"type": "scatter", "mode": "markers", "marker": diamond, "showlegend": False}
        | {"x": numbers(c.formula for c in run.values()), "y": [position(a, bars) for a in run]}
        | {"hovertemplate": "By formula<extra></extra>"}
    )
    return drawn


def _rate_figure(checks: dict[Analysis, Check], entry: Entry) -> Figure:
    alpha, bars = _level(entry), {}
    for analysis, check in checks.items():
        if not check.reason:
            rate = check.false_positives[0]
            text, low, high = (_rate(value, entry) for value in check.false_positives)
            bars[analysis] = Bar(rate, text, f"{low} to {high}", max(rate, alpha) + alpha / 40)
    highest = max([alpha, *(bar.value for bar in bars.values())])
    title = "False positive rate, simulated"
    x_axis = axis(title, range=[0, 1.35 * highest], tickformat="~%", nticks=5, tickangle=0)
    drawn = bar_chart(
        _not_run(checks, entry) | bars,
        entry.planned,
        title,
        x_axis,
        headings=_HEADINGS,
    )
    drawn["layout"]["shapes"].append(rule("x", alpha))
    drawn["layout"]["annotations"].append(above_plot(f"Intended: {_level_text(entry)}", alpha))
    return drawn
