"""Drives one server process with many visitors on loopback. Run with `make load`.

Every change is a design never asked for before, and every answer is checked against the core.
"""

import argparse
import asyncio
import itertools
import random
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress

import numpy as np
import psutil

from benchmarks.mixes import MIXES, Inputs, Mix, is_right
from benchmarks.visitor import Visitor, visit
from crt2power_app.limits import FILE_ROWS, GRID_SCENARIOS
from tests.designs import CIRCL
from tests.servers import Server

_PAUSE, _CHANGES, _LONGEST_JOB = 2, 15, 400
# Multiples of an irrational number never repeat, and spread evenly.
_EFFECT_FACTORS = (1 + (i * 2**0.5 % 1) / 5 for i in itertools.count(1))
# 25 × 8 × 4 × 5 × 5 × 5 × 5 scenarios, with the other lists as in the paper.
_LARGEST_GRID = {
    "grid_K": " ".join(map(str, range(3, 28))),
    "grid_m": "10 20 30 50 70 100 200 300",
}


class Timings:
    def __init__(self, mix: Mix, server: psutil.Process) -> None:
        self._cases, self._server = mix.cases, server
        self._cpu_before = sum(server.cpu_times()[:2])
        self._seconds: list[float] = []
        self._answers: list[tuple[Inputs, str]] = []

    async def change(self, visitor: Visitor, step: int, due: float) -> None:
        """Timed from when it was due, so that a visitor who falls behind hides no delay."""
        case = self._cases[step % len(self._cases)]
        case = case | {"beta1": round(case["beta1"] * next(_EFFECT_FACTORS), 9)}
        with suppress(Exception):  # counted as failed
            headline = await visitor.change({name: str(value) for name, value in case.items()})
            self._answers.append((case, headline))
        self._seconds.append(time.perf_counter() - due)

    async def report(self, what: str) -> None:
        count = len(self._seconds)
        cpu = (sum(self._server.cpu_times()[:2]) - self._cpu_before) / count * 1000
        right = await asyncio.to_thread(sum, itertools.starmap(is_right, self._answers))
        median, most, slowest = np.percentile(self._seconds, [50, 95, 100]) * 1000
        print(
            f"{what}: {count} answers, {count - right} wrong or failed; median {median:.0f} ms, "
            f"95% {most:.0f} ms, slowest {slowest:.0f} ms; server CPU {cpu:.1f} ms each",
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


async def steadily(
    visitors: list[Visitor], timings: Timings, changes: int, stop: asyncio.Event
) -> None:
    generator = random.Random(0)

    async def keep_typing(number: int, visitor: Visitor) -> None:
        first = time.perf_counter() + generator.uniform(0, _PAUSE)
        for step in range(changes):
            due = first + step * _PAUSE
            await asyncio.sleep(due - time.perf_counter())
            if stop.is_set():
                return
            await timings.change(visitor, number + step, due)

    await asyncio.gather(*(keep_typing(*pair) for pair in enumerate(visitors)))


async def all_at_once(visitors: list[Visitor], timings: Timings, bursts: int) -> None:
    for burst in range(bursts):
        due = time.perf_counter()
        await asyncio.gather(*(timings.change(v, i + burst, due) for i, v in enumerate(visitors)))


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


def megabytes(server: psutil.Process) -> int:
    total = 0
    for member in (server, *server.children()):
        with suppress(psutil.NoSuchProcess):
            total += member.memory_info().rss
    return round(total / 2**20)


async def usual_load(url: str, server: psutil.Process, mix: Mix) -> None:
    start = time.perf_counter()
    async with crowd(url, mix.visitors) as visitors:
        print(f"  {mix.visitors} arrive together: results in {time.perf_counter() - start:.1f} s")
        timings = Timings(mix, server)
        await steadily(visitors, timings, _CHANGES, asyncio.Event())
        await timings.report(f"  a change every {_PAUSE} s")
        timings = Timings(mix, server)
        await all_at_once(visitors, timings, 3)
        await timings.report("  all at the same instant")
        print(f"  memory with all connected: {megabytes(server)} MB")


async def come_and_go(url: str, server: psutil.Process, mix: Mix) -> None:
    for visits in range(10, 1101, 10):
        async with crowd(url, 10) as visitors:
            await all_at_once(visitors, Timings(mix, server), 1)
        if visits % 500 == 100:
            await asyncio.sleep(2)
            print(f"  memory after {visits} visits: {megabytes(server)} MB")


async def beside_heavy_jobs(url: str, server: psutil.Process, mix: Mix) -> None:
    stop, peak = asyncio.Event(), 0
    async with crowd(url, mix.visitors) as visitors:
        timings = Timings(mix, server)
        everything = asyncio.gather(
            steadily(visitors, timings, _LONGEST_JOB // _PAUSE, stop),
            largest_grid_again_and_again(url, stop),
            largest_file(url, stop),
        )
        while not (await asyncio.wait([everything], timeout=0.25))[0]:
            peak = max(peak, megabytes(server))
        await everything
        await timings.report(f"  {mix.visitors} visitors, a change every {_PAUSE} s")
        print(f"  peak memory, with the helper processes: {peak} MB")


def main() -> None:
    few = MIXES["lecture"]._replace(visitors=50)
    runs = {name: (usual_load, mix) for name, mix in MIXES.items()}
    runs |= {"turnover": (come_and_go, few), "heavy-jobs": (beside_heavy_jobs, few)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--run", nargs="+", choices=runs, default=list(runs), help="(all)")
    parser.add_argument("--visitors", type=int, help="instead of each run's own number")
    options = parser.parse_args()
    for name in options.run:
        print(name, flush=True)
        run, mix = runs[name]
        mix = mix._replace(visitors=options.visitors or mix.visitors)
        with Server() as server:
            asyncio.run(run(server.url, psutil.Process(server.process.pid), mix))


if __name__ == "__main__":
    main()
