"""What the scripts rely on, and Shiny does not document. Check these before raising its bound."""

import json

import pytest

from crt2power_app.pages.files.page import template


@pytest.fixture
def page(app):
    return app("tab=files")


def test_reconnect_opens_a_new_session_with_every_input(page):
    before = page.page.evaluate("Shiny.shinyapp.config.sessionId")
    page.enter(m=123).settled()
    frames = []
    page.page.on("websocket", lambda socket: socket.on("framesent", lambda f: frames.append(f)))
    with page.page.expect_websocket():
        page.page.evaluate("Shiny.shinyapp.$socket.close()")
    assert page.settled().page.evaluate("Shiny.shinyapp.config.sessionId") != before
    assert json.loads(frames[0])["data"]["m"] == "123"


def test_a_message_waits_for_the_async_handler_of_the_one_before(page):
    order = page.page.evaluate("""() => new Promise((done) => {
        const order = [];
        Shiny.addCustomMessageHandler("probe", async (wait) => {
            await new Promise((resolve) => setTimeout(resolve, wait));
            if (order.push(wait) === 2) done(order);
        });
        for (const probe of [50, 1]) {
            Shiny.shinyapp.$socket.onmessage({ data: JSON.stringify({ custom: { probe } }) });
        }
    })""")
    assert order == [50, 1]


def test_an_upload_goes_through_jquery_with_the_file_as_its_data(page):
    page.page.evaluate("void $(document).on('ajaxSend', (_, __, { data }) => (window.sent = data))")
    page.upload(template(), "mine.csv")
    assert page.page.wait_for_function("window.sent?.name").json_value() == "mine.csv"
