import shutil
from pathlib import Path

import pytest

from checks.review.review import Request, Room, review, room_in
from checks.review.unused import Needs
from reports.folder import write_folder


def quietly(*_):
    pass


@pytest.fixture(scope="session")
def note():
    return review(Request([Path(__file__).with_name("note.toml")]), quietly)


@pytest.fixture(scope="session")
def page_of(tmp_path_factory):
    def write(found, *, tightens=False):
        room = room_in(found.audit, quietly, jobs=1) if tightens else Room((), Needs(0, (), 0))
        return write_folder(tmp_path_factory.mktemp("report"), found, room)

    return write


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if chromium is None:
        pytest.skip("no chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser):
    """Open a file. The test fails if the page logs anything, or asks for anything but itself."""
    context = browser.new_context(offline=True)
    page, incidents, opened = context.new_page(), [], set()
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda incident: incidents.append(incident))
    page.on("request", lambda request: request.url in opened or incidents.append(request.url))

    def go(path, width=1280):
        opened.add(path.as_uri())
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(path.as_uri())
        return page

    yield go
    context.close()
    assert incidents == []
