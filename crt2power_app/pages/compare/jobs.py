"""The heavy work of a comparison."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crt2power_core.batch import AXES, COMPARISONS, Grid, Summary, grid_chunks, grid_size, summarize
from crt2power_core.inference import ANALYSES
from crt2power_core.solving import solve
from crt2power_core.trial import Design

from ...hosting.worker import Progress
from ...sheets import csv_rows

_INPUTS = [name for axis in AXES for name in axis]


class Study(NamedTuple):
    grid: Grid
    possible: int
    summaries: dict[str, Summary | None]


def run_study(grid: Grid) -> Iterator[Progress | Study]:
    size, chunks, powers = grid_size(grid), [], []
    for done, designs in grid_chunks(grid):
        chunks.append(designs)
        powers.append(solve(designs, "power").answer)
        yield Progress(f"{done:,} of {size:,} scenarios", done / size)
    designs, table = Design.joined(chunks), np.vstack(powers)
    del chunks, powers
    summaries = {name: summarize(designs, table, each) for name, each in COMPARISONS.items()}
    yield Study(grid, designs.size, summaries)


def study_csv(grid: Grid) -> Iterator[bytes]:
    """Computed afresh: that costs less than keeping every visitor's results in memory."""
    yield csv_rows([[*_INPUTS, *(analysis.column for analysis in ANALYSES)]])
    for _, designs in grid_chunks(grid, chunk_size=2048):
        inputs = [getattr(designs, name) for name in _INPUTS]
        yield csv_rows(np.column_stack([*inputs, solve(designs, "power").answer.round(8)]).tolist())
