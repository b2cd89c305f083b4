"""The few patterns that tie pages to Shiny: outputs and events."""

from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from typing import Any

from htmltools import TagList
from shiny import Session, reactive
from shiny.render.renderer import Renderer
from shiny.session import session_context
from shiny.types import SilentException

from ..hosting.logs import FAILURE, log_failure
from .widgets import Panel, message


class Pending(Exception):
    """The value is being computed; the page dims what it shows meanwhile."""


class _Json(Renderer[Any]):
    async def render(self) -> Any:
        return await self.fn()


def text_of(session: Session, name: str, default: str = "") -> str:
    value = session.input[name]
    return str(value()) if value.is_set() and value() is not None else default


def echo(session: Session, *controls: str) -> dict[str, str]:
    """For a `state_output`: the texts that the other outputs of this flush answer."""
    return {name: text_of(session, name) for name in controls}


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
