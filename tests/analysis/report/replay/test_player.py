"""The replay, as a browser plays it."""

import json
import re

import pytest

import binmate
from analysis.report import page as report
from analysis.report.replay.player import replay_html
from simulator.line.build import LineBuilder
from tests.simulator.line.test_replay import recorded
from tests.support import ROOT, exponential, normal

NAME = "</script><b>$x$ & 轴"
PART = {
    "tolerance": [-3, 3],
    "size": normal(0, 1),
    "cycle_time": exponential(10),
    "bin_capacity": 6,
}
SCENARIO = {
    "unit": "um",
    "components": {NAME: PART, "shaft": PART | {"coefficient": -1}},
    "assembly": {"limits": [-0.8, 0.8], "cycle_time": exponential(4)},
    "matching": {"method": "same-bin", "batch_size": 8},
    "run": {"duration": 9_000, "warmup": 600, "replications": 1},
}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("replay") / "out"
    binmate.run(binmate.Scenario(**SCENARIO), out=folder)
    return folder / "report.html"


@pytest.fixture(scope="module")
def log():
    return binmate.event_log(binmate.Scenario(**SCENARIO))


def seconds(page):
    return float(page.get_attribute(".replay time", "datetime").strip("PTS"))


def shown(within, what):
    return int(within.locator(f'[data-of="{what}"] span').inner_text().replace(",", ""))


def frame(page):
    return int(page.input_value(".replay input"))


def assert_agrees_with(log, page):
    so_far = log[log.time <= seconds(page)]
    for rack, name in zip(page.locator(".rack").all(), SCENARIO["components"], strict=True):
        own = so_far[so_far.component == name]
        assert rack.locator("h4").inner_text() == name
        assert shown(rack, "made") == (own.event == "made").sum()
        assert shown(rack, "surplus") == (own.event == "purged").sum()
        moves = own.event.map({"binned": 1, "picked": -1, "purged": -1})
        bins = [int(moves[own["bin"] == number].sum()) for number in range(1, 7)]
        assert list(map(int, rack.locator(".bin > span").all_inner_texts())) == bins
    built = so_far[(so_far.event == "assembled") & (so_far.component == "shaft")]
    assert shown(page, "assembled") == len(built)
    assert shown(page, "assemblies since the warm-up") == (built.time > 600).sum()


def test_scrubbing_shows_the_counts_of_the_event_log(written, log, visit):
    page = visit(written)
    slider, times = page.locator(".replay input"), []
    last = int(slider.get_attribute("max"))
    for wanted in (last, 2, last - 9, last - 3):
        slider.fill(str(wanted))
        assert_agrees_with(log, page)
        times.append(seconds(page))
    assert times[1] < times[2] < times[3] < times[0] == 9_000
    assert page.locator("b").count() == 0
    assert any(NAME in str(track) for track in json.loads(page.text_content(".replay script")))


def test_it_plays_pauses_and_follows_the_keyboard(written, log, visit):
    page = visit(written)
    page.clock.install()
    page.clock.pause_at(2e9)
    page.get_by_role("button", name="Play").click()
    assert (frame(page), seconds(page)) == (0, 0)
    page.clock.run_for(1_000)
    page.get_by_role("button", name="Pause").click()
    page.clock.run_for(1_000)
    assert frame(page) == 8

    page.focus(".replay input")
    for key, wanted in (("ArrowRight", 9), ("ArrowLeft", 8), ("Home", 0), ("ArrowLeft", 0)):
        page.keyboard.press(key)
        assert frame(page) == wanted
    for key in ("End", "ArrowLeft", " "):
        page.keyboard.press(key)
    page.clock.run_for(1_000)
    assert (seconds(page), page.inner_text(".play")) == (9_000, "Play")

    page.get_by_role("button", name="First deadlock").click()
    assert seconds(page) == log[log.event == "purged"].time.min()
    assert [own.strip() for own in page.locator(".rack .crew").all_inner_texts()] == ["blocked"] * 2
    assert page.locator('.bin[data-is="full"]').count() >= 2


@pytest.mark.parametrize(("wish", "glide"), [("reduce", "0s"), ("no-preference", "0.125s, 0.125s")])
def test_nothing_glides_for_those_who_want_no_motion(written, visit, wish, glide):
    page = visit(written, reduced_motion=wish)
    page.click(".play")
    assert page.eval_on_selector(".bin i", "e => getComputedStyle(e).transitionDuration") == glide


def test_without_scripts_and_in_print_it_is_a_still(written, log, visit):
    page = visit(written, java_script_enabled=False)
    assert_agrees_with(log, page)
    assert shown(page, "assembled") > 100
    assert max(own.bounding_box()["height"] for own in page.locator(".bars i").all()[15:25]) > 50
    assert not page.is_visible(".play")
    page = visit(written)
    page.emulate_media(media="print")
    assert page.is_visible(".floor")
    assert not page.is_visible(".play")


def test_the_largest_line_adds_at_most_500_kb():
    names = [f"{number}{'轴' * 60}" for number in range(12)]
    part = {
        "tolerance": [-3, 3],
        "size": normal(0, 1),
        "machines": 40,
        "cycle_time": exponential(10),
    }
    scenario = binmate.Scenario(
        unit="um",
        components=dict.fromkeys(names, part),
        fits={
            f"fit{f}": {
                "terms": {names[f % 12]: 1, names[(f + 1 + f // 12) % 12]: -1},
                "limits": [-2, 2],
            }
            for f in range(24)
        },
        binning={"bins": 50},
        matching={"method": "fifo", "batch_size": 40},
        run={"quantity": 120},
    )
    replay = recorded(scenario)[2]
    html = replay_html(report._templates(), LineBuilder().build(scenario).outline, replay)
    fixed = sum(
        own.stat().st_size for own in (ROOT / "analysis/report/replay").glob("replay.[cj]*")
    )
    assert len(html.encode()) + fixed + 1_000 <= 500_000
    assert 20 < int(re.search(r'max="(\d+)"', html)[1]) < len(replay.frames) - 1  # it was thinned


def test_an_old_folder_opens_without_a_replay(visit):
    binmate.read_results(ROOT / "tests/data/format-1/run").write_report("out")
    page = visit()
    assert page.locator(".replay, script").count() == 0
    assert page.is_visible('[data-figure="stock"]')
