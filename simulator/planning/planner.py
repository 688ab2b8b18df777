"""From a scenario's stock to a plan, its distance from the optimum, and the lists of parts."""

import time
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from simulator.errors import InputError
from simulator.matching.batch import Batch, Stock
from simulator.matching.methods import exact
from simulator.matching.plan import Plan
from simulator.outcomes.outline import group_records, outline_of, readings_histogram
from simulator.outcomes.records import Outline, PlanRecord
from simulator.outcomes.tally import Stackups
from simulator.planning.lots import Lot, read_lot
from simulator.planning.picking import PartLists, Picked, pick
from simulator.process.streams import Streams
from simulator.product.binning import Population, assign
from simulator.scenario.messages import explained
from simulator.scenario.schema import Scenario
from simulator.scenario.to_product import Product, key_of, make_product
from simulator.units import SAME, from_um


@dataclass(frozen=True, eq=False)
class Planned:
    outline: Outline
    record: PlanRecord
    lists: PartLists | None  # None if no part was measured
    lots: dict[str, Lot]


def make_plan(scenario: Scenario) -> Planned:
    with explained(scenario.label):
        found = {name: read_lot(scenario, name) for name in scenario.machined}
        populations = {
            name: partial(_population, scenario, name, lot) for name, lot in found.items()
        }
        product = make_product(scenario, populations)
        stocks = [_stock(scenario, empty, found[empty.name]) for empty in product.empty.stocks]
        batch = replace(product.empty, stocks=tuple(stocks))
        _require_readings(product, batch)
    lots = {name: lot for name, lot in found.items() if lot is not None}

    started = time.perf_counter()
    plan = product.method.match(batch, Streams(scenario.run.seed, 1).get("", "matching"))
    seconds = time.perf_counter() - started

    picked = pick(plan, batch)
    record = PlanRecord(
        groups=group_records(plan.listed(), batch),
        counts={stock.name: stock.counts.tolist() for stock in stocks},
        scrapped={n: len(lots[n].ids) - len(lots[n].good) if n in lots else 0 for n in found},
        last_stage_share=None
        if plan.stages is None
        else plan.assemblies_by_exact / plan.assemblies,
        solve_seconds=seconds,
        readings={
            stock.name: readings_histogram(lots[stock.name].readings, stock.edges, batch.unit)
            for stock in stocks
            if stock.name in lots
        },
        **_optimality(product, plan, batch),
        **_quality(product, batch, picked),
    )
    notes = [note for lot in lots.values() for note in lot.notes]
    if product.method.name == "fifo" and len(lots) < len(stocks):
        notes.append(
            "Bin counts do not say in what order parts came, so the seed draws that order."
        )
    lists = picked.lists(list(scenario.components), lots) if lots else None
    return Planned(outline_of(scenario, product, notes), record, lists, lots)


def _population(scenario: Scenario, name: str, lot: Lot | None) -> Population:
    if lot is None:
        raise InputError(
            f'binning.rule: "{scenario.binning.rule}" sets the edges from readings, but '
            f'"{name}" has only counts. Give the edges that it was counted in, as '
            f"{key_of(name, 'edges')}, or a file of readings."
        )
    return Population.of_readings(lot.readings[lot.good])


def _stock(scenario: Scenario, empty: Stock, lot: Lot | None) -> Stock:
    name, bins = empty.name, len(empty.counts)
    if lot is not None:
        readings = lot.readings[lot.good]
        own = assign(readings, empty.edges)
        return Stock(name, empty.edges, np.bincount(own, minlength=bins), own, readings)
    stock = scenario.machined[name].stock
    assert stock is not None and stock.counts is not None
    if len(stock.counts) != bins:
        raise InputError(
            f"{key_of(name, 'stock.counts')}: has {len(stock.counts)} counts for {bins} bins. "
            f"Give one count per bin, or set {key_of(name, 'bins')} = {len(stock.counts)}."
        )
    return Stock(name, empty.edges, np.array(stock.counts, np.int64))


def _require_readings(product: Product, batch: Batch) -> None:
    counted = next((stock.name for stock in batch.stocks if stock.readings is None), None)
    if counted is None:
        return
    lack = f'needs every part\'s reading, but the stock of "{counted}" is only counts. Give a file'
    if not product.method.binned:
        raise InputError(f'matching.method: "{product.method.name}" {lack}, or use "exact".')
    if (grades := batch.chain.grades) and grades.by_reading:
        raise InputError(
            f'{key_of(grades.name, "select_by")}: "reading" {lack}, or select by "bin".'
        )


def _optimality(product: Product, plan: Plan, batch: Batch) -> dict[str, Any]:
    """How far any plan is from the best: `exact` is asked for as many assemblies."""
    best, proven = plan, plan.proven_optimal
    if plan.lower_bound is None and plan.assemblies and product.method.binned:
        best = exact.narrowest(batch, plan.assemblies)
        as_narrow = plan.guaranteed_range(batch) <= best.guaranteed_range(batch) + SAME
        proven |= best.proven_optimal and as_narrow and plan.assemblies == batch.size
    bound = best.lower_bound
    return {
        "proven_optimal": proven,
        "lower_bound": None if bound is None else from_um(bound, batch.unit),
        "bound_is_optimum": bound is not None and best.proven_optimal,
    }


def _quality(product: Product, batch: Batch, picked: Picked) -> dict[str, Any]:
    """The stack-ups by the readings, beside those of the same parts taken as they come."""
    chain = batch.chain
    found: dict[str, Any] = dict.fromkeys(("stackups", "interchangeable", "grade_demand"))
    metrics = found["metrics"] = {}
    if chain.grades is not None:
        demand = np.bincount(picked.grades, minlength=len(chain.grades.sizes))
        found["grade_demand"] = demand.tolist()
        if chain.limits is not None:
            metrics["beyond_grades"] = int(chain.beyond_grades(picked.machined).sum())
    readings = [stock.readings for stock in batch.stocks if stock.readings is not None]
    if len(readings) == len(batch.stocks) and (size := len(picked.bins)):
        unsorted = chain.machined([own[:size] for own in readings])
        if chain.grades is not None:
            one_grade = chain.select(unsorted.mean(keepdims=True))
            unsorted = chain.with_grade(unsorted, chain.grades.middles[one_grade])
        for key, prefix, stackups in (
            ("stackups", "", picked.stackups),
            ("interchangeable", "interchangeable_", unsorted),
        ):
            tally = Stackups(chain, product.worst_case_range)
            tally.add(stackups)
            found[key] = tally.cells.record(batch.unit)
            metrics |= {prefix + name: value for name, value in tally.metrics(batch.unit).items()}
    return found
