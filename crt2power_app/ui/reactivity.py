"""The few patterns that tie pages to Shiny: outputs, events, background work and downloads."""

from collections.abc import AsyncGenerator, AsyncIterator, Awaitable, Callable, Iterator
from contextlib import aclosing, contextmanager
from typing import Any, Generic, TypeVar

from htmltools import TagList
from shiny import Session, reactive
from shiny.render.renderer import Renderer
from shiny.types import SilentException
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response, StreamingResponse

from ..hosting.jobs import off_the_loop
from ..hosting.logs import FAILURE, log_failure
from ..hosting.worker import JobFailed, Progress
from .widgets import Panel, message

T = TypeVar("T")

_MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class Pending(Exception):
    """The value is being computed; the page dims what it shows meanwhile."""


class _Json(Renderer[Any]):
    async def render(self) -> Any:
        return await self.fn()


def text_of(session: Session, name: str, default: str = "") -> str:
    value = session.input[name]
    return str(value()) if value.is_set() and value() is not None else default


def show(session: Session, name: str, build: Callable[[], Panel | dict[str, Any] | None]) -> None:
    """Keep an output up to date. `build` returns None while it is out of view, which empties it.

    Shiny's own suspension of hidden outputs would show their old numbers on coming back.
    """

    def value() -> dict[str, Any] | None:
        try:
            built = build()
        except Pending:
            return {"pending": True}
        except SilentException:
            raise
        except Exception as error:
            log_failure(error)
            built = message(FAILURE, "problem")
        if isinstance(built, Panel):
            return {"html": TagList(built.content).get_html_string(), "figures": built.figures}
        return built

    session.output(id=name, suspend_when_hidden=False)(_Json(value))


@contextmanager
def staying_connected() -> Iterator[None]:
    """An exception in an effect would disconnect the visitor."""
    try:
        yield
    except (SilentException, Pending):
        pass
    except Exception as error:
        log_failure(error)


def on_event(session: Session, name: str, handle: Callable[[str], Awaitable[None] | None]) -> None:
    """React to an event, sent as "nonce:text", but not to one that a reconnection replays."""
    with reactive.isolate():
        replayed = text_of(session, name)

    @reactive.effect
    async def _() -> None:
        event = text_of(session, name)
        if event != replayed:
            with reactive.isolate(), staying_connected():
                if (handling := handle(event.partition(":")[2])) is not None:
                    await handling


class Background(Generic[T]):
    """Computes off Shiny's one shared lock, and gives out only the answer to the latest request."""

    def __init__(self, session: Session, request: Callable[[], Callable[[], T] | None]) -> None:
        self._request = reactive.calc(request)

        @reactive.extended_task
        async def task(work: Callable[[], T]) -> tuple[Callable[[], T], T]:
            return work, await off_the_loop(work)

        @reactive.effect(priority=1)
        def _() -> None:
            task.cancel()
            with staying_connected():
                if work := self._request():
                    task.invoke(work)

        self._task = task
        session.on_ended(task.cancel)

    def __call__(self) -> T | None:
        if (work := self._request()) is None:
            return None
        if self._task.status() in ("success", "error"):
            done, value = self._task.result()
            if done is work:
                return value
        raise Pending


async def follow(session: Session, name: str, items: AsyncGenerator[object]) -> list[object]:
    """Show a job's progress in the page's `progress_bar(name)`, and return its other items."""
    results = []
    try:
        async with aclosing(items):
            async for item in items:
                if isinstance(item, Progress):
                    await session.send_custom_message("progress", {"name": name, **item._asdict()})
                else:
                    results.append(item)
    finally:
        await session.send_custom_message("progress", {"name": name})
    return results


def offer(
    session: Session,
    filename: str,
    produce: Callable[[], Awaitable[bytes] | AsyncGenerator[object] | None],
) -> str:
    """The address of a download. `produce` gives its bytes, a job that yields them, or None."""
    stem, _, extension = filename.rpartition(".")
    headers = {
        "content-disposition": f'attachment; filename="{filename}"',
        "cache-control": "no-store",
    }
    media_type = _MEDIA_TYPES[extension]

    async def respond(_: Request) -> Response:
        try:
            content = produce()
            if content is None:
                raise Pending
            if isinstance(content, AsyncGenerator):
                await anext(content)  # a full queue refuses here, while a status can still be sent
                return StreamingResponse(_bytes_of(content), headers=headers, media_type=media_type)
            return Response(await content, headers=headers, media_type=media_type)
        except Pending:
            return PlainTextResponse("There are no current results to download.", 409)
        except JobFailed as failure:
            return PlainTextResponse(str(failure), 503)
        except Exception as error:
            log_failure(error)
            return PlainTextResponse(FAILURE, 500)

    # Shiny awaits an async handler, though its annotation does not say so.
    return session.dynamic_route(f"{stem}_{extension}", respond)  # type: ignore[arg-type]


async def _bytes_of(items: AsyncGenerator[object]) -> AsyncIterator[bytes]:
    async with aclosing(items):
        async for item in items:
            if isinstance(item, bytes):
                yield item
