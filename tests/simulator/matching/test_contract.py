"""What every method must do, tried through `plan` as a user would."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import binmate
from tests.simulator.matching.measured import SHAPES, random_batch
from tests.simulator.planning.twin import twin
from tests.support import METHODS, batch_of, match, pair

NO_SURPLUS = ("multistage-ga", "exact", "fifo", "one-pass-ga", "part-by-part")
NOMINALS = {"bore": 35_000, "shaft": 34_980, "ring": 2_000}  # µm


def planned(method, unit, rule, seed=1):
    """Readings to 0.5 µm, so that many lie on an edge and many groups tie."""
    rng, per_unit = np.random.default_rng(0), {"um": 1, "mm": 1000}[unit]
    names = list(NOMINALS)[: 2 if method == "same-bin" else 3]
    components = {}
    for name, coefficient, parts in zip(names, (1, -1, 2), (90, 80, 85), strict=False):
        readings = NOMINALS[name] + np.round(rng.normal(6, 2.7, parts) * 2) / 2
        rows = "".join(f"{name}{i},{x / per_unit:.4f}\n" for i, x in enumerate(readings))
        Path(f"{name}.csv").write_text(f"id,size\n{rows}")
        components[name] = {
            "nominal": NOMINALS[name] / per_unit,
            "tolerance": [0, 12 / per_unit],
            "coefficient": coefficient,
            "stock": {"file": f"{name}.csv"},
        }
    middle = 20 if len(names) == 2 else 4032
    scenario = binmate.Scenario(
        unit=unit,
        components=components,
        assembly={"limits": [(middle - 9) / per_unit, (middle + 9) / per_unit]},
        binning={"rule": rule},
        matching={"method": method},
    )
    return binmate.plan(scenario, seed=seed)


def ids(result):
    return result.picklist.filter(like="_id")


@pytest.mark.parametrize("rule", ["equal-width", "equal-probability", "min-variance"])
@pytest.mark.parametrize("method", METHODS)
def test_contract(method, rule):
    result = planned(method, "um", rule)
    picks = result.picklist
    assert len(picks) == result.assemblies == result.groups["count"].sum() > 0

    for name, edges in result.edges.items():
        others = pd.concat([result.scrap, result.leftovers]).query("component == @name")
        assert sorted([*picks[f"{name}_id"], *others.id]) == sorted(pd.read_csv(f"{name}.csv").id)
        bins = picks[f"{name}_bin"].to_numpy()
        assert picks[f"{name}_size"].between(np.take(edges, bins - 1), np.take(edges, bins)).all()
    if method != "part-by-part":
        assert picks.stackup.between(result.lower - 1e-6, result.upper + 1e-6).all()
    if method in NO_SURPLUS:
        assert min(result.surplus.values()) == 0
    assert result.gap >= 0

    assert ids(planned(method, "um", rule)).equals(ids(result))
    in_mm = planned(method, "mm", rule)
    assert ids(in_mm).equals(ids(result))
    assert in_mm.range * 1000 == pytest.approx(result.range)


@pytest.mark.parametrize(
    ("method", "select_by"), [*((method, "bin") for method in METHODS), ("max-yield", "reading")]
)
def test_contract_with_features_positions_and_grades(method, select_by):
    settings = {"matching.method": method, "matching.select_by": select_by}
    result = binmate.plan(twin(), settings=settings)
    picks, fits = result.picklist, result.to_dict()["fits"]
    assert len(picks) == result.assemblies == result.groups["count"].sum() > 0

    others = pd.concat([result.scrap, result.leftovers])
    for name in ("block", "piston"):
        stock = pd.read_csv(f"{name}.csv").set_index("id")
        used = picks.filter(regex=rf"^{name}.*_id").to_numpy().ravel()
        assert sorted([*used, *others.query("component == @name").id]) == sorted(stock.index)
        for header in picks.filter(regex=rf"^{name}.*_size"):
            position, _, feature = header.removesuffix("_size").rpartition(".")
            assert picks[header].tolist() == stock[feature][picks[f"{position}_id"]].tolist()
            assert (picks[header[:-4] + "bin"] == (picks[header] // 4).clip(upper=2) + 1).all()
    for side, n in (("left", 1), ("right", 2)):
        clearance = picks[f"block.{side}_size"] - picks[f"piston.{n}.skirt_size"]
        assert np.allclose(picks[f"{side}_stackup"], clearance)
        play = picks[f"piston.{n}.groove_size"] - picks[f"ring.{n}_grade"]
        assert np.allclose(picks[f"play{n}_stackup"], play)
    failing = picks.filter(like="_stackup").abs() > 4 + 1e-9
    named = [", ".join(row.index[row].str[:-8]) for _, row in failing.iterrows()]
    assert picks.outside_limits.tolist() == named
    assert result.to_dict()["yield"] == pytest.approx(1 - failing.any(axis=1).mean())
    for name, fit in fits.items():
        if fit["lower"] is not None:
            assert picks[f"{name}_stackup"].between(fit["lower"], fit["upper"]).all()
    if method in NO_SURPLUS:
        assert result.surplus["block"] == 0
    assert ids(binmate.plan(twin(), settings=settings)).equals(ids(result))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("method", NO_SURPLUS)
def test_every_part_of_any_product_is_used_exactly_once(method, shape):
    for size in (1, 7):
        batch = random_batch(np.random.default_rng(size), shape, size, margin=3)
        used = match(method, batch).used(batch.product)
        assert all(map(np.array_equal, used, batch.counts))


@st.composite
def counts(draw):
    """Equal totals, spread over unequal numbers of bins."""
    parts = draw(st.integers(1, 60))
    cuts = st.lists(st.integers(0, parts), max_size=5)
    return [
        np.diff([0, *sorted(own), parts]).tolist()
        for own in draw(st.lists(cuts, min_size=2, max_size=4))
    ]


@pytest.mark.parametrize("method", NO_SURPLUS[:-1])
@settings(max_examples=60)
@given(counts())
@example([[1], [1]])
@example([[0, 1, 0], [1, 0]])
@example([[50], [0, 0, 50, 0], [25, 0, 25]])
def test_every_part_is_used_exactly_once(method, counts):
    edges = [np.arange(len(own) + 1) ** 1.5 for own in counts]
    batch = batch_of(counts, edges, [1, -1, 2, -0.5][: len(counts)])
    assert [own.tolist() for own in match(method, batch).used(batch.product)] == counts


@pytest.mark.parametrize("command", [binmate.run, binmate.plan])
@pytest.mark.parametrize(
    ("method", "reason"),
    [
        ("same-bin", "exactly two machined components, and this scenario has 3"),
        ("max-yield", "Set assembly.limits"),
        ("exakt", 'Did you mean "exact"'),
    ],
)
def test_a_method_that_cannot_serve_says_so_before_anything_runs(command, method, reason):
    with pytest.raises(binmate.InputError, match=reason):
        command("gearbox", settings={"matching.method": method}, out="results")
    assert not Path("results").exists()


def test_same_bin_needs_equally_many_bins():
    with pytest.raises(binmate.InputError, match='"hole" has 4 and "shaft" has 6'):
        binmate.run(pair({"matching.method": "same-bin", "components.hole.bins": 4}))


def test_part_by_part_needs_readings():
    with pytest.raises(binmate.InputError, match="needs every part's reading"):
        binmate.plan("gearbox", settings={"matching.method": "part-by-part"})
