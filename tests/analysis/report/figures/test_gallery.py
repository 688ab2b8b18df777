"""A figure's title is true of the result, and every figure can be drawn."""

import re

import numpy as np
import pytest

import binmate
from analysis.report.figures.canvas import styled
from analysis.report.figures.designs import brief_settings
from analysis.report.formatting import percent, plural
from tests.support import normal, pair


def charts(result):
    with styled():
        return {chart.name: chart for chart in result._charts()}


def bar_widths(axes):
    """All of a panel's bars are one shape, with four corners for each."""
    corners = axes.collections[0].get_paths()[0].vertices[:-1, 0].reshape(-1, 4)
    return np.ptp(corners, axis=1)


def test_the_stackup_panels_share_their_bar_width_and_their_scale():
    result = binmate.run(pair({"assembly.limits": [-1.5, 1.5]}))
    chart, means = charts(result)["stackup"], result.summary["mean"]
    assert re.findall(r"[\d.]+%", chart.title) == [
        percent(means[metric]) for metric in ("yield", "interchangeable_yield")
    ]
    above, below = chart.figure.axes
    assert np.ptp([*bar_widths(above), *bar_widths(below)]) < 1e-9
    scales = [axes.get_position().height / axes.get_ylim()[1] for axes in (above, below)]
    assert scales[0] == pytest.approx(scales[1])


def test_a_plan_with_two_fits_names_the_tightest_and_its_busy_marks():
    counts = [[60, 1], [1, 38]]
    part = {"features": {own: {"tolerance": [0, 4]} for own in "xy"}, "stock": {"counts": counts}}
    fits = {
        "loose": {"terms": {"a.x": 1, "b.x": -1}, "limits": [-4, 4]},
        "tight": {"terms": {"a.y": 1, "b.y": -1}, "limits": [-1, 1]},
    }
    keys = {"binning": {"bins": 2}, "matching": {"method": "same-bin"}}
    found = charts(
        binmate.plan(
            binmate.Scenario(unit="um", components={"a": part, "b": part}, fits=fits, **keys)
        )
    )
    assert found["binding"].title == "tight is the tightest: its range takes 200% of its limits"
    assert found["groups"].title == "The plan's 4 groups keep tight between −2 and 2 µm"
    assert found["marks"].title == "2 of the 4 marks of a hold at least nine parts in ten"
    assert "bin 1 of a.x, with 61%" in found["components"].title


def test_the_frontier_gives_the_first_step():
    result = binmate.plan(binmate.load("shaft-hole", {"matching.method": "exact"}))
    title = charts(result)["frontier"].title
    assert (
        title == 'With 5 assemblies fewer, "exact" takes the guaranteed range from 11 µm to 10 µm'
    )


def test_the_chart_of_grades_counts_the_cells_that_can_miss():
    part = {"tolerance": [0, 4], "stock": {"counts": [5, 5, 5, 5]}}
    shim = {"grades": [0, 1], "tolerance": [-0.1, 0.1], "coefficient": -1}
    scenario = binmate.Scenario(
        unit="um",
        components={"gap": part, "shim": shim},
        assembly={"limits": [-0.5, 1.5]},
        binning={"bins": 4},
        matching={"method": "fifo"},
    )
    found = charts(binmate.plan(scenario))
    assert found["grade-chart"].title.startswith("2 of the 4 combinations of bins can give")
    assert found["grades"].title == "The 1 µm grade of shim is in most demand: 75% of assemblies"


def test_growing_stock_and_a_steered_aim():
    steer = {"rule": "alternate", "offsets": [-1, 1.5], "every": 20}
    keys = {"components.hole.cycle_time": 5, "components.shaft.steer": steer}
    run = {"run": {"duration": 7_200, "replications": 2}, "matching.method": "fifo"}
    found = charts(binmate.run(pair(keys | run)))
    assert found["aims"].title == "Steering moves the aim of shaft over 2.5 µm"
    rate = re.fullmatch(r"The stock of hole grows by (\d+) parts an hour", found["stock"].title)
    assert int(rate[1]) == pytest.approx(3600 / 5 - 3600 / 10, abs=2)


def test_rejects_against_stock_appears_only_where_both_vary():
    scenario = pair({"assembly.limits": [-1.5, 1.5], "binning.bins": 12}, size=normal(0, 1.5))
    result = binmate.compare(scenario, {"matching.batch_size": [2, 100]})
    found, best = charts(result), result.designs.loc[1]
    assert found["rejects"].title == (
        f"The fewest rejects, {percent(1 - best['yield'])}, come with "
        f"{plural(best['wip'], 'part')} in the line: design 1 (batch_size 100)"
    )
    rows = [own.get_text() for own in found["differences"].figure.axes[0].get_yticklabels()]
    assert rows == ["1: batch_size 100", "0: batch_size 2"]
    assert "rejects" not in charts(binmate.compare(scenario, {"binning.bins": [2, 12]}))


def test_a_design_is_named_as_people_say_it():
    off = {"components.hole.steer": "none"}
    on = {"matching.method": "exact", "components.shaft.steer": {"rule": "centre", "gain": 0.3}}
    assert brief_settings(off | on | {"binning.bins": 6}) == "exact, shaft centre 0.3, bins 6"
    assert brief_settings(off) == "no hole.steer"
