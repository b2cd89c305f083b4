"""The Error rates view: formula against simulation, for one trial."""

import math
from typing import NamedTuple

from htmltools import TagList, tags

from crt2power_core.inference import (
    ADJUSTMENTS,
    ANALYSES,
    DEFAULT_TRIALS,
    EQUAL_SIZES,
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
from crt2power_core.trial import Design

from ..form.entry import Entry
from ..form.fields import DISTRIBUTIONS, SMALL_FIRST
from ..ui.figures import INK, PAPER, Figure, above_plot, axis, numbers, rule
from ..ui.methods import TEST_COLOURS, TEST_NAMES
from ..ui.tables import Cell, Row, Table, table_html
from ..ui.widgets import Panel, View, chart, download, message, notes
from .bars import Bar, bar_chart, position, power_axis
from .cautions import TOLERATED_EXCESS
from .results import Results
from .table import rows_by_test
from .wording import analysis_name, arms, per_cluster

SEED = 2026  # fixed, so that a link shows everyone the same figures
_DIFFERENT_THINGS = (
    "For Bonferroni, Šidák and D/AP the two powers measure different things. The formula gives "
    "the power of the weaker outcome alone; the simulation counts a trial when either outcome is "
    "significant, so it is higher."
)
_NOT_RUN = dict.fromkeys(ANALYSES, Bar(math.nan, "too few clusters"))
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
        return View(message("There is no trial to simulate: the planned test has no answer."), [])
    trial = results.trial(planned)
    rates = simulated_rates(trial, DEFAULT_TRIALS, SEED)
    checks = {
        analysis: Check(formula, power, false_positives, not_simulated(trial, analysis))
        for analysis, formula, power, false_positives in zip(
            ANALYSES,
            solve(trial, "power").answer[0].tolist(),
            *(table.tolist() for table in rates),
            strict=True,
        )
    }
    introduction = (
        f"We simulated a trial of {arms(planned, entry)}, with {per_cluster(planned.m, entry)}, "
        f"{DEFAULT_TRIALS:,} times, and analysed each run as its statistician would."
    )
    content = TagList(
        tags.p(introduction, f" {EQUAL_SIZES}" * (entry.value("cv") > 0)),
        tags.div(
            chart("simulated-power", None),
            chart("false-positive-rates", None),
            class_="side-by-side",
        ),
        *(tags.p(sentence, class_="reading") for sentence in _reading(checks, entry)),
        notes([_DIFFERENT_THINGS, _NULLS]),
        *(table_html(_table(checks, entry, dist)) for dist in SMALL_FIRST),
        table_html(_exact_table(trial, entry)),
        tags.div(download("Download CSV", csv_url), class_="actions"),
    )
    ends = ("", "_low", "_high")
    header = [f"{name}{end}" for name in ("simulated_power", "false_positive_rate") for end in ends]
    csv: list[list[object]] = [["test", "distribution", "formula_power", *header, "note"]]
    csv += [
        [a.test.key, a.dist, c.formula, *c.power, *c.false_positives, c.reason]
        for a, c in checks.items()
    ]
    return View(Panel(content, (_power_figure(checks, entry), _rate_figure(checks, entry))), csv)


def _rate(rate: float, entry: Entry) -> str:
    return f"{100 * rate:.{1 if entry.value('alpha') >= 0.02 else 3}f}%"


def _reading(checks: dict[Analysis, Check], entry: Entry) -> list[str]:
    alpha, own = entry.value("alpha"), checks[entry.planned]
    intended = f"the {given_percent(alpha)} intended"
    if own.reason:
        sentences = [f"The planned test cannot be run. {own.reason}"]
    else:
        rate, low, high = own.false_positives
        verdict = "a little above" if low > alpha else "in keeping with"
        verdict = "safely below" if high < alpha / TOLERATED_EXCESS else verdict
        verdict = "clearly above" if low > TOLERATED_EXCESS * alpha else verdict
        sentences = [
            f"Your planned test ({analysis_name(entry.planned)}) gave a false positive in "
            f"{_rate(rate, entry)} of trials, {verdict} {intended}. Its simulated power is "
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
    if alpha * DEFAULT_TRIALS < 100:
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
    rows = rows_by_test(cells, planned)
    return Table(DISTRIBUTIONS[dist], [*header, Cell("False positive rate", interval)], rows)


def _exact_table(trial: Design, entry: Entry) -> Table:
    rows = [
        Row(
            [
                Cell(TEST_NAMES[test.key], colour=TEST_COLOURS[test.key]),
                percent(float(rejects_either(trial, test)[0]), entry.target),
                f"{100 * false_positive_rate(trial, test)[0]:#.3g}%",
            ]
        )
        for test in ADJUSTMENTS
    ]
    header = ["Test", "Chance of rejecting for at least one outcome", "False positive rate"]
    return Table(
        "Exact large-sample rates of the p-value adjustments (variances known)", header, rows
    )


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
    drawn = bar_chart(
        _NOT_RUN | bars, entry.planned, title, power_axis(title) | {"range": [0, 1.36]}
    )
    diamond = {
        "symbol": "diamond",
        "size": 7,
        "color": PAPER,
        "line": {"color": INK, "width": 1.2},
    }
    drawn["data"].append(
        {"type": "scatter", "mode": "markers", "marker": diamond, "showlegend": False}
        | {"x": numbers(c.formula for c in run.values()), "y": [position(a, _NOT_RUN) for a in run]}
        | {"hovertemplate": "By formula<extra></extra>"}
    )
    return drawn


def _rate_figure(checks: dict[Analysis, Check], entry: Entry) -> Figure:
    alpha, bars = entry.value("alpha"), {}
    for analysis, check in checks.items():
        if not check.reason:
            rate = check.false_positives[0]
            text, low, high = (_rate(value, entry) for value in check.false_positives)
            bars[analysis] = Bar(rate, text, f"{low} to {high}", max(rate, alpha) + alpha / 40)
    highest = max([alpha, *(bar.value for bar in bars.values())])
    title = "False positive rate, simulated"
    x_axis = axis(title, range=[0, 1.35 * highest], tickformat="~%", nticks=5, tickangle=0)
    drawn = bar_chart(_NOT_RUN | bars, entry.planned, title, x_axis)
    drawn["layout"]["shapes"].append(rule("x", alpha))
    drawn["layout"]["annotations"].append(above_plot(f"α = {given_percent(alpha)}", alpha))
    return drawn
