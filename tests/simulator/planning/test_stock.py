"""Planning from counts and from measured parts."""

from decimal import Decimal

import pandas as pd
import pytest

import binmate
from tests.support import pair, write


def parts(name, sizes, header="id,size"):
    return write(name, "\n".join([header, *(f"{key},{x}" for key, x in sizes.items())]))


@pytest.mark.parametrize(
    ("unit", "nominal", "lower", "step"),
    [
        ("mm", "35", "0", "0.003"),
        ("mm", "1200.1", "-0.021", "0.007"),
        ("mm", "0", "-0.3", "0.1"),
        ("in", "1.375", "-0.0003", "0.0001"),
        ("in", "0.7", "0.00015", "0.00005"),
    ],
)
def test_readings_on_edges_and_limits(unit, nominal, lower, step):
    nominal, lower, step = map(Decimal, (nominal, lower, step))
    sizes = {f"on{n}": nominal + lower + n * step for n in range(7)}
    sizes |= {f"under{n}": nominal + lower + n * step - step / 100 for n in range(7)}
    sizes["over"] = sizes["on6"] + step / 100
    component = {
        "nominal": float(nominal),
        "tolerance": [float(lower), float(lower + 6 * step)],
        "stock": {"file": parts("parts.csv", sizes)},
    }
    result = binmate.plan(binmate.Scenario(unit=unit, components={"a": component, "b": component}))
    bins = result.picklist.set_index("a_id").a_bin
    assert [bins[f"on{n}"] for n in range(7)] == [1, 2, 3, 4, 5, 6, 6]
    assert [bins[f"under{n}"] for n in range(1, 7)] == [1, 2, 3, 4, 5, 6]
    scrap = result.scrap.query("component == 'a'")
    assert scrap.set_index("id").reason.to_dict() == {"under0": "undersize", "over": "oversize"}


def test_unequal_counts_build_what_they_can():
    result = binmate.plan("shaft-hole", settings={"components.shaft.stock.counts.4": 300})
    assert (result.assemblies, result.surplus) == (930, {"shaft": 0, "hole": 70})
    assert 'leaves over 70 of "hole"' in result.findings[0]


def test_an_empty_stock_builds_nothing():
    result = binmate.plan("shaft-hole", settings={"components.shaft.stock.counts": [0] * 6})
    assert (result.assemblies, result.guaranteed_range, result.surplus["hole"]) == (0, None, 1000)


@pytest.mark.parametrize("method", ["exact", "multistage-ga", "one-pass-ga", "part-by-part"])
def test_the_parts_that_fit_worst_are_the_ones_left(method):
    stock = {
        "hole": parts("holes.csv", {"H1": -5, "H2": 1, "H3": 3, "H4": 5.9}),
        "shaft": parts("shafts.csv", {"S1": 3, "S2": 1}),
    }
    result = binmate.plan(pair({"matching.method": method, "assembly.target": 0}), stock=stock)
    assert result.leftovers.id.tolist() == ["H1", "H4"]
    assert result.range == 0


def test_within_a_bin_the_oldest_parts_go_first():
    stock = {
        "hole": parts("holes.csv", {"H1": 1.9, "H2": 0.1, "H3": 1}),
        "shaft": parts("shafts.csv", {"S1": 1, "S2": 0}),
    }
    picks = binmate.plan(pair(), stock=stock).picklist
    assert picks[["hole_id", "shaft_id"]].to_numpy().tolist() == [["H1", "S1"], ["H2", "S2"]]
    assert picks.stackup.tolist() == [0.9, 0.1]


@pytest.mark.parametrize("unit", [None, "mm"])
def test_leftovers_are_tomorrows_stock(unit):
    scale = 0.001 if unit else 1
    scenario = pair(stock={"file": "unused.csv", "column": "Ø", "id": "tag", "unit": unit})
    old = dict.fromkeys(["H0", "007", "=A1", "NA", "1E3", "'-x"], 1 * scale)
    today = {
        "hole": write("h1.csv", "tag,Ø\n" + "".join(f"{k},{v}\n" for k, v in old.items())),
        "shaft": parts("s1.csv", {"S0": 0}, "tag,Ø"),
    }
    first = binmate.plan(scenario, stock=today, out="monday", report=False)
    tomorrow = {
        "hole": ["monday/leftovers-hole.csv", parts("h2.csv", {"H9": 1 * scale}, "tag,Ø")],
        "shaft": [
            "monday/leftovers-shaft.csv",
            parts("s2.csv", {f"S{n}": 0 for n in range(1, 6)}, "tag,Ø"),
        ],
    }
    second = binmate.plan(scenario, stock=tomorrow)
    assert second.picklist.hole_id.tolist() == first.leftovers.id.tolist()
    assert first.leftovers.id.tolist()[:4] == ["007", "=A1", "NA", "1E3"]
    assert set(second.picklist.hole_size) == {1}
    assert second.leftovers.id.tolist() == ["H9"]


def test_one_component_can_be_measured_and_the_other_counted():
    scenario = pair({"components.shaft.stock.counts": [0, 0, 1, 1, 0, 0]})
    result = binmate.plan(scenario, stock={"hole": parts("holes.csv", {"H1": 1, "H2": -1})})
    assert result.picklist[["hole_id", "shaft_bin"]].to_numpy().tolist() == [["H2", 3], ["H1", 4]]
    assert result.range is None
    assert pd.isna(result.picklist.stackup).all()


def test_an_id_in_two_files_is_refused():
    files = [parts("a.csv", {"H1": 1, "H2": 1}), parts("b.csv", {"H2": 2})]
    with pytest.raises(binmate.InputError, match=r'"H2" is in both a\.csv row 3 and b\.csv row 2'):
        binmate.plan(pair(), stock={"hole": files, "shaft": "a.csv"})


def test_deviations_given_for_sizes_get_a_hint():
    file = parts("bushes.csv", {"B1": 0.011, "B2": 0.008}, "serial,bore")
    with pytest.raises(binmate.InputError, match="look like deviations"):
        binmate.plan("empirical", stock={"bush": file})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"components.a.stock": None}, "components.a.stock: is needed to plan"),
        ({"components.a.stock.counts": [1, 2]}, "has 2 counts for 6 bins"),
        ({"components.a.stock.counts.1": -1}, r"counts\[1\]: must be 0 or more"),
        ({"components.a.stock.counts.1": 10**6}, "the limit is 1,000,000"),
        ({"binning.rule": "min-variance"}, "has only counts"),
    ],
)
def test_stock_that_cannot_be_planned(settings, message):
    with pytest.raises(binmate.InputError, match=message):
        binmate.plan("gearbox", settings=settings)


def test_any_plan_shows_its_distance_from_the_optimum():
    result = binmate.plan("gearbox")
    assert (result.lower_bound, result.proven_optimal) == (9.5, False)
    assert result.gap == result.guaranteed_range - 9.5 > 0
    assert binmate.plan("shaft-hole").proven_optimal
