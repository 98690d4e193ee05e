import os
import shutil

import pytest
from browsing import PATIENCE_MS, Server, chromium_path, launch, open_page
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("Chromium is not installed")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def serve():
    """Starts `wearline serve` with the given arguments. A traceback in its log fails the test."""
    servers = []

    def start(*arguments, **options):
        servers.append(Server(*arguments, **options))
        return servers[-1]

    yield start
    for server in servers:
        server.stop()
    for server in servers:
        assert "Traceback" not in server.log(), server.log()


@pytest.fixture
def page(browser, serve):
    """A console error or a request to another host fails the test."""
    # Without a GPU, an animated progress bar takes a core from the server that it waits for.
    opened = open_page(browser, reduced_motion="reduce")
    yield opened
    problems = list(opened.problems)
    opened.context.close()
    assert not problems


@pytest.fixture
def demo_server(serve, demo_file, tmp_path):
    """Serves a private copy of the demo plant, `tmp_path / "demo.db"`."""
    return serve("--db", shutil.copy(demo_file, tmp_path / "demo.db"))


@pytest.fixture
def empty_server(serve, tmp_path):
    """Serves a new plant, `tmp_path / "plant.db"`."""
    return serve("--db", tmp_path / "plant.db")
