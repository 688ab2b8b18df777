"""From a scenario's stock to a plan, its distance from the optimum, and the lists of parts."""

import time
from dataclasses import dataclass
from functools import partial

from simulator.errors import InputError
from simulator.matching.batch import Batch, Parts, Stock
from simulator.matching.picking import pick
from simulator.matching.plan import Plan
from simulator.matching.programs.exchange import slowness
from simulator.outcomes.outline import group_records, outline_of, readings_histogram
from simulator.outcomes.records import Histogram, Outline, PlanRecord
from simulator.planning.counts import counts_per_mark
from simulator.planning.lists import PartLists, left_over, part_lists
from simulator.planning.lots import Lot, read_lot
from simulator.planning.optimum import optimality
from simulator.planning.quality import quality
from simulator.planning.stock_files import Columns
from simulator.planning.true_yield import misreads, true_yield
from simulator.process.streams import Streams
from simulator.product.binning import Population
from simulator.product.component import Component
from simulator.product.product import Product
from simulator.scenario.graded import GradedComponent
from simulator.scenario.messages import explained
from simulator.scenario.schema import Scenario
from simulator.scenario.to_product import Setup, key_of, make_setup

_DRAWN_ORDER = "Bin counts do not say in what order parts came, so the seed draws that order."


@dataclass(frozen=True, eq=False)
class Planned:
    outline: Outline
    record: PlanRecord
    lists: PartLists | None  # None if no part was measured
    lots: dict[str, Lot]  # of the measured components
    tomorrows_stock: dict[str, Columns]  # their leftovers, as this scenario would read them


def make_plan(scenario: Scenario) -> Planned:
    with explained(scenario.label):
        lots = {name: lot for name in scenario.machined if (lot := read_lot(scenario, name))}
        setup = make_setup(scenario, partial(_population, scenario, lots))
        product, method = setup.product, setup.method
        stocks = {own.name: _stock(scenario, own, lots.get(own.name)) for own in product.components}
        _require_readings(scenario, setup, lots)
    batch = Batch(product, tuple(stocks.values()), setup.settings)
    streams = Streams(scenario.run.seed, 1)

    started = time.perf_counter()
    plan = method.match(batch, streams.get("", "matching"))
    seconds = time.perf_counter() - started

    picked = pick(plan, batch)
    record = PlanRecord(
        groups=group_records(plan.listed(), product),
        counts={name: stock.counts.tolist() for name, stock in stocks.items()},
        scrapped={n: len(lots[n].ids) - len(lots[n].good) if n in lots else 0 for n in stocks},
        last_stage_share=_last_stage_share(plan),
        solve_seconds=seconds,
        readings=_histograms(product, lots),
        true_yield=true_yield(scenario, picked, streams.get("", "true yield")),
        **optimality(batch, plan, method)._asdict(),
        **quality(plan, picked, method.binned)._asdict(),
    )
    notes = [note for lot in lots.values() for note in lot.notes]
    if method.name == "fifo" and len(lots) < len(stocks):
        notes.append(_DRAWN_ORDER)
    # A plan states its own gap, and is over by the time that anyone reads of its slowness.
    slow = slowness(product)
    notes += [note for note in setup.notes if note != slow]
    return Planned(
        outline_of(product, method, notes, (), setup.settings.allow_surplus, misreads(scenario)),
        record,
        part_lists(picked, lots, list(scenario.components)) if lots else None,
        lots,
        {
            name: lots[name].layout.table(
                lots[name].ids[left], lots[name].sizes[left], product.unit
            )
            for name, left in left_over(picked, lots).items()
        },
    )


def _population(scenario: Scenario, lots: dict[str, Lot], name: str, feature: str) -> Population:
    if (lot := lots.get(name)) is None:
        raise InputError(
            f'binning.rule: "{scenario.binning.rule}" sets the edges from readings, but '
            f'"{name}" has only counts. Give the edges that it was counted in, as '
            f"{key_of(name, 'edges', feature)}, or a file of readings."
        )
    column = list(scenario.machined[name].sizes).index(feature)
    return Population.of_readings(lot.readings[lot.good, column])


def _stock(scenario: Scenario, component: Component, lot: Lot | None) -> Stock:
    if lot is not None:
        readings = lot.readings[lot.good]
        return Stock.of_parts(Parts(component.marks_of(readings), readings), component.marks)
    stock = scenario.machined[component.name].stock
    assert stock is not None and stock.counts is not None
    return Stock(counts_per_mark(stock.counts, component))


def _require_readings(scenario: Scenario, setup: Setup, lots: dict[str, Lot]) -> None:
    def lack(names: list[str]) -> str | None:
        counted = next((name for name in names if name not in lots), None)
        text = f'needs every part\'s reading, but the stock of "{counted}" is only counts'
        return counted and f"{text}. Give a file"

    product, method = setup.product, setup.method
    if not method.binned and (fault := lack(list(scenario.machined))):
        if method.can_read:
            raise InputError(f'matching.select_by: "reading" {fault}, or select by "bin".')
        raise InputError(f'matching.method: "{method.name}" {fault}, or use "exact".')
    for fit in product.fits:
        positions = [product.positions[product.dimensions[d].position] for d, _ in fit.terms]
        fault = lack([product.components[own.component].name for own in positions])
        if fault and fit.grades and fit.grades.by_reading:
            name = fit.grades.name
            if not isinstance(scenario.components.get(name), GradedComponent):
                name = name.rpartition(".")[0]
            raise InputError(f'{key_of(name, "select_by")}: "reading" {fault}, or select by "bin".')


def _last_stage_share(plan: Plan) -> float | None:
    staged = plan.stages is not None and plan.assemblies
    return plan.assemblies_by_exact / plan.assemblies if staged else None


def _histograms(product: Product, lots: dict[str, Lot]) -> dict[str, Histogram]:
    return {
        feature: readings_histogram(lots[own.name].readings[:, f], edges, product.unit)
        for own in product.components
        if own.name in lots
        for f, (feature, edges) in enumerate(own.features.items())
    }
