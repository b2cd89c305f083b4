"""Times the core beside the plain implementation of the tests. Run with `make bench`."""

import resource
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from crt2power_core import evaluate, run_crt2_design, simulate
from crt2power_core.batch.grid import PAPER_GRID, grid_chunks
from tests import plain
from tests.designs import CIRCL, PEAKED

_PLAIN_SAMPLE = 50


def seconds(work: Callable[[], object], repeats: int) -> float:
    """The median time. Nothing is cached between runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def plain_results(designs: list[Any], unknown: str) -> None:
    for design in designs:
        for key, dist in plain.RESULTS:
            if unknown == "power":
                plain.power(design, key, dist)
            else:
                plain.smallest(design, unknown, key, dist, limit=1000)


def report(work: str, target: str, core: float, slow: float | None = None) -> None:
    beside = f"{slow * 1000:>12,.0f} {slow / core:>7,.0f}×" if slow else ""
    print(f"{work:<44}{target:>9}{core * 1000:>11,.1f}{beside}", flush=True)


def main() -> None:
    print(f"{'All 16 results; times in ms':<44}{'target':>9}{'core':>11}{'plain':>12}{'ratio':>9}")
    for unknown, target in (("power", "2"), ("K", "12"), ("m", "25")):
        design = CIRCL | {"power": 0.8, "K": 15, "m": 300}
        del design[unknown]
        core = seconds(partial(run_crt2_design, unknown, **design), 101)
        slow = seconds(partial(plain_results, [design], unknown), 3)
        report(f"one design: {unknown}", target, core, slow)
    peaked = pd.DataFrame([PEAKED | {"K": 46, "power": 0.8}])
    report("one design: m, mostly out of reach", "25", seconds(partial(evaluate, peaked), 51))

    curve = pd.DataFrame(CIRCL | {"power": 0.8, "m": np.arange(10, 510, 10)})
    slow = seconds(partial(plain_results, curve.to_dict("records"), "K"), 1)
    report("a curve of K over 50 values of m", "100", seconds(partial(evaluate, curve), 21), slow)

    grid = pd.concat(pd.DataFrame(designs.columns) for _, designs in grid_chunks(PAPER_GRID))
    sample = grid.sample(_PLAIN_SAMPLE, random_state=0).to_dict("records")
    slow = seconds(partial(plain_results, sample, "power"), 1) * len(grid) / _PLAIN_SAMPLE
    tenfold = pd.concat(grid.assign(m=grid["m"] + extra) for extra in range(10))
    # Turn about, and for equally long, so that a machine whose speed drifts affects both alike.
    rounds = [
        (
            seconds(lambda: [len(evaluate(grid)) for _ in range(10)], 1) / 10,
            seconds(partial(evaluate, tenfold), 1),
        )
        for _ in range(3)
    ]
    once, large = np.mean(rounds, axis=0)
    report("power for 45,000 scenarios*", "1,500", once, slow)
    report("power for 450,000 scenarios", f"{11 * once * 1000:,.0f}", large)
    for K in (4, 100_000):
        trials = seconds(partial(simulate, K=K, m=300, seed=1, **CIRCL), 11)
        report(f"100,000 simulated trials, K = {K:,}", "300", trials)

    unit = 2**20 if sys.platform == "darwin" else 2**10
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    print(f"\nTen times the scenarios took {large / once:.1f} times as long.")
    print(f"Peak memory, with the tables given and returned: {peak:.0f} MB.")
    print(f"* The plain time is scaled up from {_PLAIN_SAMPLE} scenarios drawn at random.")


if __name__ == "__main__":
    main()
