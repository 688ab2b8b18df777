"""Recording the replay: a bounded number of frames, however long the run.

Frames spread evenly over a long run would catch each batch at a random point, and show no work
being done. So two stretches are recorded in close-up, frame upon frame: the one after the warm-up,
and the one from the first deadlock. A few frames carry the viewer through the rest.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import simpy
from simpy.events import ProcessGenerator

from simulator.arrays import Floats
from simulator.line.clock import GLANCE, SECOND, Clock
from simulator.line.growth import Growth, Standing
from simulator.line.model import LineModel
from simulator.line.pools import PoolDispatcher
from simulator.line.register import Assembly
from simulator.line.suiting import SuitingDispatcher
from simulator.outcomes.records import STATES, Frame, RackOutline, Replay

if TYPE_CHECKING:
    from simulator.line.simulate import Line

_OPENING, _FROM_DEADLOCK, _BETWEEN = 180, 40, 80  # frames, at most
_TO_FILL, _TO_BUILD = 60, 40  # frames for one batch, or one pool's worth
_SINGLY = 12  # machines of a component, or stations, whose own state is kept
_COLUMNS = 64  # the most marks that have a column each


def pace(model: LineModel) -> float:
    """The ticks in which the slowest stage does one assembly's worth; at least 1."""
    pairs = zip(model.supplies, model.product.components, strict=True)
    making = max(own.cycle_time.mean * part.per_assembly / own.machines for own, part in pairs)
    return max((making or model.assembly_time.mean / model.stations) * SECOND, 1)


class Take(NamedTuple):
    """A frame in the making."""

    number: int  # orders those of one instant too
    fields: dict[str, Any]
    standing: Standing


@dataclass
class _CloseUp:
    room: int = 0  # for more frames
    takes: list[Take] = field(default_factory=list)


class Recorder:
    """The ledger's `Witness`."""

    def __init__(self, line: "Line"):
        self._line, self._env, model = line, line.env, line.model
        self._clocks = [[machine.clock for machine in crew] for crew in line.crews]
        self._columns = [
            own.marks if own.marks <= _COLUMNS else own.shape[0] for own in model.product.components
        ]
        self._growth, self._numbers = Growth(model.product), count()
        self._left: Counter[tuple[str, bool]] = Counter()
        self._matches = self._assembled = self._deadlocks = 0
        self._uncounted = math.inf  # the assemblies of the warm-up; all, until that is over
        self._latest: Assembly = ()
        self._latest_marks: list[int] = []
        self._first_deadlock: Take | None = None

        self._matching, self._size = _matching(line)
        size = min(self._size, model.run.quantity or self._size)
        filling = min(size * pace(model), (model.run.duration or math.inf) * SECOND - model.warmup)
        self._step = math.ceil(max(filling / _TO_FILL, pace(model) / math.e))
        self._stride = math.ceil(size / _TO_BUILD)
        self._close_ups = [_CloseUp()]
        opening = self._env.timeout(model.warmup and model.warmup + GLANCE)
        opening.callbacks.append(self._end_warmup)
        line.ledger.witness = self

    def left(self, component: str, scrap: bool) -> None:
        self._left[component, scrap] += 1

    def matched(self) -> None:
        self._matches += 1

    def assembled(self, assembly: Assembly) -> None:
        self._latest = assembly
        self._latest_marks = [*map(self._line.register.mark.__getitem__, assembly)]
        self._assembled += 1
        # Building may be far quicker than making, or take no time, and would fall between frames.
        if self._close_ups[-1].room and self._assembled % self._stride == 0:
            self._shoot(self._close_ups[-1])

    def jammed(self) -> None:
        self._deadlocks += 1
        if self._first_deadlock is None:
            self._close_in(_FROM_DEADLOCK)
            self._first_deadlock = self._close_ups[-1].takes[0]

    def posted(self, stackups: Floats) -> None:
        self._growth.add(stackups)

    def take(self, close_up: bool) -> Take:
        """The line as it is now."""
        line, latest = self._line, self._latest
        # A station still has the assembly in hand that it is just reporting as built.
        building = sum(bool(own.in_hand) and own.in_hand is not latest for own in line.stations)
        fields = {
            "time": math.floor(self._env.now) / SECOND,
            "close_up": close_up,
            "racks": [self._rack(c, self._assembled + building) for c in range(len(line.racks))],
            "stations": _crew([station.clock for station in line.stations]),
            "matches": self._matches,
            "queue": len(line.dispatcher.queue),
            "assembled": self._assembled,
            "deadlocks": self._deadlocks,
            "latest": self._latest_marks,
        }
        counted = int(max(self._assembled - self._uncounted, 0))
        return Take(next(self._numbers), fields, self._growth.after(counted))

    def replay(self, spread: list[Take]) -> Replay:
        """Once the line has run. `spread` are takes from all through the run."""
        model, close_ups = self._line.model, [own.takes for own in self._close_ups if own.takes]
        last = self.take(close_up=bool(self._close_ups[-1].room))
        spans = [(own[0].number, own[-1].number) for own in close_ups]
        if self._close_ups[-1].room:
            spans[-1] = spans[-1][0], last.number
        rest = [own for own in spread if not any(a < own.number < b for a, b in spans)]
        rest = rest[not model.warmup :]  # else the close-up opens with that same moment
        rest = rest[:: math.ceil(len(rest) / _BETWEEN) or 1]
        takes = sorted([*rest, *(take for own in close_ups for take in own), last])
        axes, jam = self._growth.close(), self._first_deadlock
        return Replay(
            matching=self._matching,
            size=self._size,
            lead=model.settings.lead,
            warmup=model.warmup / SECOND,
            racks=[
                RackOutline(capacity=supply.bin_capacity, marks_per_column=own.marks // columns)
                for supply, own, columns in zip(
                    model.supplies, model.product.components, self._columns, strict=True
                )
            ],
            axes=axes,
            frames=[
                Frame(**fields, bars=standing.bars.tolist(), good=standing.good.tolist())
                for _, fields, standing in takes
            ],
            first_deadlock=jam and [own.number for own in takes].index(jam.number),
        )

    def _end_warmup(self, _: simpy.Event) -> None:
        self._uncounted = self._assembled
        self._close_in(_OPENING)

    def _close_in(self, frames: int) -> None:
        """Begin a close-up, which takes the place of any that is running, with a frame of now."""
        before = self._close_ups[-1]
        close_up = _CloseUp(max(frames, before.room), [self.take(close_up=True)])
        before.room = 0
        self._close_ups.append(close_up)
        self._env.process(self._follow(close_up))

    def _follow(self, close_up: _CloseUp) -> ProcessGenerator:
        yield self._env.timeout(math.floor(self._env.now) + self._step + GLANCE - self._env.now)
        while close_up.room:
            self._shoot(close_up)
            yield self._env.timeout(self._step)

    def _shoot(self, close_up: _CloseUp) -> None:
        close_up.takes.append(self.take(close_up=True))
        close_up.room -= 1

    def _rack(self, c: int, picked: int) -> dict[str, Any]:
        rack = self._line.racks[c]
        columns = rack.places_by(self._columns[c])
        scrapped, surplus = self._left[rack.name, True], self._left[rack.name, False]
        in_line = sum(columns) + len(rack.held)
        return {
            "machines": _crew(self._clocks[c]),
            "columns": columns,
            "new": len(rack.new),
            "made": scrapped + surplus + in_line + picked * rack.component.per_assembly,
            "scrapped": scrapped,
            "surplus": surplus,
        }


def _matching(line: "Line") -> tuple[Literal["batch", "pool", "to-suit"], int]:
    """How the line matches, and how many assemblies' worth it gathers first."""
    if isinstance(line.dispatcher, PoolDispatcher):
        return "pool", line.model.matching.pool
    if isinstance(line.dispatcher, SuitingDispatcher):
        return "to-suit", 1
    return "batch", line.model.matching.batch_size


def _crew(clocks: Sequence[Clock]) -> dict[str, list[int]]:
    states = [clock.state for clock in clocks]
    return {"states": states[:_SINGLY], "counts": [*map(states.count, range(len(STATES)))]}
