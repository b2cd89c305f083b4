import os
from collections import Counter

import pytest
from hypothesis import HealthCheck, settings
from playwright.sync_api import sync_playwright

from tests.browser.driver import PATIENCE_MS, App
from tests.servers import Server, find_program

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    cases = Counter()
    for item in items:
        if item.get_closest_marker("sweep"):
            if cases[item.function] % 5:
                item.add_marker(pytest.mark.slow)
            cases[item.function] += 1
        if "browser" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running
    assert "Traceback" not in running.log
    assert "Error at" not in running.log


@pytest.fixture(scope="module")
def browser():
    chromium = find_program(
        [os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"],
        "Browser tests need Chromium: install it (apt-get install chromium), or set CHROMIUM to "
        "the path of Chrome.",
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser):
    """Opens a page, and fails the test on a script error or a request to any other host."""
    contexts, faults = [], []

    def open_page(url, width=1366, height=768, before=None):
        contexts.append(browser.new_context(viewport={"width": width, "height": height}))
        contexts[-1].grant_permissions(["clipboard-read", "clipboard-write"])
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_MS)
        own = ("blob:", "data:", "http://127.0.0.1:")
        page.on("pageerror", faults.append)
        page.on("request", lambda r: r.url.startswith(own) or faults.append(r.url))
        if before:
            before(page)
        page.goto(url, wait_until="domcontentloaded")
        return App(page).settled()

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def app(visit, server):
    """Opens the shared server's app at a query string."""
    return lambda query="", **options: visit(f"{server.url}?{query}", **options)
