"""What the server relies on, and Shiny does not document. Check these before raising its bound."""

import asyncio
import sys
from functools import partial

from shiny import reactive, render
from shiny.otel import _core as tracing
from starlette.responses import PlainTextResponse

from crt2power_app.ui.reactivity import echo, show


def echoing(session):
    show(session, "echo", partial(echo, session, "x"))


def test_a_sessions_flush_can_be_skipped_while_it_has_nothing_to_send(play):
    def serve(session):
        @render.text
        def own():
            return "Shiny's own output"

    async def scenario(open_page):
        idle = open_page(serve, **{".clientdata_output_own_hidden": False})
        while not (await idle.messages.get()).get("values"):
            pass
        busy = open_page(echoing)
        for text in "123":
            await busy.outputs()
            busy.send(x=text)
        assert idle.messages.empty()

    play(scenario)


def test_busy_and_idle_are_messages_of_their_own(play):
    async def scenario(open_page):
        page = open_page(echoing)
        messages = [await page.messages.get() for _ in range(4)]
        assert (messages[1], messages[3]) == ({"busy": "busy"}, {"busy": "idle"})

    play(scenario)


def test_a_list_from_the_page_arrives_as_a_tuple_and_so_cannot_pass_for_an_upload(play):
    async def scenario(open_page):
        page = open_page(echoing, x=[{"datapath": "any"}])
        await page.outputs()
        with reactive.isolate():
            assert page.session.input.x() == ({"datapath": "any"},)

    play(scenario)


def test_a_dynamic_route_may_be_async_and_runs_outside_the_shared_lock(play):
    async def respond(_):
        return PlainTextResponse(f"locked: {reactive.lock().locked()}")

    async def scenario(open_page):
        page, sent = open_page(echoing), asyncio.Queue()
        await page.outputs()
        async with reactive.lock():  # once the first answer has let go of it
            path = "/" + page.session.dynamic_route("file", respond).partition("?")[0]
        assert path == f"/session/{page.session.id}/dynamic_route/file"
        scope = {"type": "http", "method": "GET", "path": path, "headers": []}
        await page.app(scope, None, sent.put)
        assert [sent.get_nowait().get("body") for _ in range(2)] == [None, b"locked: False"]

    play(scenario)


def test_tracing_is_off_when_its_package_is_marked_as_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "opentelemetry.sdk.trace", None)
    assert tracing.is_otel_tracing_enabled() is False
