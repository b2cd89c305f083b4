"""Work that runs outside Shiny's one shared lock, so that it holds up no other visitor."""

import asyncio
import contextvars
from collections.abc import AsyncGenerator, Awaitable, Callable
from contextlib import aclosing
from enum import Enum, auto
from functools import partial
from typing import Generic, TypeVar

from shiny import Session, reactive

from ..hosting.jobs import off_the_loop
from ..hosting.logs import FAILURE, log_failure
from ..hosting.worker import JobFailed, Progress
from .reactivity import Pending, staying_connected

T = TypeVar("T")


class Stage(Enum):
    IDLE = auto()
    RUNNING = auto()
    CANCELLED = auto()


class Task(Generic[T]):
    """The outcome of the work started last, as a reactive value.

    Like Shiny's ExtendedTask, which takes 30 ms to create as it inspects the call stack.
    """

    def __init__(self, session: Session) -> None:
        self.outcome = reactive.Value[Stage | JobFailed | T](Stage.IDLE, name="outcome")
        self._running: asyncio.Task[None] | None = None
        session.on_ended(self._stop)

    def start(self, work: Callable[[], Awaitable[T]]) -> None:
        self._stop()
        self.outcome.set(Stage.RUNNING)
        run = self._run(work, self._running)
        self._running = asyncio.create_task(run, context=contextvars.Context())

    def cancel(self) -> None:
        if self._running:
            self._stop()
            self.outcome.set(Stage.CANCELLED)

    def _stop(self) -> None:
        if self._running:
            self._running.cancel()

    async def _run(self, work: Callable[[], Awaitable[T]], last: asyncio.Task[None] | None) -> None:
        if last:
            await asyncio.wait([last])  # lets it give up its place in the queue
        outcome: JobFailed | T
        try:
            outcome = await work()
        except JobFailed as failure:
            outcome = JobFailed(str(failure))  # without the traceback, which may hold an upload
        except Exception as error:
            log_failure(error)
            outcome = JobFailed(FAILURE)
        async with reactive.lock():
            self._running = None  # from here on it flushes everyone, and must not be cancelled
            self.outcome.set(outcome)
            await reactive.flush()


class Background(Generic[T]):
    """Computes whatever `request` asks for on a thread, and never gives out an older answer."""

    def __init__(self, session: Session, request: Callable[[], Callable[[], T] | None]) -> None:
        self._task = Task[T | None](session)

        # Before any output, so that none reads the answer to an earlier request.
        @reactive.effect(priority=1)
        def _() -> None:
            self._task.cancel()
            self._task.outcome.set(JobFailed(FAILURE))
            with staying_connected():
                if work := request():
                    self._task.start(partial(off_the_loop, work))
                else:
                    self._task.outcome.set(None)

    def __call__(self) -> T | None:
        outcome = self._task.outcome()
        if isinstance(outcome, Stage):
            raise Pending
        if isinstance(outcome, JobFailed):
            raise outcome
        return outcome


async def follow(session: Session, name: str, items: AsyncGenerator[object], kind: type[T]) -> T:
    """Show a job's progress in the page's `progress_bar(name)`, and return its result."""
    results = []
    try:
        async with aclosing(items):
            async for item in items:
                if isinstance(item, Progress):
                    await session.send_custom_message("progress", {"name": name, **item._asdict()})
                elif isinstance(item, kind):
                    results.append(item)
    finally:
        await session.send_custom_message("progress", {"name": name})
    return results[0]
