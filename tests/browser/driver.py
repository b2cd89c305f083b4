"""Uses the app in a browser as a person would."""

import io
import os
from contextlib import contextmanager

import pandas as pd
from playwright.sync_api import expect

# Only a guard against hangs, so long enough for a busy machine.
PATIENCE_MS = int(os.environ.get("PATIENCE_MS", 180_000))
expect.set_options(timeout=PATIENCE_MS)

_SETTLED = """() => !document.body.matches('.starting, .stale, .offline, .resting')
    && !document.querySelector('.panel[aria-busy=true]')"""


class App:
    def __init__(self, page):
        self.page = page

    def __call__(self, selector):
        return self.page.locator(selector)

    def settled(self):
        self.page.wait_for_function(_SETTLED)
        return self

    def reload(self):
        self.page.reload()
        return self.settled()

    def field(self, name):
        """A control, with the sections that hold it opened."""
        for fold in self(f"details:has(#{name})").all():
            # The page opens a fold that holds an error, and a click at that moment shuts it again.
            for _ in range(2):
                if fold.get_attribute("open") is None:
                    fold.locator("> summary").click()
        return self(f"#{name}")

    def type(self, **fields):
        for name, text in fields.items():
            self.field(name).fill(str(text))
        return self.settled()

    def enter(self, **fields):
        """Like `type`, wherever the fields lie in the form, and without waiting for the answer."""
        for name, text in fields.items():
            self(f"#{name}").evaluate("(field, text) => (field.value = text)", str(text))
            self(f"#{name}").dispatch_event("change")
        return self

    def choose(self, **selects):
        for name, value in selects.items():
            self.field(name).select_option(value)
        return self.settled()

    def go(self, tab):
        self.page.get_by_role("tab", name=tab, exact=True).click()
        return self.settled()

    def drawn(self, name):
        """The traces of a chart, once plotly has drawn it."""
        chart = self(f".chart[data-name={name}]")
        expect(chart.locator("svg").first).to_be_visible()
        return chart.evaluate("chart => chart.data")

    def row(self, panel, heading):
        return self(f"#{panel} tr").filter(has=self.page.get_by_role("rowheader", name=heading))

    def download(self, control):
        with self.page.expect_download() as started:
            control.click()
        return started.value.path().read_bytes()

    def csv(self, panel):
        return pd.read_csv(io.BytesIO(self.download(self(f"#{panel} a:has-text('CSV')"))))

    def upload(self, content, name="designs.csv"):
        self("#upload").set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})

    def clipboard(self):
        expect(self("#toast")).to_contain_text("copied")
        return self.page.evaluate("navigator.clipboard.readText()")


class Line:
    """A page's connection to the server, which can be made to hold back what the page sends."""

    def __init__(self):
        self._waiting = None
        self._is_answered = False

    def connect(self, page):
        self._page = page
        page.route_web_socket("**/websocket/", self._relay)

    def _relay(self, browser_side):
        self._server = browser_side.connect_to_server()

        def ask(message):
            (self._server.send if self._waiting is None else self._waiting.append)(message)

        def answer(message):
            browser_side.send(message)
            self._is_answered |= '"form_state": {' in message

        browser_side.on_message(ask)
        self._server.on_message(answer)

    @contextmanager
    def held(self):
        self._waiting, self._is_answered = [], False
        yield
        while self._waiting:
            self._server.send(self._waiting.pop(0))
        self._waiting = None

    def wait_for_answer(self):
        """Until the form's answer to what was held has reached the page."""
        for _ in range(PATIENCE_MS // 50):
            was_answered = self._is_answered
            self._page.wait_for_timeout(50)
            if was_answered:
                return
        raise TimeoutError("The server did not answer.")
