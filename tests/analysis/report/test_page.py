"""The report, as a browser shows it."""

import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

import binmate
from tests.support import normal, pair, write

HOSTILE = "../<b>$x^$[red]/轴<script>alert(1)</script>"
RUN_FIGURES = {"stackup", "components", "groups", "stock", "time-shares"}
QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("there is no chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


def opened(browser, figures):
    """A copy of out/report.html on its own, at phone width, checked for errors and figures."""
    alone = Path(shutil.copy("out/report.html", "forwarded.html")).absolute().as_uri()
    page, trouble = browser.new_page(viewport={"width": 375, "height": 700}), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda found: trouble.append(found))
    page.on("request", lambda request: request.url == alone or trouble.append(request.url))
    page.goto(alone)
    widths = page.eval_on_selector_all("img", "all => all.map(img => img.naturalWidth)")
    assert trouble == []
    assert len(widths) == len(figures)
    assert all(widths)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    saved = {path.name for path in Path("out/figures").iterdir()}
    assert saved == {f"{name}.{kind}" for name in figures for kind in ("png", "svg")}
    return page


def test_the_report_of_a_run_with_grades(browser):
    result = binmate.run("crank-bearing", replications=2, seed=77, out="out")
    page = opened(browser, RUN_FIGURES | {"grades"})
    assert page.inner_text(".lead") == result.findings[0]
    assert "Ppk (overall sd)" in page.inner_text("main")
    assert page.locator(".sheet", has_text="Selection chart").locator("tbody tr").count() == 4
    shown = binmate.load(write("shown.toml", page.inner_text("pre")))
    assert binmate.run(shown).replications.equals(result.replications)


def test_the_report_of_a_plan(browser):
    result = binmate.plan("empirical", out="out")
    page = opened(browser, {"stackup", "components", "groups"})
    sheet = page.locator(".sheet", has_text="Groups to build")
    assert sheet.locator("tbody tr").count() == len(result.groups)


def test_the_report_of_a_comparison_keeps_names_as_text(browser):
    component = {"tolerance": [-6, 6], "size": normal(0, 1)}
    scenario = pair({"name": HOSTILE, "components": {HOSTILE: component, "$b$": component}})
    result = binmate.compare(scenario, {f'components."{HOSTILE}".bins': [2, 9]}, out="out")
    page = opened(browser, RUN_FIGURES | {"differences", "trend", "pareto"})
    assert page.inner_text("h1") == page.title() == HOSTILE
    assert page.locator("b, script").count() == 0
    assert HOSTILE in str(result)

    texts = list(ElementTree.parse("out/figures/components.svg").getroot().itertext())
    assert "$b$ (µm)" in texts
    assert any(text.startswith("../<b>$x^$[red]/轴") for text in texts)


def test_a_name_never_steers_a_path(tmp_path):
    component = {"tolerance": [-6, 6], "stock": {"file": write("parts.csv", "size\n1\n")}}
    names = ["../up", "..\\UP", "/"]
    binmate.plan(pair({"components": dict.fromkeys(names, component)}), out="a/out", report=False)
    written = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("leftovers-*")}
    assert written == {f"a/out/leftovers-{own}.csv" for own in ("up", "UP-2", "unnamed")}


@pytest.mark.parametrize(
    "settings",
    [
        {"run.duration": 5},
        {"run.quantity": 1, "binning.bins": 1, "assembly.limits": [0, float("inf")]},
    ],
    ids=["no assembly", "one assembly"],
)
def test_a_run_with_next_to_nothing_still_gets_a_report(settings):
    binmate.run(pair(settings), replications=1, out="out")
    assert "One replication gives no intervals" in Path("out/report.html").read_text("utf-8")
