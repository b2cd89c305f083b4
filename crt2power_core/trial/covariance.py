"""From a parallel-arm design to the joint distribution of its two test statistics."""

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats
from .design import Design, control_clusters

# Far beyond any critical value, and small enough to square.
_LARGEST_Z = 1e100
_LARGEST_CORRELATION = 1 - 2e-16


class Statistics(NamedTuple):
    """All that a test sees: the statistics' means and correlation, standard errors and df."""

    z1: Floats
    z2: Floats
    c: Floats
    se1: Floats
    se2: Floats
    df: Floats

    def take(self, rows: slice) -> "Statistics":
        return Statistics(*(column[rows] for column in self))


def statistics(design: Design, use_margins: Bools | bool = False) -> Statistics:
    """Outcomes are oriented so that higher is better."""
    K2 = control_clusters(design.K, design.r)
    arms = 1 / design.K + 1 / K2
    var1, var2, covariance = _per_cluster_covariance(design)
    se1 = np.sqrt(design.varY1) * np.sqrt(arms * var1)
    se2 = np.sqrt(design.varY2) * np.sqrt(arms * var2)
    z1, sign1 = _oriented(design.beta1, design.delta1 * use_margins, se1)
    z2, sign2 = _oriented(design.beta2, design.delta2 * use_margins, se2)
    c = sign1 * sign2 * _bounded(covariance / np.sqrt(var1 * var2), _LARGEST_CORRELATION)
    return Statistics(z1, z2, c, se1, se2, design.K + K2 - 4)


def design_effects(design: Design) -> tuple[Floats, Floats]:
    """Each outcome's variance, relative to randomizing the people analysed one by one."""
    var1, var2, _ = _per_cluster_covariance(design)
    analysed = design.m * (1 - design.dropout)
    return analysed * var1, analysed * var2


def is_reversed(beta: Floats, margin: Floats) -> Bools:
    """Whether lower counts as better. `margin` is 0 for a test that does not use it."""
    return (beta < 0) & (margin == 0)


def _oriented(beta: Floats, margin: Floats, se: Floats) -> tuple[Floats, Floats]:
    sign = np.where(is_reversed(beta, margin), -1.0, 1.0)
    with np.errstate(over="ignore"):
        return _bounded(sign * (beta - margin) / se, _LARGEST_Z), sign


def _bounded(values: Floats, size: float) -> Floats:
    return np.minimum(np.maximum(values, -size), size)


def _per_cluster_covariance(design: Design) -> tuple[Floats, Floats, Floats]:
    """The inverse of I = n V⁻¹ − cv² n² V⁻¹ B V⁻¹ E V⁻¹, where V = E + n B.

    For 2 × 2 matrices, Cayley-Hamilton makes it a weighted sum of E and B. No matrix is
    inverted, so nothing is lost when B is singular and n is large.
    """
    n = design.m * (1 - design.dropout)
    b11, b22, b12 = design.rho01, design.rho02, design.rho1
    e11, e22, e12 = 1 - b11, 1 - b22, design.rho2 - b12
    within, between = 1 / n, np.ones_like(n)
    if design.cv.any():
        det_e = e11 * e22 - e12 * e12
        det_nb = n * n * np.maximum(b11 * b22 - b12 * b12, 0)
        det_v = det_e + det_nb + n * np.maximum(e11 * b22 + e22 * b11 - 2 * e12 * b12, 0)
        # Trace and determinant of L = n B V⁻¹; then V I / n is similar to p + q L.
        trace, det = 1 - (det_e - det_nb) / det_v, det_nb / det_v
        p, q = 1 - design.cv**2 * det, design.cv**2 * (trace - 1)
        scale = p * p + p * q * trace + q * q * det
        weight = (p + q * trace) / scale
        within, between = weight / n, weight - q / scale
    return (
        within * e11 + between * b11,
        within * e22 + between * b22,
        within * e12 + between * b12,
    )
