"""A grid of designs: every combination of some lists of values."""

import math
from collections.abc import Iterator, Mapping
from typing import TypeAlias

import numpy as np

from ..trial.design import Design
from ..trial.validation import possible

Grid: TypeAlias = Mapping[str, tuple[float, ...]]

# The lists of one axis move together: the paper varies the two outcomes in pairs.
AXES = (
    ("K",),
    ("m",),
    ("beta1", "beta2"),
    ("varY1", "varY2"),
    ("rho01", "rho02"),
    ("rho1",),
    ("rho2",),
    ("alpha",),
    ("r",),
)

# Table 5 of Owen, Li, Liu and Spiegelman (2026).
PAPER_GRID: Grid = {
    "K": (4, 6, 8, 10, 20, 30),
    "m": (50, 70, 100),
    "beta1": (0.1, 0.2, 0.3, 0.4),
    "beta2": (0.4, 0.4, 0.4, 0.4),
    "varY1": (0.5, 0.5, 1, 1, 1.5),
    "varY2": (1.5, 1, 1, 0.5, 0.5),
    "rho01": (0.05, 0.07, 0.1, 0.1, 0.1),
    "rho02": (0.1, 0.1, 0.1, 0.07, 0.05),
    "rho1": (0.005, 0.01, 0.02, 0.05, 0.07),
    "rho2": (0.1, 0.3, 0.5, 0.7, 0.9),
    "alpha": (0.05,),
    "r": (1,),
}

_CORRELATIONS = ("rho01", "rho02", "rho1", "rho2")


def grid_size(grid: Grid) -> int:
    return math.prod(len(grid[axis[0]]) for axis in AXES)


def count_impossible(grid: Grid) -> int:
    """How many combinations hold correlations that no data could have."""
    correlations = {k: v if k in _CORRELATIONS else v[:1] for k, v in grid.items()}
    size = grid_size(correlations)
    impossible = size - sum(designs.size for _, designs in grid_chunks(correlations))
    return impossible * (grid_size(grid) // size)


def grid_chunks(grid: Grid, chunk_size: int = 8192) -> Iterator[tuple[int, Design]]:
    """The possible designs, a chunk at a time, each with the count of combinations so far."""
    shape, size = [len(grid[axis[0]]) for axis in AXES], grid_size(grid)
    for first in range(0, size, chunk_size):
        stop = min(first + chunk_size, size)
        positions = np.unravel_index(np.arange(first, stop), shape)
        values = {
            name: np.array(grid[name])[position]
            for axis, position in zip(AXES, positions, strict=True)
            for name in axis
        }
        designs, passes = possible(Design.of(values))
        yield stop, designs.take(passes)
