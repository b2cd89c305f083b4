"""The few patterns that tie pages to Shiny: outputs, events and downloads."""

from collections.abc import AsyncGenerator, AsyncIterator, Awaitable, Callable, Iterator
from contextlib import aclosing, contextmanager
from typing import Any

from htmltools import TagList
from shiny import Session, reactive
from shiny.render.renderer import Renderer
from shiny.session import session_context
from shiny.types import SilentException
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response, StreamingResponse

from ..hosting.logs import FAILURE, log_failure
from ..hosting.worker import JobFailed
from .widgets import Panel, message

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

    with session_context(None):  # or it registers itself first, under the function's name
        renderer = _Json(value)
    session.output(id=name, suspend_when_hidden=False)(renderer)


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


def on_first(session: Session, control: str, value: str, serve: Callable[[], None]) -> None:
    """Set up a tab or view when it is first shown: each output costs Shiny a few milliseconds."""

    @reactive.effect(priority=2)
    def waiting() -> None:
        if text_of(session, control) == value:
            waiting.destroy()
            with reactive.isolate():
                serve()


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
