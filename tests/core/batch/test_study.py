"""The numerical study of Owen, Li, Liu and Spiegelman (2026), Comparison I; figures are theirs."""

import numpy as np
import pytest

from crt2power_core.batch.grid import PAPER_GRID, count_impossible, grid_chunks, grid_size
from crt2power_core.batch.study import COMPARISONS, summarize
from crt2power_core.solving.solver import solve

# Combined, combined = single, single, disjunctive (percent); scenarios.
TABLE_7 = [
    (0, 10, 78, 39, 3600), (0, 8, 94, 12, 1800), (21, 21, 67, 16, 3600),
    (0, 14, 89, 15, 900), (0, 100, 0, 0, 450), (0, 14, 89, 15, 900),
    (38, 10, 54, 8, 4500), (45, 23, 31, 7, 2250), (43, 6, 31, 33, 4500),
    (38, 8, 41, 26, 3600), (16, 23, 40, 30, 1800), (6, 5, 40, 65, 3600),
    (14, 3, 38, 54, 2700), (0, 5, 29, 69, 1350), (0, 0, 22, 87, 2700),
    (0, 0, 13, 87, 2700), (0, 0, 8, 92, 1350), (0, 0, 8, 97, 2700),
]  # fmt: skip
# Mean, lowest, highest; scenarios. The paper prints its three rows on m out of order.
TABLE_9 = [
    (3.3, -3.2, 13.6, 7500), (4.7, -7.0, 14.2, 7500), (5.9, -8.9, 13.4, 7500),
    (6.7, -9.5, 12.8, 7500), (6.7, -4.3, 11.9, 7500), (5.4, -0.6, 11.6, 7500),
    (5.4, -9.5, 13.6, 15000), (5.5, -9.0, 13.9, 15000), (5.6, -8.6, 14.2, 15000),
    (5.3, -6.4, 14.2, 9000), (3.2, -7.8, 13.4, 2250), (4.2, -9.5, 13.6, 11250),
    (6.9, -0.6, 14.2, 9000), (6.9, 0.4, 12.8, 6750), (5.3, 1.6, 11.9, 6750),
    (5.4, -9.5, 14.2, 18000), (4.7, -7.8, 12.6, 9000), (5.9, -6.4, 14.2, 18000),
    (4.4, -9.5, 13.1, 9000), (4.6, -8.8, 13.1, 9000), (5.0, -7.4, 13.2, 9000),
    (6.3, -2.9, 13.4, 9000), (7.1, 0, 14.2, 9000), (5.2, -9.5, 13.4, 9000),
    (5.3, -8.9, 13.7, 9000), (5.5, -8.4, 13.9, 9000), (5.6, -7.8, 14.1, 9000),
    (5.7, -7.3, 14.2, 9000),
]  # fmt: skip
# Percent in each range; scenarios.
TABLE_10 = [
    (1, 7, 34, 58, 7500), (0, 1, 12, 87, 7500), (0, 1, 7, 92, 7500),
    (0, 1, 9, 90, 7500), (19, 11, 16, 55, 7500), (42, 10, 8, 40, 7500),
    (9, 6, 15, 70, 15000), (11, 4, 14, 71, 15000), (12, 5, 14, 70, 15000),
    (25, 5, 16, 54, 9000), (26, 9, 16, 49, 2250), (10, 10, 20, 60, 11250),
    (7, 5, 14, 74, 9000), (1, 2, 12, 86, 6750), (0, 0, 4, 96, 6750),
    (13, 5, 17, 65, 18000), (7, 5, 15, 73, 9000), (10, 5, 11, 74, 18000),
    (10, 4, 7, 80, 9000), (10, 4, 7, 80, 9000), (10, 4, 9, 78, 9000),
    (10, 5, 21, 64, 9000), (12, 10, 28, 49, 9000), (10, 5, 13, 72, 9000),
    (10, 5, 14, 71, 9000), (10, 5, 14, 70, 9000), (11, 5, 15, 69, 9000),
    (11, 6, 16, 68, 9000),
]  # fmt: skip


def summary_of(grid, comparison):
    [(_, designs)] = grid_chunks(grid, chunk_size=grid_size(grid))
    return summarize(designs, solve(designs, "power").answer, COMPARISONS[comparison])


@pytest.fixture(scope="module")
def paper():
    return summary_of(PAPER_GRID, "I")


def test_mean_ranks(paper):
    assert paper.size == 45_000
    assert paper.mean_ranks.round(2).tolist() == [6.93, 5.93, 4.72, 2.13, 1.61, 2.06, 4.36]


def columns_in_table_7(best):
    """The paper counts a tie in several columns."""
    combined, single, joint = (k in best for k in ("combined", "single_1df", "disjunctive_2df"))
    return [combined and not single, combined and single, single and (joint or not combined), joint]


def test_table_7(paper):
    found = []
    for row in paper.winners:
        size = sum(row.counts.values())
        counts = sum(np.array(columns_in_table_7(best)) * n for best, n in row.counts.items())
        found.append((*np.rint(100 * counts / size), size))
    assert found == TABLE_7


def test_table_9(paper):
    found = [(*row.conjunctive_minus_bonferroni, row.size) for row in paper.strata]
    # One step of the printed digit: R integrates the conjunctive t at random.
    np.testing.assert_allclose(found, TABLE_9, rtol=0, atol=0.1)


def test_table_10(paper):
    assert not any(row.single_minus_conjunctive[0] for row in paper.strata)
    found = [
        (*(100 * n / row.size for n in row.single_minus_conjunctive[1:]), row.size)
        for row in paper.strata
    ]
    np.testing.assert_allclose(found, TABLE_10, rtol=0, atol=1)


def test_the_relations_that_table_11_calls_global_have_no_exception(paper):
    for (first, second), (_, _, higher) in paper.lower_tied_higher.items():
        if first in paper.keys[:3] and second in paper.keys[:5]:
            assert higher == 0


def test_impossible_combinations_and_those_without_df_are_left_out():
    grid = dict(PAPER_GRID) | {"K": (2, 5), "m": (20,), "rho1": (0.01, 0.08), "rho2": (0.1,)}
    # rho1 = 0.08 is impossible for the two pairs of ICCs that hold 0.05.
    assert (grid_size(grid), count_impossible(grid)) == (400, 80)
    assert (summary_of(grid, "I").size, summary_of(grid, "II").size) == (160, 320)
    assert summary_of(grid | {"K": (2,)}, "I") is None
