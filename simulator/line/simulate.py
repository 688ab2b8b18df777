"""One replication: set the line up, run it, and close its books."""

import math

import simpy

from simulator.line.baseline import interchangeable
from simulator.line.dispatcher import Dispatcher
from simulator.line.events import EventLog
from simulator.line.ledger import Ledger
from simulator.line.machine import Machine, feeds
from simulator.line.matcher import Matcher
from simulator.line.measures import measure
from simulator.line.model import LineModel
from simulator.line.part import parts_of
from simulator.line.rack import Rack
from simulator.line.snapshot import StockWatcher, snapshot
from simulator.line.station import Station
from simulator.outcomes.records import Detail, Outcome
from simulator.process.streams import Streams


def simulate(model: LineModel, replication: int) -> Outcome:
    """Replications are numbered from 1. The first also gives the snapshot for the figures."""
    return _Line(model, replication, watched=replication == 1, logged=False).run()


def event_log(model: LineModel, replication: int) -> dict[str, list[object]]:
    """What happens to every part in one replication, by column."""
    line = _Line(model, replication, watched=False, logged=True)
    line.run()
    assert line.log is not None
    return line.log.table(model.unit)


class _Line:
    def __init__(self, model: LineModel, replication: int, watched: bool, logged: bool):
        self._model, run = model, model.run
        self._env = env = simpy.Environment()
        self._streams = streams = Streams(run.seed, replication)
        self.log = log = EventLog(env) if logged else None
        self._racks = racks = [
            Rack(supply, edges, run.quantity, bool(supply.bin_capacity) or watched or logged, log)
            for supply, edges in zip(model.supplies, model.edges, strict=True)
        ]
        self._ledger = ledger = Ledger(env, model, streams, log)
        self._matcher = Matcher(model.product, streams.get("", "matching"))
        self._dispatcher = dispatcher = Dispatcher(env, model, racks, self._matcher, ledger, log)

        self._stations = [
            Station(env, model.assembly_time, number, streams, run.warmup)
            for number in range(1, model.stations + 1)
        ]
        for station in self._stations:
            env.process(station.run(dispatcher, ledger))
        self._machines = []
        for supply, rack, account in zip(model.supplies, racks, ledger.accounts, strict=True):
            for number, feed in enumerate(feeds(supply, rack.edges, streams, not run.duration), 1):
                self._machines.append(Machine(env, supply, number, streams, run.warmup))
                env.process(self._machines[-1].run(feed, rack, dispatcher, account))
        self._watcher = StockWatcher(racks) if watched else None
        if self._watcher:
            env.process(self._watcher.run(env, model))
        if run.warmup:
            env.timeout(math.nextafter(run.warmup, math.inf)).callbacks.append(self._open_books)

    def run(self) -> Outcome:
        model, env, ledger, dispatcher = self._model, self._env, self._ledger, self._dispatcher
        duration = model.run.duration
        if duration is None:
            env.run(dispatcher.done)
        else:
            # Just past the duration, so that what finishes on the stroke of it still counts.
            env.run(dispatcher.done | env.timeout(math.nextafter(duration, math.inf)))
        end = duration or float(env.now)  # a jammed line stands for the rest of its duration
        self._close_books(end)

        seconds = end - model.run.warmup
        baseline = interchangeable(
            model, self._streams, ledger.warmup_assemblies, ledger.stackups.count
        )
        clocks = [m.clock for m in self._machines] + [s.clock for s in self._stations]
        detail = Detail(
            time_shares={clock.name: clock.shares(end) for clock in clocks if seconds > 0},
            stackups=ledger.stackups.cells.record(model.unit),
            interchangeable=baseline.cells.record(model.unit),
            grade_use=ledger.grading.use() if ledger.grading else None,
            stopped=dispatcher.stopped,
            snapshot=self._watcher and snapshot(model, self._watcher, self._matcher.first_plan),
        )
        return Outcome(
            metrics=measure(model, ledger, self._matcher, baseline, seconds), detail=detail
        )

    def _open_books(self, _: simpy.Event) -> None:
        for rack, account in zip(self._racks, self._ledger.accounts, strict=True):
            account.opening_leftovers = rack.unmatched - len(rack.new)

    def _close_books(self, end: float) -> None:
        self._ledger.post()
        in_hand = [station.in_hand for station in self._stations if station.in_hand]
        matched = list(map(parts_of, [*in_hand, *self._dispatcher.queue]))
        for c, (rack, account) in enumerate(zip(self._racks, self._ledger.accounts, strict=True)):
            leftovers = rack.clear_offered()
            others = [*rack.new, *(part for part, _ in rack.held), *(parts[c] for parts in matched)]
            if self._model.run.duration is None:
                account.close(leftovers + others, [], end)
            else:
                account.close(leftovers, others, end)
