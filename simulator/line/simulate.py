"""One replication: set the line up, run it, and close its books."""

from dataclasses import replace
from itertools import islice

import simpy

from simulator.line import rates, stand_in
from simulator.line.batches import BatchDispatcher
from simulator.line.clock import JUST_AFTER, ticks
from simulator.line.dispatcher import Dispatcher
from simulator.line.events import EventLog
from simulator.line.feed import Feeds
from simulator.line.ledger import Ledger
from simulator.line.machine import Machine
from simulator.line.measures import measure
from simulator.line.model import LineModel
from simulator.line.pools import PoolDispatcher
from simulator.line.rack import Rack
from simulator.line.register import Register
from simulator.line.snapshot import Watcher
from simulator.line.station import Station
from simulator.line.suiting import SuitingDispatcher
from simulator.matching.registry import find_method
from simulator.outcomes.metrics import split_key
from simulator.outcomes.records import Detail, Metrics, Outcome
from simulator.outcomes.tally import spreads
from simulator.process.streams import Streams

_SET_BESIDE_A_GA = ("guaranteed_range", "range", "sd", "yield", "share", "worst_share", "surplus")


def simulate(model: LineModel, replication: int) -> Outcome:
    """Replications are numbered from 1. The first also gives the snapshot for the figures."""
    line = Line(model, replication)
    watcher = Watcher(line) if replication == 1 else None
    outcome = line.run()
    more: dict[str, object] = {}
    if watcher:
        more["snapshot"] = watcher.snapshot()
    if model.method.genetic:
        more["under_exact"] = _under_exact(model, replication)
    return Outcome(metrics=outcome.metrics, detail=outcome.detail.model_copy(update=more))


def _under_exact(model: LineModel, replication: int) -> Metrics:
    model = replace(model, method=find_method("exact"))
    if stand_in.is_identical(model):
        metrics = stand_in.metrics(model, replication, stand_in.draw(model, replication))
    else:
        metrics = Line(model, replication).run().metrics
    return {k: v for k, v in metrics.items() if split_key(k)[1] in _SET_BESIDE_A_GA}


def event_log(model: LineModel, replication: int) -> dict[str, list[object]]:
    """What happens to every part in one replication, by column."""
    line = Line(model, replication, logged=True)
    line.run()
    assert line.log is not None
    return line.log.table()


class Line:
    def __init__(self, model: LineModel, replication: int, logged: bool = False):
        self.model, product = model, model.product
        self.env = env = simpy.Environment()
        self.streams = streams = Streams(model.run.seed, replication)
        self.register = register = Register(max(len(own.edges) for own in product.components))
        self.log = EventLog(env, product, register) if logged else None
        self.racks = [
            Rack(component, supply, register, self.log)
            for component, supply in zip(product.components, model.supplies, strict=True)
        ]
        self.ledger = Ledger(env, model, self.racks, register, streams, self.log)
        self.dispatcher = self._dispatcher()

        self.stations = [Station(env, model, n, streams) for n in range(1, model.stations + 1)]
        for station in self.stations:
            env.process(station.run(self.dispatcher, self.ledger))
        self.machines: list[Machine] = []
        for supply, rack, account in zip(
            model.supplies, self.racks, self.ledger.accounts, strict=True
        ):
            feeds = Feeds(env, rack.component, register).of(supply, streams)
            for number, feed in enumerate(feeds, 1):
                machine = Machine(env, supply, feed, number, streams, model.warmup)
                self.machines.append(machine)
                env.process(machine.run(rack, self.dispatcher, account))

        self._opening = list(map(rates.Level.of, self.racks))
        if model.warmup:
            env.timeout(model.warmup + JUST_AFTER).callbacks.append(self._open_books)

    @property
    def crews(self) -> list[list[Machine]]:
        """Each component's machines."""
        machines = iter(self.machines)
        return [list(islice(machines, supply.machines)) for supply in self.model.supplies]

    def run(self) -> Outcome:
        model, env, ledger, dispatcher = self.model, self.env, self.ledger, self.dispatcher
        if model.run.duration is None:
            env.run(dispatcher.done)
            end = float(env.now)
        else:
            end = ticks(model.run.duration)  # a jammed line stands for the rest of it
            env.run(dispatcher.done | env.timeout(end + JUST_AFTER))
        ledger.post()
        balance = None
        if model.run.duration is not None and not dispatcher.stopped:
            balance = rates.balance(model, self.racks, self._opening, ledger, end - model.warmup)
        own_metrics = dispatcher.metrics()
        self._close_books(end)

        clocks = [own.clock for own in self.machines] + [own.clock for own in self.stations]
        detail = Detail(
            time_shares={clock.name: clock.shares(end) for clock in clocks if end > model.warmup},
            spreads=spreads(ledger.quality.built, ledger.baseline.built, model.product.unit),
            grade_use=ledger.quality.grade_use(),
            stopped=dispatcher.stopped,
            batching=dispatcher.batching(),
            balance=balance,
        )
        return Outcome(metrics=measure(model, ledger, end, balance, own_metrics), detail=detail)

    def _dispatcher(self) -> Dispatcher:
        shared = self.env, self.model, self.racks, self.ledger, self.log
        if any(supply.process.to_suit for supply in self.model.supplies):
            return SuitingDispatcher(*shared)
        if self.model.method.rule:
            return PoolDispatcher(*shared)
        return BatchDispatcher(*shared, self.streams.get("", "matching"))

    def _open_books(self, _: simpy.Event) -> None:
        self._opening = list(map(rates.Level.of, self.racks))
        self.ledger.post()
        self.ledger.baseline.begin()
        for rack, account in zip(self.racks, self.ledger.accounts, strict=True):
            account.opening_leftovers = rack.leftovers

    def _close_books(self, end: float) -> None:
        matched = [*filter(None, (own.in_hand for own in self.stations)), *self.dispatcher.queue]
        for c, (rack, account) in enumerate(zip(self.racks, self.ledger.accounts, strict=True)):
            leftovers, columns = rack.clear_offered(), self.model.product.columns[c]
            others = [
                *rack.new,
                *(part for part, _ in rack.held),
                *self.dispatcher.in_hand(c),
                *(part for assembly in matched for part in assembly[columns]),
            ]
            if self.model.run.duration is None:
                account.close(leftovers + others, [], end)
            else:
                account.close(leftovers, others, end)
