import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from hangard.views.render import render
from tests.support import NOW

QUIET = ("gpu", "quic", "background-networking", "component-update", "sync")


@pytest.fixture(scope="module")
def browser():
    """For one module only: while Playwright runs, it keeps an event loop in this thread."""
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if not program:
        stop = pytest.fail if os.environ.get("CI", "").lower() in ("1", "true") else pytest.skip
        stop("the page's tests need Chromium, and there is none on PATH")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        flags = [f"--disable-{feature}" for feature in QUIET]
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture
def publish(tmp_path):
    """Replace the page's file in one step, as the daemon does."""

    def write(plan, at=None, feedback=()):
        (tmp_path / "new").write_bytes(render(plan, ".html", at, feedback))
        return (tmp_path / "new").replace(tmp_path / "latest.html")

    return write


@pytest.fixture
def show(browser, publish):
    """Open a plan's page from a file. Any console error or request for anything else fails."""
    faults, pages = [], []

    def open_page(plan, at=None, *, clock=NOW, width=1440, feedback=(), **options):
        address = publish(plan, at, feedback).as_uri()
        page = browser.new_page(
            viewport={"width": width, "height": 900},
            timezone_id="Pacific/Auckland",
            **{"reduced_motion": "reduce"} | options,
        )
        pages.append(page)
        page.on("console", lambda m: m.type in ("error", "warning") and faults.append(m.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda r: r.url.startswith(address) or faults.append(r.url))
        page.clock.install(time=0)
        page.clock.pause_at(clock)  # Time passes only when a test says so.
        page.goto(address)
        return page

    yield open_page
    for page in pages:
        page.context.close()
    assert faults == []
