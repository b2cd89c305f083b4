import asyncio
import gc
import threading
import weakref
from functools import partial

from shiny import reactive

from crt2power_app.hosting.logs import FAILURE
from crt2power_app.ui.reactivity import echo, show, text_of
from crt2power_app.ui.tasks import Background

PENDING = {"pending": True}


def calculator(work, session):
    """Texts that start with "slow" are computed on a thread."""
    text = partial(text_of, session, "x")
    result = Background(session, lambda: partial(work, text()), lambda: text().startswith("slow"))
    show(session, "answer", lambda: {"is": result()})
    show(session, "state", lambda: {"ready": result.if_ready()})


def test_a_change_sends_only_the_outputs_that_it_alters(play):
    def serve(session):
        for name in "ab":
            show(session, name, partial(echo, session, name))

    async def scenario(open_page):
        page = open_page(serve, a="1")
        assert await page.outputs() == {"a": {"a": "1"}, "b": {"b": ""}}
        page.send(b="2")
        assert await page.outputs() == {"b": {"b": "2"}}

    play(scenario)


def test_changes_that_wait_together_are_all_read_before_any_is_answered(play):
    steps = []

    def serve(session):
        reactive.effect(lambda: steps.append(f"read {text_of(session, 'x')}"))
        show(session, "out", lambda: steps.append(f"answer {text_of(session, 'x')}") or {})

    async def scenario(open_page):
        pages = [open_page(serve), open_page(serve)]
        for page in pages:
            await page.outputs()
        steps.clear()
        for page, text in zip(pages, "ab", strict=True):
            page.send(x=text)
        for page in pages:
            await page.outputs()

    play(scenario)
    assert steps == ["read a", "read b", "answer a", "answer b"]


def test_slow_work_holds_up_no_one_and_superseded_work_is_dropped(play):
    begun, may_end, computed = threading.Event(), threading.Event(), []

    def work(text):
        computed.append(text)
        if text == "slow 1":
            begun.set()
            may_end.wait(120)
        return text

    async def scenario(open_page):
        page = open_page(partial(calculator, work), x="slow 1")
        assert await page.outputs() == {"answer": PENDING, "state": {"ready": None}}
        await asyncio.to_thread(begun.wait)
        other = open_page(partial(calculator, str), x="slow too")
        assert (await other.outputs())["answer"] == PENDING
        assert (await other.outputs())["answer"] == {"is": "slow too"}

        for text, answer in [("slow 2", PENDING), ("quick", {"is": "quick"}), ("slow 3", PENDING)]:
            page.send(x=text)
            assert (await page.outputs())["answer"] == answer
        may_end.set()
        assert await page.outputs() == {"answer": {"is": "slow 3"}, "state": {"ready": "slow 3"}}
        assert computed == ["slow 1", "quick", "slow 3"]

    play(scenario)


def test_work_that_breaks_gets_a_message_and_the_page_goes_on(play, caplog):
    async def scenario(open_page):
        page = open_page(partial(calculator, float), x="private")
        failed = await page.outputs()
        assert FAILURE in failed["answer"]["html"]
        assert failed["state"] == {"ready": None}
        page.send(x="slow and private")
        assert (await page.outputs())["answer"] == PENDING
        assert await page.outputs() == failed
        page.send(x="2")
        assert (await page.outputs())["answer"] == {"is": 2}

    play(scenario)
    assert "ValueError" in caplog.text
    assert "private" not in caplog.text


def test_a_visitor_who_leaves_is_forgotten(play):
    async def scenario(open_page):
        page = open_page(partial(calculator, str), x="1")
        await page.outputs()
        await page.close()
        return weakref.ref(vars(page).pop("session"))

    session = play(scenario)
    gc.collect()
    assert session() is None
