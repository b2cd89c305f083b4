"""What a comparison found, in words that hold for whichever grid was run."""

from crt2power_core.batch import Summary
from crt2power_core.inference import TESTS
from crt2power_core.text import counted, percent, plain

_EITHER_NAMES = {
    "combined": "the combined test",
    "single_1df": "the 1-DF test",
    "disjunctive_2df": "the 2-DF test",
}
_CLOSE = 0.01


def finding(summary: Summary) -> str:
    means = mean_powers(summary)
    top = max(means[key] for key in _EITHER_NAMES)
    best = [key for key in _EITHER_NAMES if percent(means[key]) == percent(top)]
    close = [key for key in _EITHER_NAMES if key not in best and top - means[key] < _CLOSE]
    superlative = "the same" if len(best) == len(_EITHER_NAMES) else "the highest"
    runners_up = f", with {_listed(close)} less than a point behind" if close else ""
    conjunctive = summary.keys[-1]
    sides = "two" if conjunctive.endswith("2sided") else "one"
    return (
        f"Of the three tests for an effect on at least one outcome, {_listed(best)} had "
        f"{superlative} mean power, {percent(top)}{runners_up}. For an effect on both, the "
        f"{sides}-sided conjunctive test had {percent(means[conjunctive])}."
    )


def head_to_head(summary: Summary) -> str:
    lower, _, higher = summary.lower_tied_higher["single_1df", "disjunctive_2df"]
    return (
        f"The 1-DF test had more power than the 2-DF test in {counted(higher, 'scenario')}, "
        f"and less in {plain(lower)}."
    )


def about_adjustments(summary: Summary) -> str:
    means = sorted(
        mean for key, mean in mean_powers(summary).items() if TESTS[key].hypothesis == "each"
    )
    spread = " to ".join(dict.fromkeys(map(percent, (means[0], means[-1]))))
    return (
        "Bonferroni, Šidák and D/AP test each outcome on its own. Their mean power, "
        f"{spread}, is the weaker outcome’s, not the chance of showing at least one effect."
    )


def mean_powers(summary: Summary) -> dict[str, float]:
    return dict(zip(summary.keys, summary.mean_lowest_highest[:, 0].tolist(), strict=True))


def _listed(keys: list[str]) -> str:
    *others, last = (_EITHER_NAMES[key] for key in keys)
    return f"{', '.join(others)} and {last}" if others else last
