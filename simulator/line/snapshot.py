"""The closer look at one replication that the report needs. Looking changes nothing."""

import math
import random
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from simpy.events import ProcessGenerator

from simulator.line.clock import GLANCE, SECOND
from simulator.line.feed import Aimed
from simulator.line.replay import Recorder, Take, pace
from simulator.matching.plan import Plan
from simulator.outcomes.outline import group_records, readings_histogram
from simulator.outcomes.records import Aim, Snapshot
from simulator.process.process import Process
from simulator.product.binning import SCRAP
from simulator.units import from_um

if TYPE_CHECKING:
    from simulator.line.simulate import Line

_SAMPLES = 300  # at most; a run that is long enough gives between half and all of them
_FINER = 4  # than the whole run needs, to begin with: it may jam early
_READINGS = 20_000
_GROUPS = 1_000


class _Sample(NamedTuple):
    time: float
    stock: list[list[int]]  # component × bin of its first feature
    take: Take | None


class Watcher:
    """Looks at the line once in every stretch of time, and doubles the stretch as the run goes on.

    The moment within each stretch is random, so that looks never fall in step with the batches.
    """

    def __init__(self, line: "Line"):
        self._line, self._samples = line, list[_Sample]()
        self._recorder = Recorder(line) if line.model.replayed else None
        line.env.process(self._run())

    def snapshot(self) -> Snapshot:
        """To be taken once the line has run."""
        line, samples = self._line, self._samples
        model, product = line.model, line.model.product
        readings, marks = {}, {}
        aims: dict[str, Aim] = {}
        for supply, component, crew in zip(
            model.supplies, product.components, line.crews, strict=True
        ):
            first = crew[0].feed.first
            aims |= _aims(supply.process, first)
            if first:  # steered sizes answer to what happened in this very run
                pilot = np.array([own.readings for own in first])
            else:
                pilot = supply.process.pilot(_READINGS, supply.parts_per_machine(model.run))
            for (name, edges), own in zip(component.features.items(), pilot.T, strict=True):
                readings[name] = readings_histogram(own, edges, product.unit)
            if len(component.edges) > 1:
                drawn = component.marks_of(pilot)
                counts = np.bincount(drawn[drawn != SCRAP], minlength=component.marks)
                marks[component.name] = counts.tolist()
        plan = (line.dispatcher.first_plan or Plan.empty(product)).listed()
        return Snapshot(
            readings=readings,
            marks=marks,
            groups=group_records(plan, product) if len(plan.counts) <= _GROUPS else [],
            stock_times=[own.time for own in samples],
            stock={
                rack.name: [own.stock[c] for own in samples] for c, rack in enumerate(line.racks)
            },
            aims=aims,
            replay=self._recorder and self._recorder.replay([s.take for s in samples if s.take]),
        )

    def _run(self) -> ProcessGenerator:
        env, samples, chance = self._line.env, self._samples, random.Random(0)
        model = self._line.model
        length = (model.run.duration or 0) * SECOND or (model.run.quantity or 0) * pace(model)
        stretch = max(pace(model) / 2, length / _SAMPLES / _FINER)
        samples.append(self._look())
        while env.peek() < math.inf:
            moment = math.floor((len(samples) + chance.random()) * stretch) + GLANCE
            yield env.timeout(max(moment - env.now, 0))
            samples.append(self._look())
            if len(samples) == _SAMPLES:
                samples[1:] = map(chance.choice, zip(samples[2::2], samples[3::2], strict=True))
                stretch *= 2

    def _look(self) -> _Sample:
        line = self._line
        return _Sample(
            math.floor(line.env.now) / SECOND,
            [rack.places_by(rack.component.shape[0]) for rack in line.racks],
            self._recorder.take(close_up=False) if self._recorder else None,
        )


def _aims(process: Process, first: Sequence[Aimed]) -> dict[str, Aim]:
    """For each steered feature, where one machine was aimed for its first parts."""
    times = [own.time / SECOND for own in first]
    return {
        feature.name: Aim(
            times=times, offsets=from_um([own.offsets[f] for own in first], process.unit).tolist()
        )
        for f, feature in enumerate(process.features)
        if feature.steering and first
    }
