"""Generalized least squares for both effects over any schedule.

Ω is the effects' block of (Σ clusters · X'WX)⁻¹, with a fixed effect for each outcome and period,
and W = V⁻¹ − cv² V⁻¹ A V⁻¹ C V⁻¹, where A and C are the cluster and person parts of V. A symmetric
2 × 2 matrix is held as three rows: its two variances, then their covariance.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .schedule import Schedule
from .structure import Structure

_ELEMENTS_AT_ONCE = 500_000
_AS_SQUARE = np.array([[0, 2], [2, 1]])


class Parts(NamedTuple):
    """One period's two parts of V, and the shares of each that last into another period."""

    cluster: Floats
    person: Floats
    cac: Floats
    iac: Floats
    cv: Floats


def effect_covariance(parts: Parts, structure: Structure, counts: Floats) -> Floats:
    """`counts` has a row per design, of the clusters on each sequence."""
    if structure.matrix_work:
        return by_matrices(parts, structure.schedule, structure.decay, counts)
    return by_strata(parts, structure.schedule, counts)


def per_cluster(cluster: Floats, person: Floats, cv: Floats) -> Floats:
    """W⁻¹ for a single period.

    For 2 × 2 matrices, Cayley-Hamilton makes it a weighted sum of A and C. No matrix is
    inverted, so nothing is lost when A is singular and clusters are large.
    """
    if not cv.any():
        return cluster + person
    det_c, det_a = np.maximum(_det(person), 0), np.maximum(_det(cluster), 0)
    det_v = det_c + det_a + _mixed_det(cluster, person)
    # Trace and determinant of L = A V⁻¹; then V W is similar to p + q L.
    trace, det = 1 - (det_c - det_a) / det_v, det_a / det_v
    p, q = 1 - cv**2 * det, cv**2 * (trace - 1)
    scale = p * p + p * q * trace + q * q * det
    weight = (p + q * trace) / scale
    return weight * person + (weight - q / scale) * cluster


def by_strata(parts: Parts, schedule: Schedule, counts: Floats) -> Floats:
    """Where all sequences are measured in the same periods, and nothing decays.

    A cluster's average over time and its changes over time are then independent, so X'WX is the
    sum of two 2 × 2 informations, each weighted by how much treatment varies in that stratum.
    """
    treated = schedule.treated[:, schedule.patterns[0][0]]
    periods = treated.shape[1]
    clusters, by_period = counts.sum(axis=1), counts @ treated
    total = by_period.sum(axis=1)
    # Whole numbers until the division, so that a design's power is the same in any batch.
    in_averages = clusters * (counts @ treated.sum(axis=1) ** 2) - total**2
    in_changes = periods * (clusters * total - (by_period**2).sum(axis=1)) - in_averages
    s_average, s_change = (
        np.maximum(s, 0) / (clusters * periods) for s in (in_averages, in_changes)
    )

    cluster, person, cac, iac, cv = parts
    average = per_cluster(
        cluster * (1 + (periods - 1) * cac), person * (1 + (periods - 1) * iac), cv
    )
    change = per_cluster(cluster * (1 - cac), person * (1 - iac), cv)
    w_average, w_change = s_average * _floored_det(change), s_change * _floored_det(average)
    scale = s_average * w_average + s_change * w_change
    scale += s_average * s_change * _mixed_det(average, change)
    return (w_average * average + w_change * change) / scale


def by_matrices(parts: Parts, schedule: Schedule, decay: bool, counts: Floats) -> Floats:
    """For any schedule. The tests of one design ask for the same matrices, which are made once."""
    numbers = np.vstack(parts).T
    distinct, where = _distinct_rows(np.hstack([numbers, counts]))
    step = max(_ELEMENTS_AT_ONCE // (2 * schedule.periods) ** 2, 1)
    omega = np.empty((distinct.size, 2, 2))
    for first in range(0, distinct.size, step):
        rows = distinct[first : first + step]
        omega[first : first + step] = _solve(numbers[rows], counts[rows], schedule, decay)
    omega = omega[where]
    return np.array([omega[:, 0, 0], omega[:, 1, 1], omega[:, 0, 1]])


def _solve(numbers: Floats, counts: Floats, schedule: Schedule, decay: bool) -> Floats:
    """Matrices run over outcome 1's periods, then outcome 2's."""
    size, periods = len(counts), schedule.periods
    distinct, where = _distinct_rows(numbers)
    of_periods = np.zeros((size, 2 * periods, 2 * periods))
    crossed, of_effects = np.zeros((size, 2 * periods, 2)), np.zeros((size, 2, 2))
    weights: dict[bytes, Floats] = {}
    for times, sequences in schedule.patterns:
        lags = times - times[0] if decay else np.arange(times.size)
        if lags.tobytes() not in weights:
            weights = {lags.tobytes(): _weights(numbers[distinct], lags, decay)[where]}
        W = weights[lags.tobytes()]
        x, n = schedule.treated[np.ix_(sequences, times)], counts[:, sequences]
        rows = np.concatenate([times, periods + times])
        of_periods[:, rows[:, None], rows] += n.sum(axis=1)[:, None, None] * W
        Wx = (W.reshape(size, -1, times.size) @ x.T).reshape(size, 2, times.size, 2, -1)
        Wx *= n[:, None, None, None, :]
        crossed[:, rows] += Wx.sum(axis=-1).reshape(size, -1, 2)
        of_effects += (Wx * x.T[:, None, :]).sum(axis=-1).sum(axis=2)
    unmeasured = np.flatnonzero(np.tile(~schedule.measured.any(axis=0), 2))
    of_periods[:, unmeasured, unmeasured] = 1
    information = of_effects - crossed.mT @ np.linalg.solve(of_periods, crossed)
    return np.asarray(np.linalg.inv(information), dtype=float)


def _weights(numbers: Floats, times: Ints, decay: bool) -> Floats:
    """W over the measured periods."""
    cluster, person, cac, iac = (
        numbers[:, first + _AS_SQUARE][:, :, None, :, None] for first in (0, 3, 6, 9)
    )
    lag = (times[:, None] - times)[:, None, :]
    lasting = np.where(lag == 0, 1, cac)
    if decay:  # at the rate of the outcome that is measured later
        rates = numbers[:, 6:8]
        later = np.where(lag > 0, rates[:, :, None, None, None], rates[:, None, None, :, None])
        lasting = later ** np.abs(lag)
    shape = len(numbers), 2 * times.size, 2 * times.size
    A, C = (cluster * lasting).reshape(shape), (person * np.where(lag == 0, 1, iac)).reshape(shape)
    W, cv = np.linalg.inv(A + C), numbers[:, 12, None, None]
    return np.asarray(W - cv**2 * (W @ A @ W @ C @ W) if cv.any() else W, dtype=float)


def _distinct_rows(table: Floats) -> tuple[Ints, Ints]:
    """The first of each distinct row, and every row's place among those."""
    keys = np.ascontiguousarray(table).view(f"V{table.itemsize * table.shape[1]}")[:, 0]
    _, first, where = np.unique(keys, return_index=True, return_inverse=True)
    return first, where


def _det(matrix: Floats) -> Floats:
    return matrix[0] * matrix[1] - matrix[2] * matrix[2]


def _floored_det(matrix: Floats) -> Floats:
    return np.maximum(_det(matrix), 1e-16 * matrix[0] * matrix[1])


def _mixed_det(a: Floats, b: Floats) -> Floats:
    """det(a + b) − det(a) − det(b)."""
    return np.maximum(a[0] * b[1] + a[1] * b[0] - 2 * a[2] * b[2], 0)
