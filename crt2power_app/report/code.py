"""Python that reproduces the planned result, and the matching call of the R package."""

import json
import math
import textwrap

from crt2power_core.solving import solve
from crt2power_core.text import exact
from crt2power_core.trial import BASIC_INPUTS, statistics

from ..form.entry import Entry
from ..views.results import Results

_R_SEARCH_LIMIT = 10_000
_STARTS_A_LINE = ("beta1", "rho01", "r")


def python_code(results: Results) -> str:
    entry, test = results.entry, results.entry.planned.test
    arguments = {name: exact(value) for name, value in _inputs(entry).items()}
    if test.is_conjunctive:
        arguments["deltas"] = f"({exact(entry.value('delta1'))}, {exact(entry.value('delta2'))})"
        arguments["two_sided"] = str(test.key == "conjunctive_2sided")
    lines = [
        f"from crt2power_core import {_function(entry)}",
        "",
        *_comments(entry),
        f"result = {_call(entry, arguments, '=')}",
        f'print(result["{test.key}"])' if test.family == "pval_adj" else "print(result)",
    ]
    return "\n".join(lines)


def r_code(results: Results) -> str:
    entry, test = results.entry, results.entry.planned.test
    inputs = _inputs(entry)
    for q in entry.reversed_outcomes:
        inputs |= {name: -inputs[name] for name in (f"beta{q}", "rho1", "rho2")}
    absent = {"dropout", "cv" * (not test.is_conjunctive), "rho1" * (test.family == "pval_adj")}
    arguments = {name: exact(value) for name, value in inputs.items() if name not in absent}
    if test.is_conjunctive:
        arguments["deltas"] = f"c({exact(entry.value('delta1'))}, {exact(entry.value('delta2'))})"
        arguments["two_sided"] = str(test.key == "conjunctive_2sided").upper()
    remarks = [
        line
        for difference in r_differences(results)
        for line in textwrap.wrap(difference, 72, initial_indent="# ", subsequent_indent="# ")
    ]
    call = _call(entry, arguments, " = ")
    return "\n".join(["library(crt2power)", "", *_comments(entry), *remarks, call])


def r_differences(results: Results) -> list[str]:
    """Each way in which R's crt2power 1.2.2 will differ for this design, or cannot do it."""
    entry, result = results.entry, results.planned
    test, value, unknown = entry.planned.test, entry.value, entry.unknown
    flips = len(entry.reversed_outcomes)
    ratio_is_exact = math.isclose(result.K2, value("r") * result.K1)
    found = {
        "R does not recode a negative effect, so this call reverses that outcome for it.": flips,
        "R cannot allow for dropout: it leaves it out, and will differ.": value("dropout"),
        "R cannot allow for unequal cluster sizes in this test: it takes them as equal, and will "
        "differ.": value("cv") and not test.is_conjunctive,
        "With cv above 0, R's answer moves with the outcomes' units, and will differ.": (
            value("cv") and test.is_conjunctive
        ),
        "R refuses an ICC of 0 in this test.": (
            test.is_conjunctive and not (value("rho01") and value("rho02"))
        ),
        "R rounds the combined variance to 4 decimals, so it may differ for variances this "
        "small.": test.key == "combined" and value("varY1") + value("varY2") < 0.1,
        "R keeps the sign of a negative rho2 in the D/AP level, and will differ.": (
            test.key == "dap" and value("rho2") * (-1) ** flips < 0
        ),
        "R uses the nominal ratio, not whole control clusters, so it may differ.": (
            not ratio_is_exact or (unknown == "K" and not value("r").is_integer())
        ),
        "R integrates the bivariate t at random, so its power may differ by up to 0.0004.": (
            test.is_conjunctive and entry.planned.dist == "F"
        ),
        "R rounds power to 4 decimals, so it may accept a smaller size that just misses the "
        "target.": unknown != "power" and _one_fewer_nearly_passes(results),
        f"R stops searching at {_R_SEARCH_LIMIT:,}, and may return that limit as its answer.": (
            unknown != "power" and test.is_conjunctive and result.answer > _R_SEARCH_LIMIT
        ),
        "With effects this large, R may stop with an error.": (
            unknown == "K" and test.is_conjunctive and _is_at_the_fewest_clusters(results)
        ),
    }
    return [text for text, applies in found.items() if applies]


def _call(entry: Entry, arguments: dict[str, str], equals: str) -> str:
    listed = f"dist{equals}{_dist(entry)}"
    for name, value in arguments.items():
        listed += ",\n    " if name in _STARTS_A_LINE else ", "
        listed += f"{name}{equals}{value}"
    return f"{_function(entry)}(\n    {listed}\n)"


def _function(entry: Entry) -> str:
    return (
        f"calc_{'pwr' if entry.unknown == 'power' else entry.unknown}_{entry.planned.test.family}"
    )


def _dist(entry: Entry) -> str:
    dist = entry.planned.dist
    return json.dumps(
        {"F": "T", "Chi2": "MVN"}[dist] if entry.planned.test.is_conjunctive else dist
    )


def _inputs(entry: Entry) -> dict[str, float]:
    names = [name for name in BASIC_INPUTS if name not in (entry.unknown, "delta1", "delta2")]
    return {name: entry.value(name) for name in names}


def _comments(entry: Entry) -> list[str]:
    # Names are one line of printable text, so they cannot leave the comment.
    return [f"# Outcome {q}: {name}" for q, name in enumerate(entry.names, start=1)]


def _one_fewer_nearly_passes(results: Results) -> bool:
    entry, trial = results.entry, results.trial(results.planned)
    if results.planned.answer == 1:
        return False
    fewer = trial.replace(**{entry.unknown: getattr(trial, entry.unknown) - 1})
    return bool(solve(fewer, "power", [entry.planned]).answer[0, 0] >= entry.value("power") - 5e-5)


def _is_at_the_fewest_clusters(results: Results) -> bool:
    return bool(statistics(results.trial(results.planned)).df[0] <= 2)
