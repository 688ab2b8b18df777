"""The part-at-a-time rules against plain loops that try every mate."""

from itertools import permutations, product

import numpy as np
import pytest

from simulator.matching.batch import Batch, Parts, Settings, Stock
from simulator.product.component import Component
from simulator.product.fit import Fit
from simulator.product.grades import Grades
from simulator.product.product import Product
from tests.support import match

EDGES = np.linspace(-9, 9, 13)
PAIR = Product(
    (Component("hole", {"": EDGES}), Component("shaft", {"": EDGES})),
    (Fit((1, -1), limits=(-2, 2), target=0),),
)


def stocked(what, readings, **settings):
    tables = [np.reshape(own, (len(own), -1)).astype(float) for own in readings]
    stocks = tuple(
        Stock.of_parts(Parts(component.marks_of(own), own), component.marks)
        for component, own in zip(what.components, tables, strict=True)
    )
    return Batch(what, stocks, Settings(**{"by_reading": True} | settings))


def drawn(rng, *shape):
    return rng.normal(0, 3, shape).clip(-8.99, 8.99)


def gap(size, sizes):
    ordered = sorted(sizes)
    at = ordered.index(size)
    if len(sizes) == 1:
        return 0
    if at in (0, len(sizes) - 1):
        return 2 * abs(size - ordered[1 if at == 0 else -2])
    return ordered[at + 1] - ordered[at - 1]


def by_hand(method, holes, shafts, pool_size, on_miss):
    coming, pool, pairs, misses = list(range(len(shafts))), [], [], 0
    for hole, size in enumerate(holes):
        missed = False
        while True:
            while coming and len(pool) < pool_size:
                pool.append(coming.pop(0))
            if not pool:
                return pairs, misses + missed
            suitable = [shaft for shaft in pool if abs(size - shafts[shaft]) <= 2]
            missed = missed or not suitable
            if suitable or on_miss != "purge" or not coming:
                break
            pool.pop(0)
        misses += missed
        costs = {
            "best-fit": lambda shaft, size=size: abs(size - shafts[shaft]),
            "oldest-fit": lambda shaft: shaft,
            "densest-fit": lambda shaft: round(gap(shafts[shaft], shafts[pool]), 9),
        }
        if suitable or on_miss == "build":
            mate = min(suitable or pool, key=costs[method if suitable else "best-fit"])
            pool.remove(mate)
            pairs.append([hole, mate])
    return pairs, misses


@pytest.mark.parametrize("on_miss", ["build", "skip", "purge"])
@pytest.mark.parametrize("pool", [1, 2, 9])
@pytest.mark.parametrize("method", ["best-fit", "oldest-fit", "densest-fit"])
def test_a_stock_is_served_in_its_order(method, pool, on_miss):
    rng = np.random.default_rng(pool)
    holes, shafts = drawn(rng, 150), drawn(rng, 170)
    plan = match(method, stocked(PAIR, [holes, shafts], pool=pool, on_miss=on_miss))
    assert (plan.picks.tolist(), plan.misses) == by_hand(method, holes, shafts, pool, on_miss)
    assert plan.misses > 0


def test_the_lead_need_not_be_the_first_component():
    holes, shafts = drawn(np.random.default_rng(1), 2, 60)
    led_by_shafts = match("densest-fit", stocked(PAIR, [holes, shafts], pool=5, lead=1))
    swapped = match("densest-fit", stocked(PAIR, [shafts, holes], pool=5))
    assert led_by_shafts.picks[:, ::-1].tolist() == swapped.picks.tolist()


def test_by_bin_a_mate_must_be_within_limits_whatever_its_size_in_the_bin():
    # Bins are 1.5 wide, so only the lead's own bin is sure: the next could be 3 away.
    shafts = [1.6, -0.1, 1.4, 0.2]
    for method in ("best-fit", "oldest-fit", "densest-fit"):
        plan = match(method, stocked(PAIR, [[0.1], shafts], pool=4, by_reading=False))
        assert (plan.picks.tolist(), plan.misses) == ([[0, 2]], 0)


def test_by_bin_densest_fit_takes_from_the_fullest_bin_that_suits():
    wide = Product(PAIR.components, (Fit((1, -1), limits=(-3, 3), target=0),))
    shafts = [0.2, 7, 7, 7, 7, 1.6, -1, 2.9]
    plan = match("densest-fit", stocked(wide, [[0.1], shafts], pool=8, by_reading=False))
    assert plan.picks.tolist() == [[0, 5]]


@pytest.mark.parametrize("by_reading", [True, False])
def test_a_lead_that_nothing_could_suit_purges_nothing(by_reading):
    offset = Product(PAIR.components, (Fit((1, -1), limits=(4, 8), target=6),))
    batch = stocked(offset, [[-8, 6.1], [0.1] * 9], pool=2, on_miss="purge", by_reading=by_reading)
    plan = match("oldest-fit", batch)
    assert (plan.picks.tolist(), plan.misses) == ([[1, 0]], 1)


def gear_box(grades=None):
    """A housing with two features, two gears with two, and a spacer."""
    two = {"length": EDGES, "bore": EDGES}
    components = (
        Component("housing", two),
        Component("gear", two, 2),
        Component("spacer", {"": EDGES}),
    )
    fits = (
        Fit((1, 0, -1, 0, -1, 0, -1), limits=(-1.5, 1.5), target=0, name="end", grades=grades),
        Fit((0, 1, 0, -1, 0, 0, 0), limits=(-2, 4), target=1, name="seat"),
    )
    return Product(components, fits)


@pytest.mark.parametrize("graded", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_several_mates_and_fits_agree_with_brute_force(seed, graded):
    shims = np.array([-4.0, 0, 4])
    what = gear_box(Grades("shim", shims, (0, 0), 1, by_reading=True) if graded else None)
    rng = np.random.default_rng(seed)
    (housing,), gears, spacers = readings = drawn(rng, 1, 2), drawn(rng, 4, 2), drawn(rng, 4)

    def misfit(pick):
        first, second, spacer = pick
        end = housing[0] - gears[first, 0] - gears[second, 0] - spacers[spacer]
        end = min(abs(end + shims)) if graded else abs(end)
        shares = np.array([end / 3, abs(housing[1] - gears[first, 1] - 1) / 6])
        return bool(shares.max() > 0.5), shares @ shares

    every = [(*pair, spacer) for pair, spacer in product(permutations(range(4), 2), range(4))]
    best = min(every, key=misfit)
    plan = match("best-fit", stocked(what, readings, pool=4))
    assert (tuple(plan.picks[0, 1:]), plan.misses) == (best, misfit(best)[0])

    oldest = min((pick for pick in every if not misfit(pick)[0]), key=sum, default=best)
    assert tuple(match("oldest-fit", stocked(what, readings, pool=4)).picks[0, 1:]) == oldest


@pytest.mark.parametrize("method", ["best-fit", "oldest-fit", "densest-fit"])
def test_with_too_many_combinations_to_try_it_still_finds_mates(method):
    components = tuple(Component(name, {"": EDGES}) for name in "abcdef")
    chain = Product(components, (Fit((1, -1, 1, -1, 1, -1), limits=(-0.05, 0.05), target=0),))
    readings = drawn(np.random.default_rng(0), 6, 60)
    plan = match(method, stocked(chain, [readings[0, :20], *readings[1:]], pool=30))
    stackups = np.take_along_axis(readings, plan.picks.T, axis=1).T @ [1, -1, 1, -1, 1, -1]
    assert (plan.assemblies, plan.misses) == (20, 0)
    assert abs(stackups).max() <= 0.05 + 1e-6
