"""What a reader should know beside the results."""

from typing import NamedTuple

from crt2power_core.inference import TESTS, Analysis, Dist, false_positive_rate
from crt2power_core.solving import remarks_on
from crt2power_core.text import given_percent, percent, plain

from ..form.entry import Entry
from .results import Result, Results

FEW_CLUSTERS = 40
TOLERATED_EXCESS = 1.1  # times alpha
FEW_CLUSTERS_CAUTION = (
    f"With under {FEW_CLUSTERS} clusters in all, large-sample tests give more false positives "
    "than they claim."
)


class Cautions(NamedTuple):
    """Each is "" where it does not apply."""

    dap_rate: str
    dap: str
    large_sample: str
    planned: list[str]


def cautions(results: Results) -> Cautions:
    entry, planned = results.entry, results.planned
    has_answer = not results.by_analysis[Analysis(TESTS["dap"], planned.analysis.dist)].reason
    dap_rate = excess_dap_rate(results, planned.analysis.dist if has_answer else "Chi2")
    dap = dap_caution(entry, dap_rate)
    few = [r for r in results.by_analysis.values() if _is_too_small_for_large_sample(r)]
    concerns = [dap * (planned.analysis.test.key == "dap"), FEW_CLUSTERS_CAUTION * (planned in few)]
    return Cautions(dap_rate, dap, FEW_CLUSTERS_CAUTION * bool(few), [c for c in concerns if c])


def dap_caution(entry: Entry, rate: str) -> str:
    return rate and (
        f"D/AP's true false positive rate in this design is {rate} even in large samples, "
        f"above the {given_percent(entry.value('alpha'))} intended."
    )


def assumptions(entry: Entry) -> list[str]:
    """What the calculation did, or could only approximate, for these inputs."""
    found = [remark.text for remark in remarks_on(entry.partial, entry.names)]
    return found + [f"{entry.names[q - 1]}: {c}" for q in (1, 2) if (c := extreme_share(entry, q))]


def extreme_share(entry: Entry, q: int) -> str:
    shares = [entry.numbers.get(f"{stem}{q}", 0.5) for stem in ("p0_", "p1_")]
    if all(0.1 <= share <= 0.9 for share in shares):
        return ""
    return "With a proportion under 0.1 or over 0.9, the normal approximation may be poor."


def _is_too_small_for_large_sample(result: Result) -> bool:
    return result.analysis.dist == "Chi2" and not result.reason and result.clusters < FEW_CLUSTERS


def excess_dap_rate(results: Results, dist: Dist) -> str:
    """D/AP's exact rate at its own answer, since it depends on m; "" if it is tolerable."""
    result = results.by_analysis[Analysis(TESTS["dap"], dist)]
    if result.reason:
        return ""
    rate = float(false_positive_rate(results.trial(result), TESTS["dap"])[0])
    if rate <= TOLERATED_EXCESS * results.entry.value("alpha"):
        return ""
    return percent(rate) if rate >= 0.01 else plain(100 * rate, 2) + "%"
