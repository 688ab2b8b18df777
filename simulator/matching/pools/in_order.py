"""A stock served as a station would serve it, its parts arriving in the order of their files."""

from collections import deque

import numpy as np

from simulator.matching.batch import Batch, Parts, Stock
from simulator.matching.plan import Plan
from simulator.matching.pools.search import Rule
from simulator.matching.pools.server import Server


def solve(rule: Rule, batch: Batch, rng: np.random.Generator) -> Plan:
    product, lead = batch.product, batch.settings.lead
    stocks = [stock.parts or _in_any_order(stock, rng) for stock in batch.stocks]
    marks, readings = [own.marks.tolist() for own in stocks], [own.readings for own in stocks]
    server = Server(product, batch.settings, rule)
    coming = [deque(range(len(own))) for own in marks]
    held: dict[int, list[int]] = {c: [] for c in server.pools}
    each, picks, misses = product.components[lead].per_assembly, [], 0

    while len(coming[lead]) >= each:
        for c, pool in server.pools.items():
            while coming[c] and len(pool) < pool.size:
                held[c].append(part := coming[c].popleft())
                server.add(c, marks[c][part], readings[c][part])
        if any(len(pool) < pool.component.per_assembly for pool in server.pools.values()):
            break
        leads = range(coming[lead][0], coming[lead][0] + each)
        move = server.serve(leads, *stocks[lead], lambda c: bool(coming[c]))
        misses += move.missed
        taken = [held[c].pop(place) for c, place in move.taken]
        if move.kind != "purge":
            first = product.columns[lead].start
            taken[first:first] = [coming[lead].popleft() for _ in range(each)]
        if move.kind == "build":
            picks.append(taken)

    chosen = np.array(picks, np.int64).reshape(-1, len(product.positions))
    columns = zip(product.positions, chosen.T, strict=True)
    return Plan(
        np.column_stack([stocks[position.component].marks[own] for position, own in columns]),
        np.ones(len(chosen), np.int64),
        picks=chosen if all(stock.parts for stock in batch.stocks) else None,
        misses=misses if product.has_limits else None,
    )


def _in_any_order(stock: Stock, rng: np.random.Generator) -> Parts:
    """Counts alone do not say in which order the parts came, so that order is drawn."""
    marks = rng.permutation(np.repeat(np.arange(len(stock.counts)), stock.counts))
    return Parts(marks, np.empty((len(marks), 0)))
