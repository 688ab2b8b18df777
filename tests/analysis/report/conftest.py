import shutil
from pathlib import Path

import pytest

QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
]


@pytest.fixture(scope="package")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("there is no chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def visit(browser):
    """Open a copy of a page on its own, at phone width. It may log nothing and request nothing."""
    trouble, pages = [], []

    def open_alone(path="out/report.html", **options):
        alone = Path(shutil.copy(path, "forwarded.html")).absolute().as_uri()
        pages.append(
            page := browser.new_page(**{"viewport": {"width": 375, "height": 700}} | options)
        )
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda found: trouble.append(found))
        page.on("request", lambda request: request.url == alone or trouble.append(request.url))
        page.goto(alone)
        return page

    yield open_alone
    for page in pages:
        page.close()
    assert trouble == []
