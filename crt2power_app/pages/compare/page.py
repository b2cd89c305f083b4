"""The Compare methods tab and its server."""

import asyncio
from collections.abc import AsyncGenerator, Awaitable, Callable
from contextlib import aclosing
from functools import partial
from typing import Any

from htmltools import Tag, TagList, tags
from shiny import Session, reactive

from crt2power_core.batch import AXES, COMPARISONS, PAPER_GRID, Grid, grid_size

from ...form.fields import KEPT
from ...form.labels import LABELS, field_label
from ...hosting.jobs import JobQueue
from ...hosting.worker import Job, JobFailed, Progress
from ...ui.downloads import offer
from ...ui.reactivity import echo, on_event, show, staying_connected, text_of
from ...ui.tasks import Stage, Task, follow
from ...ui.widgets import (
    Panel,
    button,
    fold,
    message,
    output,
    progress_bar,
    select,
    shown_when,
    state_output,
    text_field,
)
from .grid_form import PAPER_TEXTS, GridEntry, read_grid
from .jobs import Study, run_study, study_csv
from .summary_view import details_panel, finding_panel

_LIGHT_GRID = 2_000
_COMPARISON_LABELS = {
    name: f"{name}: {'small' if c.dist == 'F' else 'large'}-sample, "
    f"{'two' if c.conjunctive.endswith('2sided') else 'one'}-sided conjunctive test"
    for name, c in COMPARISONS.items()
}


def compare_tab() -> Tag:
    def field(name: str) -> Tag:
        words = field_label(name, ("outcome 1", "outcome 2")).replace(" between outcomes", "")
        label = TagList(words, " ", tags.span(LABELS[name].symbol, class_="symbol"))
        return text_field(f"grid_{name}", label, value=PAPER_TEXTS[name])

    single = [axis[0] for axis in AXES if len(axis) == 1]
    groups = [single[:2], *(axis for axis in AXES if len(axis) == 2), single[2:4], single[4:]]
    lists = fold(
        "The scenarios: see them, or enter your own",
        tags.p(
            "The lists start as the paper's numerical study, of parallel two-arm trials with K "
            "clusters in the treatment arm. Every combination is run, except that the two "
            "outcomes' effects, variances and ICCs are paired in the order given. The page's link "
            "holds your lists.",
            class_="muted",
        ),
        tags.div(
            *(tags.div(*map(field, group), class_="pair") for group in groups), class_="lists"
        ),
        tags.div(
            button("Run", "event", data_event="grid_run", id="grid_run_button", class_="primary"),
            button("Restore the paper's grid", "restore"),
            tags.p(id="grid_count", role="status"),
            class_="toolbar",
        ),
        id="grid",
    )
    return tags.div(
        tags.section(
            tags.div(
                tags.h1("How the methods compare"),
                select("comparison", "Comparison", _COMPARISON_LABELS),
                class_="heading-row",
            ),
            output("study"),
            progress_bar("grid"),
            aria_label="Finding",
            class_="card",
            id="finding",
            tabindex="-1",
        ),
        tags.div(lists, output("study_details"), class_="card folds"),
        state_output("grid_state"),
        shown_when("tab", "compare"),
        class_="page",
        id="compare",
    )


class Studies:
    """Runs jobs on a grid. Those on the paper's grid run once, for all visitors."""

    def __init__(self, queue: JobQueue) -> None:
        self._queue = queue
        self._shared: dict[object, asyncio.Task[list[object]]] = {}
        self._progress: dict[object, Progress] = {}

    async def run(self, work: Callable[[Grid], Any], grid: Grid) -> AsyncGenerator[object]:
        if grid != PAPER_GRID:
            items = self._queue.run(partial(work, grid), is_light=grid_size(grid) <= _LIGHT_GRID)
            async with aclosing(items):
                async for item in items:
                    yield item
            return
        task = self._shared.get(work)
        if task is None or (task.done() and (task.cancelled() or task.exception())):
            self._progress[work] = Progress("Starting")
            task = self._shared[work] = asyncio.create_task(
                self._collect(work, partial(work, grid))
            )
        # A visitor who cancels stops waiting; the job goes on for the others.
        while not (await asyncio.wait([task], timeout=0.2))[0]:
            yield self._progress[work]
        results = task.result()
        for item in (Progress("Done", 1), *results):
            yield item

    async def _collect(self, key: object, job: Job) -> list[object]:
        results = []
        async with aclosing(self._queue.run(job)) as items:
            async for item in items:
                if isinstance(item, Progress):
                    self._progress[key] = item
                else:
                    results.append(item)
        return results


def serve_compare(session: Session, studies: Studies) -> None:
    @reactive.calc
    def texts() -> dict[str, str]:
        return {name: text_of(session, f"grid_{name}", text) for name, text in PAPER_TEXTS.items()}

    @reactive.calc
    def entry() -> GridEntry | None:
        return read_grid(texts()) if text_of(session, "tab") == "compare" else None

    task = Task[Study](session)
    requested = reactive.Value[Grid | None](None, name="requested")
    is_opening = True

    def run(_: str = "") -> None:
        if (current := entry()) and (grid := current.grid):
            requested.set(grid)
            task.start(lambda: follow(session, "grid", studies.run(run_study, grid), Study))

    @reactive.effect(priority=1)
    def _run_unasked() -> None:
        """The grid that the tab opens on, and the paper's whenever it comes back."""
        nonlocal is_opening
        with staying_connected():
            if current := entry():
                with reactive.isolate():
                    if (is_opening or current.grid == PAPER_GRID) and current.grid != requested():
                        run()
                is_opening = False

    def outcome() -> Study | Panel | None:
        if not (current := entry()):
            return None
        if current.grid is None:
            return message("There are no results for these lists. " + current.tally, "problem")
        if current.grid != requested():
            return message("The lists have changed. Press Run to see their results.")
        result = task.outcome()
        if isinstance(result, Stage):
            cancelled = result is Stage.CANCELLED
            return message(
                "Cancelled. Press Run, under the scenarios, to start again."
                if cancelled
                else "Computing…"
            )
        return message(str(result), "problem") if isinstance(result, JobFailed) else result

    def comparison() -> str:
        chosen = text_of(session, "comparison")
        return chosen if chosen in COMPARISONS else KEPT["comparison"]

    def finding() -> Panel | None:
        study = outcome()
        return finding_panel(study, comparison()) if isinstance(study, Study) else study

    def details() -> Panel | None:
        study = outcome()
        return details_panel(study, comparison(), csv_url) if isinstance(study, Study) else None

    def make_csv() -> Awaitable[bytes] | AsyncGenerator[object] | None:
        return studies.run(study_csv, study.grid) if isinstance(study := outcome(), Study) else None

    def grid_state() -> dict[str, Any] | None:
        return (current := entry()) and {
            "echo": echo(session, "comparison", *(f"grid_{name}" for name in PAPER_TEXTS)),
            "errors": {f"grid_{name}": text for name, text in current.errors.items()},
            "lines": {"grid_count": current.tally},
            "lists_need_attention": current.grid is None or current.grid != requested(),
        }

    csv_url = offer(session, "crt2power-comparison.csv", make_csv)
    show(session, "grid_state", grid_state)
    show(session, "study", finding)
    show(session, "study_details", details)
    on_event(session, "grid_run", run)
    on_event(session, "grid_cancel", lambda _: task.cancel())
