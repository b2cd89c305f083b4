"""What the page calls each input, and how it explains it."""

from typing import NamedTuple


class Label(NamedTuple):
    text: str
    symbol: str
    help: str  # one line, under the field
    guide: str = ""  # a few sentences, on the Overview


def _per_outcome(q: int) -> dict[str, Label]:
    sub = "₁₂"[q - 1]
    share = "Share with the outcome, e.g. 30%"
    return {
        f"beta{q}": Label(
            "Effect", f"β{sub}", "Treatment minus control",
            "The smallest difference between the arms that matters, in the outcome's own units. "
            "Enter a negative number if lower is better.",
        ),
        f"varY{q}": Label(
            "Total variance", f"σ{sub}²", "The standard deviation, squared",
            "How much the outcome varies from person to person within an arm, differences "
            "between clusters included.",
        ),
        f"sd{q}": Label("Standard deviation", f"σ{sub}", "Between people in one arm"),
        f"d{q}": Label("Standardized effect", f"β{sub}/σ{sub}", "Effect in standard deviations"),
        f"scale{q}": Label("SD, if known", f"σ{sub}", "For the combined test and margins"),
        f"p0_{q}": Label("Control proportion", "p₀", share),
        f"p1_{q}": Label("Treatment proportion", "p₁", share),
        f"rho0{q}": Label(
            "ICC", f"ρ₀{sub}", "How alike people in one cluster are",
            "The intracluster correlation: between two people of one cluster, on the same "
            "outcome. Small changes matter, so take it from a similar trial if you can.",
        ),
        f"delta{q}": Label(
            "Margin", f"δ{sub}", "Effect to exceed; 0 for superiority",
            "For the conjunctive test only: the value that the effect must be shown to exceed, "
            "in the outcome's units. With a margin, higher counts as better, so a "
            "non-inferiority margin is negative.",
        ),
    }  # fmt: skip


LABELS = {
    "power": Label(
        "Target power", "π", "Chance of detecting the effects",
        "The chance that the trial gives a significant result if the effects are real. "
        "Funders usually expect 80% or 90%.",
    ),
    "K": Label(
        "Treatment clusters", "K", "Clusters in that arm, not in total",
        "The number of clusters (clinics, schools, villages) in the treatment arm. With equal "
        "allocation the control arm has as many again.",
    ),
    "m": Label(
        "People per cluster", "m", "Recruited, before any dropout",
        "The number of people recruited in each cluster, or their mean if cluster sizes vary.",
    ),
    "alpha": Label(
        "False positive rate", "α", "Over both outcomes together",
        "The family-wise significance level: the chance of claiming an effect that is not there.",
    ),
    **_per_outcome(1),
    **_per_outcome(2),
    "rho1": Label(
        "Different people", "ρ₁", "Two people of one cluster",
        "The correlation between one person's first outcome and another person's second outcome "
        "in the same cluster. The ICCs limit it: ρ₁² ≤ ρ₀₁ ρ₀₂.",
    ),
    "rho2": Label(
        "Same person", "ρ₂", "One person's two outcomes",
        "The correlation between the two outcomes of one person, as measured. The other three "
        "limit it: (ρ₂ − ρ₁)² < (1 − ρ₀₁)(1 − ρ₀₂).",
    ),
    "r": Label(
        "Allocation ratio", "r", "Control ÷ treatment clusters",
        "1 gives equal arms; 2 gives twice as many control clusters. The control arm is rounded "
        "up to whole clusters.",
    ),
    "cv": Label(
        "Cluster-size variation", "cv", "SD of sizes ÷ their mean; 0 if equal",
        "The coefficient of variation of cluster size. Unequal clusters cost power; the "
        "correction is approximate, and rough above 1.",
    ),
    "dropout": Label(
        "Dropout", "L", "Share of people lost before analysis",
        "The share of recruited people who give no outcome data. Whole clusters are assumed to "
        "stay in the trial.",
    ),
}  # fmt: skip

FORM_NAMES = {
    "variance": "Effect and variance",
    "sd": "Effect and SD",
    "standardized": "Standardized effect",
    "proportions": "Two proportions",
}
