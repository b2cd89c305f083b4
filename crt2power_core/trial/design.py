"""Checked inputs as arrays: one element per design."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats, Ints


class Design(NamedTuple):
    """The unknown one of `power`, `K` and `m` holds NaN."""

    power: Floats
    K: Floats
    m: Floats
    alpha: Floats
    beta1: Floats
    beta2: Floats
    varY1: Floats
    varY2: Floats
    rho01: Floats
    rho02: Floats
    rho1: Floats
    rho2: Floats
    r: Floats
    cv: Floats
    dropout: Floats
    delta1: Floats
    delta2: Floats

    @classmethod
    def of(cls, values: Mapping[str, ArrayLike]) -> "Design":
        """Broadcast numbers and arrays to one length; an absent input is NaN."""
        columns = [np.asarray(values.get(name, np.nan), dtype=float) for name in cls._fields]
        sizes = {column.size for column in columns} - {1}
        table = np.empty((len(columns), max(sizes, default=1)))
        for row, column in zip(table, columns, strict=True):
            row[:] = column
        return cls(*table)

    @property
    def size(self) -> int:
        return self.alpha.size

    def take(self, rows: Ints | Bools | slice) -> "Design":
        return Design(*(column[rows] for column in self))


def control_clusters(K: ArrayLike, r: ArrayLike) -> Floats:
    """K2 = ceil(r K1), where noise such as 1.1 × 50 = 55.00000000000001 adds no cluster."""
    return np.asarray(np.ceil(np.multiply(K, r) * (1 - 1e-14)))
