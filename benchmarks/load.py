"""Drives one server process with many visitors on loopback. Run with `make load`.

Every answer is checked against the core. Each phase is bounded in count and in time.
"""

import asyncio
import random
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import cache
from typing import Any

import numpy as np
import psutil

from benchmarks.visitor import Visitor, visit
from crt2power_app.limits import FILE_ROWS, GRID_SCENARIOS
from crt2power_core import run_crt2_design
from crt2power_core.text.formatting import percent
from tests.designs import CIRCL
from tests.servers import Server

_TABS = ("power", "K", "m")
_EFFECTS = [f"{0.1 + i / 2000:.4f}" for i in range(40)]
_PAUSE, _CHANGES, _LONGEST_JOB = 2, 15, 400
# 25 × 8 × 4 × 5 × 5 × 5 × 5 scenarios, with the other lists as in the paper.
_LARGEST_GRID = {
    "grid_K": " ".join(map(str, range(3, 28))),
    "grid_m": "10 20 30 50 70 100 200 300",
}


@cache
def expected(tab: str, effect: str) -> str:
    design = CIRCL | {"power": 0.8, "K": 15, "m": 300, "beta1": float(effect)}
    del design[tab]
    row: Any = run_crt2_design(tab, **design).loc["conjunctive_2sided"]
    if tab == "power":
        return f"give {percent(row['F'], 0.8)} power"
    return f">{row['K1_F']} clusters per arm" if tab == "K" else f">{row['F']} people per cluster"


class Timings:
    def __init__(self) -> None:
        self.seconds: list[float] = []
        self.errors = 0

    async def change(self, visitor: Visitor, step: int) -> None:
        tab, effect = _TABS[step % 3], _EFFECTS[step % len(_EFFECTS)]
        start = time.perf_counter()
        try:
            self.errors += expected(tab, effect) not in await visitor.change(tab=tab, beta1=effect)
        except Exception:
            self.errors += 1
        self.seconds.append(time.perf_counter() - start)

    def report(self, what: str) -> None:
        median, most, slowest = np.percentile(self.seconds, [50, 95, 100]) * 1000
        print(
            f"{what:<42} {len(self.seconds):>5} answers, {self.errors} wrong or failed; "
            f"median {median:.0f} ms, 95% {most:.0f} ms, slowest {slowest:.0f} ms",
            flush=True,
        )


@asynccontextmanager
async def crowd(url: str, size: int) -> AsyncIterator[list[Visitor]]:
    async with AsyncExitStack() as stack:
        visitors = await asyncio.gather(
            *(stack.enter_async_context(visit(url)) for _ in range(size))
        )
        await asyncio.gather(*(visitor.html("headline") for visitor in visitors))
        yield visitors


async def steadily(visitors: list[Visitor], changes: int, stop: asyncio.Event) -> Timings:
    timings, generator = Timings(), random.Random(0)

    async def keep_typing(number: int, visitor: Visitor) -> None:
        first = time.perf_counter() + generator.uniform(0, _PAUSE)
        for step in range(changes):
            await asyncio.sleep(first + step * _PAUSE - time.perf_counter())
            if stop.is_set():
                return
            await timings.change(visitor, number + step)

    await asyncio.gather(*(keep_typing(*pair) for pair in enumerate(visitors)))
    return timings


async def all_at_once(visitors: list[Visitor]) -> Timings:
    timings = Timings()
    for burst in range(5):
        await asyncio.gather(*(timings.change(v, i + burst) for i, v in enumerate(visitors)))
    return timings


async def largest_grid_again_and_again(url: str, stop: asyncio.Event) -> None:
    times = []
    async with visit(url, tab="compare", **_LARGEST_GRID) as visitor:
        while not stop.is_set():
            start = time.perf_counter()
            await visitor.send(data={"grid_run": f"{start}:"})
            await visitor.html("study", f"over {GRID_SCENARIOS:,} scenarios", _LONGEST_JOB)
            times.append(time.perf_counter() - start)
    print(f"  the largest grid ran {len(times)} times, in a median of {np.median(times):.0f} s")


async def largest_file(url: str, stop: asyncio.Event) -> None:
    """Every row is solved for m, the slowest of the three."""
    fixed = ",".join(map(str, CIRCL.values()))
    rows = (f"{8 + i % 30},{0.7 + i / 250_000:.6f},{fixed}" for i in range(FILE_ROWS))
    content = "\n".join([f"K,power,{','.join(CIRCL)}", *rows]).encode()
    try:
        async with visit(url, tab="files") as visitor:
            start = time.perf_counter()
            await visitor.upload("largest.csv", content)
            await visitor.html("file_summary", f"{FILE_ROWS:,} of {FILE_ROWS:,}", _LONGEST_JOB)
            print(f"  the largest file took {time.perf_counter() - start:.0f} s")
    finally:
        stop.set()


async def come_and_go(url: str, visits: int) -> None:
    for _ in range(visits // 10):
        async with crowd(url, 10) as visitors:
            await asyncio.gather(*(Timings().change(v, i) for i, v in enumerate(visitors)))
    await asyncio.sleep(2)


async def measure(url: str, process: psutil.Process) -> None:
    def megabytes() -> float:
        total = 0
        for member in (process, *process.children()):
            with suppress(psutil.NoSuchProcess):
                total += member.memory_info().rss
        return total / 2**20

    def memory() -> str:
        return f"{megabytes():.0f} MB"

    async def peak_memory(stop: asyncio.Event) -> float:
        peak = 0.0
        while not stop.is_set():
            peak = max(peak, megabytes())
            await asyncio.sleep(0.25)
        return peak

    async def usual_load(size: int) -> None:
        start = time.perf_counter()
        async with crowd(url, size) as visitors:
            print(
                f"{size} arrive together: all have results in {time.perf_counter() - start:.1f} s"
            )
            (await steadily(visitors, _CHANGES, asyncio.Event())).report(
                f"{size}, a change every 2 s"
            )
            (await all_at_once(visitors)).report(f"{size}, all at the same instant")
            print(f"  memory with {size} connected: {memory()}")

    await usual_load(50)
    for visits in (0, 500, 500):
        await come_and_go(url, visits or 100)
        print(
            f"  memory after {f'{visits} more' if visits else 'the first 100'} visits: {memory()}"
        )
    async with crowd(url, 50) as visitors:
        stop = asyncio.Event()
        sampling = asyncio.create_task(peak_memory(stop))
        timings, *_ = await asyncio.gather(
            steadily(visitors, _LONGEST_JOB // _PAUSE, stop),
            largest_grid_again_and_again(url, stop),
            largest_file(url, stop),
        )
        timings.report("50, beside the largest grid and file")
        print(f"  peak memory, with the helper processes: {await sampling:.0f} MB")
    await usual_load(200)


def main() -> None:
    for tab in _TABS:
        for effect in _EFFECTS:
            expected(tab, effect)
    with Server() as server:
        asyncio.run(measure(server.url, psutil.Process(server.process.pid)))


if __name__ == "__main__":
    main()
