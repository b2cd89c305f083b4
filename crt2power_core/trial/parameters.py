"""The one table of inputs. Validation, the form, the guide, links and files all read it."""

from dataclasses import dataclass
from math import inf
from typing import Literal, TypeAlias

from ..text.formatting import plain

Unknown: TypeAlias = Literal["power", "K", "m"]
UNKNOWNS: tuple[Unknown, ...] = ("power", "K", "m")

MAX_K = 100_000
MAX_M = 1_000_000


@dataclass(frozen=True)
class Parameter:
    name: str
    symbol: str
    label: str
    help: str
    guide: str = ""
    low: float = -inf
    high: float = inf
    low_open: bool = False
    high_open: bool = False
    default: float | None = None
    is_count: bool = False
    is_share: bool = False  # people often think of it as a percentage

    @property
    def allowed(self) -> str:
        """The range in words, to follow "must be"."""
        low, high = plain(self.low), plain(self.high)
        if self.low == -inf:
            return "a finite number"
        if self.high == inf:
            return f"above {low}"
        if self.low_open:
            return f"strictly between {low} and {high}"
        return f"from {low} to below {high}" if self.high_open else f"from {low} to {high}"


def _per_outcome(q: int) -> tuple[Parameter, Parameter, Parameter, Parameter]:
    sub = "₁₂"[q - 1]
    return (
        Parameter(
            f"beta{q}", f"β{sub}", "Effect", "Treatment minus control",
            "The smallest difference between the arms that matters, in the outcome's own units. "
            "Enter a negative number if lower is better.",
        ),
        Parameter(
            f"varY{q}", f"σ{sub}²", "Total variance", "The standard deviation, squared",
            "How much the outcome varies from person to person within an arm, differences "
            "between clusters included.",
            low=0, low_open=True,
        ),
        Parameter(
            f"rho0{q}", f"ρ₀{sub}", "ICC", "How alike people in one cluster are",
            "The intracluster correlation: between two people of one cluster, on the same "
            "outcome. Small changes matter, so take it from a similar trial if you can.",
            low=0, high=1, high_open=True, is_share=True,
        ),
        Parameter(
            f"delta{q}", f"δ{sub}", "Margin", "Effect to exceed; 0 for superiority",
            "For the conjunctive test only: the value that the effect must be shown to exceed, "
            "in the outcome's units. With a margin, higher counts as better, so a "
            "non-inferiority margin is negative.",
            default=0,
        ),
    )  # fmt: skip


_BETAS, _VARIANCES, _ICCS, _MARGINS = zip(_per_outcome(1), _per_outcome(2), strict=True)

_TABLE: tuple[Parameter, ...] = (
    Parameter(
        "power", "π", "Target power", "Chance of detecting the effects",
        "The chance that the trial gives a significant result if the effects are real. "
        "Funders usually expect 80% or 90%.",
        low=0, high=1, low_open=True, high_open=True, is_share=True,
    ),
    Parameter(
        "K", "K", "Treatment clusters", "Clusters in that arm, not in total",
        "The number of clusters (clinics, schools, villages) in the treatment arm. With equal "
        "allocation the control arm has as many again.",
        low=1, high=MAX_K, is_count=True,
    ),
    Parameter(
        "m", "m", "People per cluster", "Recruited, before any dropout",
        "The number of people recruited in each cluster, or their mean if cluster sizes vary.",
        low=1, high=MAX_M, is_count=True,
    ),
    Parameter(
        "alpha", "α", "False positive rate", "Over both outcomes together",
        "The family-wise significance level: the chance of claiming an effect that is not there.",
        low=1e-6, high=1, high_open=True, default=0.05, is_share=True,
    ),
    *_BETAS,
    *_VARIANCES,
    *_ICCS,
    Parameter(
        "rho1", "ρ₁", "Different people", "Two people of one cluster",
        "The correlation between one person's first outcome and another person's second outcome "
        "in the same cluster. The ICCs limit it: ρ₁² ≤ ρ₀₁ ρ₀₂.",
    ),
    Parameter(
        "rho2", "ρ₂", "Same person", "One person's two outcomes",
        "The correlation between the two outcomes of one person, as measured. The other three "
        "limit it: (ρ₂ − ρ₁)² < (1 − ρ₀₁)(1 − ρ₀₂).",
    ),
    Parameter(
        "r", "r", "Allocation ratio", "Control ÷ treatment clusters",
        "1 gives equal arms; 2 gives twice as many control clusters. The control arm is rounded "
        "up to whole clusters.",
        low=0.01, high=100, default=1,
    ),
    Parameter(
        "cv", "cv", "Cluster-size variation", "SD of sizes ÷ their mean; 0 if equal",
        "The coefficient of variation of cluster size. Unequal clusters cost power; the "
        "correction is approximate, and rough above 1.",
        low=0, high=1.5, default=0,
    ),
    Parameter(
        "dropout", "L", "Dropout", "Share of people lost before analysis",
        "The share of recruited people who give no outcome data. Whole clusters are assumed to "
        "stay in the trial.",
        low=0, high=1, high_open=True, default=0, is_share=True,
    ),
    *_MARGINS,
)  # fmt: skip

PARAMETERS: dict[str, Parameter] = {parameter.name: parameter for parameter in _TABLE}
