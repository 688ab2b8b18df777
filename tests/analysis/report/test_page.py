"""The report, as a browser shows it."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import binmate
from analysis.report.page import notebook_html
from analysis.report.story.parts import Finding, Story
from tests.support import normal, pair, write

HOSTILE = "../<b>$x^$[red]/轴<script>alert(1)</script>"
RUN_FIGURES = {"stackup", "components", "groups", "stock", "time-shares"}
LAPTOP = {"width": 1280, "height": 680}


def opened(visit, result, figures, folder="out/figures"):
    """out/report.html at phone width, checked for its figures, findings and first screen."""
    page = visit()
    widths = page.eval_on_selector_all("img", "all => all.map(img => img.naturalWidth)")
    assert len(widths) == len(figures)
    assert all(widths)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    saved = {path.name for path in Path(folder).iterdir() if path.suffix in (".png", ".svg")}
    assert saved == {f"{name}.{kind}" for name in figures for kind in ("png", "svg")}

    assert page.inner_text(".lead") == result.findings[0]
    assert sorted(page.locator(".findings li").all_text_contents()) == sorted(result.findings[1:])
    for finding in result._story.findings:
        if finding.figure in figures:
            beside = page.locator(f'.card:has([data-figure="{finding.figure}"]) .findings li')
            assert finding.text in beside.all_text_contents()
    page.set_viewport_size(LAPTOP)
    for first in (".lead", ".opening img"):
        box = page.locator(first).bounding_box()
        assert box["y"] + box["height"] <= LAPTOP["height"]
    return page


def test_the_report_of_a_run_with_grades(visit):
    result = binmate.run("crank-bearing", replications=2, seed=77, out="out")
    page = opened(visit, result, RUN_FIGURES | {"grades", "grade-chart"})
    assert page.locator(".sheet", has_text="Selection chart").locator("tbody tr").count() == 4
    shown = binmate.load(write("shown.toml", page.text_content("pre")))
    assert "tolerance = [0.0, " in page.text_content("pre")
    assert binmate.run(shown).replications.equals(result.replications)

    page = visit(java_script_enabled=False)
    assert "Ppk (overall sd)" not in page.inner_text("main")
    page.emulate_media(media="print")
    assert "Ppk (overall sd)" in page.inner_text("main")


def test_the_report_of_a_plan(visit):
    result = binmate.plan("empirical", out="out")
    page = opened(visit, result, {"stackup", "components", "groups", "frontier"})
    sheet = page.locator(".sheet", has_text="Groups to build")
    assert sheet.locator("tbody tr").count() == len(result.groups)


def test_the_report_of_a_fit(visit):
    result = binmate.fit(np.random.default_rng(1).normal(size=80), out="out")
    page = opened(visit, result, {"fit", "order"}, "out")
    assert page.text_content("pre") == result.to_paste


def test_a_notebook_shows_tables_and_figures_and_keeps_its_own_look(visit):
    result = binmate.plan(binmate.load("gearbox", {"matching.method": "fifo", "name": HOSTILE}))
    own = (
        "<h1>a</h1><p class='lead'>b</p><details open><table><td>c</table></details><code>d</code>"
    )
    looks = "all => all.map(e => [...e.computedStyleMap()].map(String).join())"
    frame = '<meta charset="utf-8"><link rel="icon" href="data:,"><div id="own">{}</div>{}'
    before = visit(write("a.html", frame.format(own, ""))).eval_on_selector_all("#own *", looks)
    page = visit(write("b.html", frame.format(own, result._repr_html_())))
    assert page.eval_on_selector_all("#own *", looks) == before
    rules = page.evaluate("[...document.styleSheets[0].cssRules].map(rule => rule.selectorText)")
    assert all(each.strip().startswith(".binmate") for rule in rules for each in rule.split(","))
    assert page.inner_text(".binmate h1") == HOSTILE
    assert page.locator(".binmate table").first.is_visible()
    assert page.eval_on_selector(".binmate img", "img => img.naturalWidth")
    assert page.locator("b, script").count() == 0


def test_the_report_of_a_comparison_keeps_names_as_text(visit):
    component = {"tolerance": [-6, 6], "size": normal(0, 1)}
    scenario = pair({"name": HOSTILE, "components": {HOSTILE: component, "$b$": component}})
    result = binmate.compare(scenario, {f'components."{HOSTILE}".bins': [2, 9]}, out="out")
    page = opened(visit, result, RUN_FIGURES | {"differences", "trend", "pareto"})
    assert page.inner_text("h1") == page.title() == HOSTILE
    assert page.locator("b, script").count() == 0
    assert HOSTILE in str(result)

    texts = list(ElementTree.parse("out/figures/components.svg").getroot().itertext())
    assert "$b$ (µm)" in texts
    assert any(text.startswith("../<b>$x^$[red]/轴") for text in texts)


def test_keys_are_set_as_code_without_their_backticks():
    page = notebook_html("a", Story("", Finding("Add the `wander` of `binmate fit`.")), [])
    assert "Add the <code>wander</code> of <code>binmate fit</code>." in page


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
