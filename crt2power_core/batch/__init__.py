"""Many designs at once: tables of scenarios, and grids with their summaries.

May import `text`, `trial`, `inference` and `solving`.
"""

from .grid import AXES, PAPER_GRID, Grid, count_impossible, grid_chunks, grid_size
from .headers import inputs_mentioned, match_header
from .scenarios import RESULT_COLUMNS, evaluate_columns, kept_columns
from .study import COMPARISONS, GAP_RANGES, HISTOGRAM_BINS, Stratum, Summary, summarize

__all__ = [
    "AXES",
    "COMPARISONS",
    "GAP_RANGES",
    "HISTOGRAM_BINS",
    "PAPER_GRID",
    "RESULT_COLUMNS",
    "Grid",
    "Stratum",
    "Summary",
    "count_impossible",
    "evaluate_columns",
    "grid_chunks",
    "grid_size",
    "inputs_mentioned",
    "kept_columns",
    "match_header",
    "summarize",
]
