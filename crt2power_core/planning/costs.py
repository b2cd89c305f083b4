"""Prices and limits, and what a trial costs."""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..trial.design import Design
from ..trial.layout import Layout
from ..trial.parameters import MAX_M


class Costs(NamedTuple):
    cluster: float
    person: float
    control_cluster: float
    control_person: float
    budget: float = inf  # without one, the design's target power is the goal
    max_clusters: float = inf
    max_m: float = MAX_M
    best_ratio: bool = False

    @classmethod
    def of(cls, values: Mapping[str, float], *, best_ratio: bool = False) -> "Costs":
        """From inputs that have passed `cost_refusals`."""
        cluster, person = values["cost_cluster"], values["cost_person"]
        return cls(
            cluster,
            person,
            values.get("cost_cluster_control", cluster),
            values.get("cost_person_control", person),
            budget=values.get("budget", inf),
            max_clusters=float(np.rint(values.get("max_clusters", inf))),
            max_m=round(values.get("max_m", MAX_M)),
            best_ratio=best_ratio,
        )

    @property
    def has_budget(self) -> bool:
        return self.budget < inf


def cost_of(trials: Design, costs: Costs) -> Floats:
    """The cost of each design, at its K, r and m."""
    layout = Layout(trials)
    controls = 0 * layout.K2 if layout.K_counts_all else layout.people_by_sequence()[:, 1]
    return (
        costs.cluster * (layout.clusters - layout.K2)
        + costs.control_cluster * layout.K2
        + costs.person * (layout.people() - controls)
        + costs.control_person * controls
    )
