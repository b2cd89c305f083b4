"""What the page calls each input, and how it explains it."""

from typing import NamedTuple

from .fields import outcome_of


class Label(NamedTuple):
    text: str
    symbol: str = ""
    help: str = ""  # one line, under the field
    guide: str = ""  # a few sentences, on the Overview


def _per_outcome(q: int) -> dict[str, Label]:
    sub = "₁₂"[q - 1]
    share = "Share with the outcome, e.g. 30%"
    return {
        f"measured_on{q}": Label(
            "Measured on whom?", "", "",
            "Everyone who is recruited; a subsample of them, such as audited charts; other people "
            "in the cluster, such as its staff; or the cluster itself, such as a fidelity score. "
            "At least one outcome is measured on everyone.",
        ),
        f"m{q}": Label(
            "People measured per cluster", f"m{sub}", "Before any dropout",
            "For a subsample or other people: how many give that outcome in each cluster. It "
            "stays fixed when the cluster size is solved for.",
        ),
        f"beta{q}": Label(
            "Effect", f"β{sub}", "Treatment minus control",
            "The smallest difference between the arms that matters, in the outcome's own units. "
            "Enter a negative number if lower is better.",
        ),
        f"varY{q}": Label(
            "Total variance", f"σ{sub}²", "The standard deviation, squared",
            "How much the outcome varies within an arm, differences between clusters included. "
            "An SD, two proportions, an odds or risk ratio, or mean counts can stand for the "
            "effect and the variance; the last three are normal approximations.",
        ),
        f"sd{q}": Label("Standard deviation", f"σ{sub}", "Within one arm"),
        f"d{q}": Label("Standardized effect", f"β{sub}/σ{sub}", "Effect in standard deviations"),
        f"scale{q}": Label("SD, if known", f"σ{sub}", "For the combined test and margins"),
        f"p0_{q}": Label("Control proportion", "p₀", share),
        f"p1_{q}": Label("Treatment proportion", "p₁", share),
        f"or{q}": Label("Odds ratio", "", "Treatment against control"),
        f"rr{q}": Label("Risk ratio", "", "Treatment against control"),
        f"mean0_{q}": Label("Control mean", "", "Mean count, e.g. visits a year"),
        f"mean1_{q}": Label("Treatment mean", "", "Mean count, e.g. visits a year"),
        f"dispersion{q}": Label("Dispersion", "", "Variance ÷ mean; 1 for Poisson counts"),
        f"rho0{q}": Label(
            "ICC", f"ρ₀{sub}", "How alike those in one cluster are",
            "The intracluster correlation: between two people of one cluster, on the same "
            "outcome. Small changes matter, so take it from a similar trial if you can.",
        ),
        f"r2_person{q}": Label(
            "Explained within clusters", "R²", "Share of variance, e.g. 30%",
            "The share of the variance between the people of a cluster that covariates explain.",
        ),
        f"r2_cluster{q}": Label(
            "Explained between clusters", "R²", "Share of variance, e.g. 50%",
            "The share of the variance between clusters that covariates explain.",
        ),
        f"delta{q}": Label(
            "Margin", f"δ{sub}", "In the effect's units; 0 for none",
            "For non-inferiority: the trial shows that the outcome is at most this much worse. "
            "Only the one-sided conjunctive test answers that. In links, files and Python the "
            "margin has a sign: negative where higher is better, positive where lower is.",
        ),
        f"better{q}": Label(
            "Which way is better?", "", "",
            "Higher or lower. A margin needs it; without one, the effect's sign shows it.",
        ),
        f"cac{q}": Label(
            "Cluster autocorrelation", "", "How alike a cluster stays, 0 to 1",
            "How far a cluster that is high in one period is high in another. 1 means that it "
            "never drifts, which flatters stepped wedges and crossovers, so none is assumed.",
        ),
        f"iac{q}": Label(
            "Person autocorrelation", "", "How alike a person stays, 0 to 1",
            "Where the same people are followed: how far a person who is high in one period is "
            "high in another, beyond their cluster's part.",
        ),
    }  # fmt: skip


LABELS = {
    "trial_design": Label(
        "Layout", "", "",
        "Parallel arms, with or without a baseline; a stepped wedge; a crossover; or any schedule "
        "of up to 60 sequences and 60 periods. Effects are taken to be immediate and constant.",
    ),
    "periods": Label("Periods"),
    "steps": Label("Steps", "", "Times at which clusters switch"),
    "transition": Label("Transition periods", "", "Not measured, after each switch"),
    "schedule": Label(
        "Schedule", "", "C control, T treated, - not measured. Or paste from a spreadsheet."
    ),
    "decay": Label("Does a cluster's level fade further with each period?"),
    "K": Label(
        "Treatment clusters", "K", "Clusters in that arm, not in total",
        "With parallel arms, the clusters (clinics, schools, villages) in the treatment arm. In a "
        "stepped wedge, a crossover or a custom schedule, the clusters in all.",
    ),
    "m": Label(
        "People per cluster", "m", "Recruited, before any dropout",
        "The number of people recruited in each cluster and period, or their mean if cluster "
        "sizes vary.",
    ),
    "r": Label(
        "Allocation ratio", "r", "Treatment:control, e.g. 3:2",
        "Treatment:control, such as 3:2; or one number, of control clusters per treatment "
        "cluster. The control arm is rounded up to whole clusters.",
    ),
    "treatment_arms": Label(
        "Treatment arms", "", "Each is compared with control",
        "Up to five arms of K clusters each. Each is compared with the one control arm, at the "
        "false positive rate divided by their number; the power is that of one comparison.",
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
    **_per_outcome(1),
    **_per_outcome(2),
    "cluster_covariates": Label(
        "Covariates measured on the cluster", "",
        "Each costs degrees of freedom, and some precision by chance imbalance. PowerUp leaves "
        "the imbalance out, so our sizes are a little above its.",
        "How many of the covariates describe the cluster, such as its size or its baseline mean. "
        "Each costs degrees of freedom, and some precision by chance imbalance between the arms.",
    ),
    "cluster_correlation": Label(
        "Cluster-level correlation", "", "From −1 to 1",
        "How far clusters that are high on one outcome are high on the other. It is the easier "
        "way to give ρ₁, since no change of the ICCs can make it impossible.",
    ),
    "rho1": Label(
        "Different people", "ρ₁", "Two people of one cluster",
        "The correlation between one person's first outcome and another person's second outcome "
        "in the same cluster. The ICCs limit it: ρ₁² ≤ ρ₀₁ ρ₀₂. It may be left unknown.",
    ),
    "rho2": Label(
        "Same person", "ρ₂", "One person's two outcomes",
        "The correlation between the two outcomes of one person, as measured. The other three "
        "limit it: (ρ₂ − ρ₁)² < (1 − ρ₀₁)(1 − ρ₀₂). It may be left unknown.",
    ),
    "cac12": Label("Lasting share, between clusters", "", "Of the covariance; blank for the usual"),
    "iac12": Label("Lasting share, within a person", "", "Of the covariance; blank for the usual"),
    "power": Label(
        "Target power", "π", "Chance of detecting the effects",
        "The chance that the trial gives a significant result if the effects are real. "
        "Funders usually expect 80% or 90%.",
    ),
    "alpha": Label(
        "False positive rate", "α", "Over both outcomes together",
        "The family-wise significance level: the chance of claiming an effect that is not there.",
    ),
}  # fmt: skip

FORM_NAMES = {
    "sd": "Effect and SD",
    "proportions": "Two proportions",
    "odds_ratio": "Proportion and odds ratio",
    "risk_ratio": "Proportion and risk ratio",
    "counts": "Two mean counts",
    "standardized": "Standardized effect",
    "variance": "Effect and variance",
}
LAYOUT_NAMES = {
    "parallel": "Parallel",
    "baseline": "With baseline",
    "stepped_wedge": "Stepped wedge",
    "crossover": "Crossover",
    "custom": "Custom",
}


def field_label(name: str, names: tuple[str, str], text: str = "") -> str:
    """A field's label where its place in the form is not there to say whose it is."""
    text = (text or LABELS[name].text).removesuffix("?")
    if name in ("rho1", "rho2"):
        return f"Correlation between outcomes, {text.lower()}"
    return f"{text}: {names[q - 1]}" if (q := outcome_of(name)) else text
