import os

import pytest
from playwright.sync_api import expect

from benchmarks.server import chromium, find_chromium, serve

expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def browser():
    if find_chromium() is None:
        if os.environ.get("CI"):
            pytest.fail("CI needs Chromium on PATH.")
        pytest.skip("No Chromium on PATH.")
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def server(browser):
    with serve() as running:
        yield running


@pytest.fixture
def page(browser):
    """A new visitor, who must never meet a traceback or a request to another host."""
    context = browser.new_context(viewport={"width": 1440, "height": 1600})
    page = context.new_page()
    page.set_default_timeout(60_000)
    foreign = []

    def refuse(route):
        foreign.append(route.request.url)
        route.abort()

    context.route(lambda url: url.startswith("http") and "//127.0.0.1:" not in url[:18], refuse)
    yield page
    tracebacks = page.get_by_test_id("stException").count()
    context.close()
    assert not foreign
    assert not tracebacks
