"""A real Chromium, and a small museum for it to show."""

import os
import shutil
import uuid
from pathlib import Path
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect, sync_playwright

from graphstore import open_sqlite
from tests.fixtures.servers import PATIENCE
from tests.graphql_api.map.museum import Museum

expect.set_options(timeout=PATIENCE * 1000 / 2)


# Not for the session: while Playwright runs, no other event loop can start in this thread.
@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        own = playwright.chromium.executable_path
        found = own if Path(own).exists() else shutil.which("chromium")
        if not found:
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up("THE MAP IS UNTESTED: install chromium, or run `playwright install chromium`")
        browser = playwright.chromium.launch(executable_path=found)
        yield browser
        browser.close()


@pytest.fixture
def visit(browser):
    """Opens the map. Any console error, dialog or request to another site fails the test."""
    contexts, faults = [], []

    def open_map(server, *, path="/", device=None, prepare=None, **address):
        contexts.append(browser.new_context(**(device or {})))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE * 1000 / 2)
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda sent: sent.url.startswith(server.url) or faults.append(sent.url))
        if prepare:
            prepare(page)
        page.goto(f"{server.url}{path}?{urlencode(address)}")
        return page

    yield open_map
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def museum(sqlite_server, visit):
    with open_sqlite(Path(sqlite_server.environment["CROWDPATH_DB"])) as store:
        yield Museum(f"museum-{uuid.uuid4().hex}", store, sqlite_server, visit)
