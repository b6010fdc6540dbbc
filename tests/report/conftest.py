"""One small run that can be checked on paper, and a browser."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from report.paper import write_inputs
from running import indexsmith
from writing import write_format

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def paper_db(build_once):
    def build(folder):
        write_inputs(folder)
        # One of the indices fails on purpose.
        indexsmith("run", folder / "data", "--index", folder / "indices", "--db", folder / "paper.duckdb", expect=1)

    return build_once("report_paper", build) / "paper.duckdb"


@pytest.fixture(scope="session")
def first_release_db(tmp_path_factory):
    """`first` holds A and B, and `second`, which is held, B and C."""
    return write_format(1, tmp_path_factory.mktemp("first_release") / "old.duckdb")


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("INDEXSMITH_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        stop = pytest.fail if os.environ.get("INDEXSMITH_REQUIRE_BROWSER") else pytest.skip
        stop("no Chromium on PATH; install one, or name it in INDEXSMITH_BROWSER")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def open_report(browser):
    """Opens a file. The test fails if the page logs an error, shows a dialog or asks for anything but itself."""
    context, faults = browser.new_context(), []

    def open_file(file, width=1280, address=""):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url.split("#")[0] == file.as_uri() or faults.append(request.url))
        page.goto(file.as_uri() + address)
        page.wait_for_selector("h1")
        return page

    yield open_file
    context.close()
    assert faults == []
