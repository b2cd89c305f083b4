"""From a design to the joint distribution of its two test statistics.

A symmetric 2 × 2 matrix is held as three rows: its two variances, then their covariance.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats
from .correlations import lasting_shares
from .design import Design
from .gls import Parts, effect_covariance, per_cluster
from .layout import Layout
from .structure import CLUSTER

# Far beyond any critical value, and small enough to square.
_LARGEST_Z = 1e100
_LARGEST_CORRELATION = 1 - 2e-16
COVARIATES = ("r2_person1", "r2_person2", "r2_cluster1", "r2_cluster2", "cluster_covariates")


class Statistics(NamedTuple):
    """All that a test sees: the statistics' means and correlation, standard errors and df."""

    z1: Floats
    z2: Floats
    c: Floats
    se1: Floats
    se2: Floats
    df: Floats  # NaN where there are too few clusters for any result

    def take(self, rows: slice) -> "Statistics":
        return Statistics(*[column[rows] for column in self])


def statistics(design: Design, use_margins: Bools | bool = False) -> Statistics:
    """Outcomes are oriented so that higher is better."""
    layout = Layout(design)
    var1, var2, covariance = _effects_covariance(design, layout)
    root1, root2 = np.sqrt(var1), np.sqrt(var2)
    se1, se2 = np.sqrt(design.varY1) * root1, np.sqrt(design.varY2) * root2
    sign1, sign2 = design.sign(1, use_margins), design.sign(2, use_margins)
    with np.errstate(over="ignore"):
        z1 = _bounded(sign1 * (design.beta1 - design.delta1 * use_margins) / se1, _LARGEST_Z)
        z2 = _bounded(sign2 * (design.beta2 - design.delta2 * use_margins) / se2, _LARGEST_Z)
    c = sign1 * sign2 * _bounded(covariance / (root1 * root2), _LARGEST_CORRELATION)
    return Statistics(z1, z2, c, se1, se2, layout.df)


def design_effect(design: Design, q: int) -> Floats:
    """An outcome's variance, relative to randomizing its people one by one.

    NaN where clustering is not the only difference: with periods or covariates, or no people.
    """
    structure, layout = design.structure, Layout(design)
    if structure.has_periods or design.has(*COVARIATES) or structure.measured_on[q - 1] == CLUSTER:
        return np.full(design.size, np.nan)
    return layout.analysed(q) * per_cluster(*_cluster_means(design, layout), design.cv)[q - 1]


def _effects_covariance(design: Design, layout: Layout) -> Floats:
    """Ω, on the standardized scale."""
    cluster, person = _cluster_means(design, layout)
    structure = design.structure
    if not (structure.has_periods or structure.K_counts_all):
        # The least squares of a single period, which is the paper's formula.
        arms = (1 / layout.K1 + 1 / layout.K2) * layout.imbalance
        return arms * per_cluster(cluster, person, design.cv)
    cac, iac = (np.fmax(lasting_shares(design, stem), 0) for stem in ("cac", "iac"))
    parts = Parts(cluster, person, cac, iac, design.cv)
    # A search tries a K too small to fill every sequence; its df then says that it has no result.
    counts = np.maximum(layout.by_sequence, 1)
    return layout.imbalance * effect_covariance(parts, structure, counts)


def _cluster_means(design: Design, layout: Layout) -> tuple[Floats, Floats]:
    """B and C: what the cluster, and its people, add to the covariance of one period's means."""
    icc1, icc2 = design.icc(1), design.icc(2)
    n1 = layout.analysed(1)
    n2 = n1 if design.structure.is_on_everyone else layout.analysed(2)
    shared = (design.paired_correlation - design.rho1) / np.maximum(n1, n2)
    cluster = np.array([icc1, icc2, design.rho1])
    person = np.array([(1 - icc1) / n1, (1 - icc2) / n2, shared])
    if design.has(*COVARIATES):
        cluster *= _unexplained(design.r2_cluster1, design.r2_cluster2)
        person *= _unexplained(design.r2_person1, design.r2_person2)
    return cluster, person


def _unexplained(first: Floats, second: Floats) -> Floats:
    return np.array([1 - first, 1 - second, np.sqrt((1 - first) * (1 - second))])


def _bounded(values: Floats, size: float) -> Floats:
    return np.minimum(np.maximum(values, -size), size)
