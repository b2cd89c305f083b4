"""Many designs at once: tables of scenarios, and grids with their summaries.

May import `text`, `trial`, `inference` and `solving`.
"""

from .alternatives import STANDS_FOR, needed_fields
from .cells import is_empty
from .grid import AXES, PAPER_GRID, Grid, count_impossible, grid_chunks, grid_size
from .headers import inputs_mentioned, match_header
from .input_columns import FURTHER_INPUTS, UNREAD_LAYOUT, Candidate, choose_columns, resembled_input
from .scenarios import RESULT_COLUMNS, Evaluation, evaluate_columns, kept_columns
from .single_row import RowInputs, row_inputs
from .study import COMPARISONS, GAP_RANGES, HISTOGRAM_BINS, Stratum, Summary, summarize

__all__ = [
    "AXES",
    "COMPARISONS",
    "FURTHER_INPUTS",
    "GAP_RANGES",
    "HISTOGRAM_BINS",
    "PAPER_GRID",
    "RESULT_COLUMNS",
    "STANDS_FOR",
    "UNREAD_LAYOUT",
    "Candidate",
    "Evaluation",
    "Grid",
    "RowInputs",
    "Stratum",
    "Summary",
    "choose_columns",
    "count_impossible",
    "evaluate_columns",
    "grid_chunks",
    "grid_size",
    "inputs_mentioned",
    "is_empty",
    "kept_columns",
    "match_header",
    "needed_fields",
    "resembled_input",
    "row_inputs",
    "summarize",
]
