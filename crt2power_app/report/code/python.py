"""Python that prints the planned result."""

import json

from ...form.entry import Entry
from ...views.results import Results
from .call import answer, call, dist_argument, function_name, inputs, literals, outcome_comments


def python_code(results: Results) -> str:
    entry, (test, dist) = results.entry, results.entry.planned
    arguments = literals(entry, inputs(entry), "({}, {})")
    if not test.is_conjunctive and _has_harmful_effect(entry):
        function, first = "run_crt2_design", {"output": json.dumps(entry.unknown)}
        shown = f'result.loc["{test.key}", "{"K1_" * (entry.unknown == "K")}{dist}"]'
    else:
        function, first = function_name(entry), {"dist": dist_argument(entry)}
        shown = f'result["{test.key}"]' if test.family == "pval_adj" else "result"
        shown += ".K1" * (entry.unknown == "K" and entry.structure.K_counts_all)
        if not test.is_conjunctive:
            arguments.pop("deltas", None)
    if test.key == "conjunctive_2sided":
        arguments["two_sided"] = "True"
    lines = [
        f"from crt2power_core import {function}",
        "",
        *outcome_comments(entry),
        f"result = {call(function, first | arguments, '=')}",
        f"print({shown})  # {answer(results)}",
    ]
    return "\n".join(lines)


def _has_harmful_effect(entry: Entry) -> bool:
    """That is refused without its margin, which a single test's function may not take."""
    return any(entry.partial.sign(q)[0] * entry.value(f"beta{q}") < 0 for q in (1, 2))
