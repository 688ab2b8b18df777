"""What the replay shows: the machines and their racks, matching, stations and stack-ups."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analysis.plain_text import label
from analysis.report.formatting import Formats, percent
from analysis.report.replay.tracks import Track, Tracks
from simulator.outcomes.records import STATES, Crew, Frame, Outline, Replay

_NUMBERED = 12  # the most bins of a rack that have room for their counts
_NAMED = 4  # the most parts of an assembly whose bins are spelt out and marked


@dataclass(frozen=True)
class CrewView:
    lamps: list[Track]  # the states of the first few
    words: Track


@dataclass(frozen=True)
class Bin:
    name: str
    size: Track
    state: Track  # "full", "picked" or ""
    count: Track | None


@dataclass(frozen=True)
class RackView:
    name: str
    machines: CrewView
    counts: dict[str, Track]
    bins: list[Bin]
    remark: str
    gathered: Track  # towards a batch or a pool, in words
    meter: Track | None  # the same as a size


@dataclass(frozen=True)
class FitView:
    name: str
    bars: list[tuple[Track, bool]]  # each with whether it is outside the limits
    ticks: list[tuple[float, str, bool]]  # per cent of the way along, text, and whether a limit
    unit: str
    good: Track | None


class Stage:
    def __init__(self, outline: Outline, replay: Replay, frames: Sequence[Frame], tracks: Tracks):
        self._outline, self._replay, self._frames, self._tracks = outline, replay, frames, tracks
        self._components = list(outline.components.items())
        self._owners = [
            c for c, (_, own) in enumerate(self._components) for _ in range(own.per_assembly)
        ]
        # Which frames mark the bins of an assembly that has just been built.
        built = [b.close_up and b.assembled > a.assembled for a, b in pairwise(frames)]
        self._fresh = [False, *built] if len(self._owners) <= _NAMED else []
        counted = [sum(frame.bars[0]) for frame in frames]

        self.racks = [self._rack(c) for c in range(len(self._components))]
        self.matching = {
            "batch": f"Batches of {replay.size:,}",
            "pool": f"Pool of {replay.size:,}",
            "to-suit": "Made to suit",
        }[replay.matching]
        self.batches = (
            tracks.counts(f.matches for f in frames) if replay.matching == "batch" else None
        )
        left = [*map(self._leftovers, frames)] if replay.matching == "batch" else []
        self.leftovers = tracks.counts(left) if any(left) else None
        self.doing = tracks.add(map(self._doing, frames, [frames[0], *frames]))
        self.queue = tracks.counts(frame.queue for frame in frames)
        self.stations = self._crew([frame.stations for frame in frames])
        self.assembled = tracks.counts(frame.assembled for frame in frames)
        self.latest = tracks.add(map(self._latest, frames))
        self.deadlocks = (
            tracks.counts(f.deadlocks for f in frames) if frames[-1].deadlocks else None
        )
        self.fits = [self._fit(f, counted) for f in range(len(outline.fits))]
        self.counted = tracks.counts(counted)
        self.good = self._good(-1, counted) if any(fit.limits for fit in outline.fits) else None

    def _rack(self, c: int) -> RackView:
        (name, component), rack, tracks = self._components[c], self._replay.racks[c], self._tracks
        own = [frame.racks[c] for frame in self._frames]
        counts = {
            "made": [frame.made for frame in own],
            "in stock": [sum(frame.columns) for frame in own],
            "scrapped": [frame.scrapped for frame in own],
            "surplus": [frame.surplus for frame in own],
        }
        remarks = [] if self._outline.binned else ["shown by size"]
        if rack.capacity:
            remarks = [f"a bin holds {rack.capacity:,}"]
        if rack.marks_per_column > 1:
            remarks.append(f"by bin of {label(component.features[0].removeprefix(f'{name}.'))}")
        wanted = self._wanted(c)
        return RackView(
            label(name, 40),
            self._crew([frame.machines for frame in own]),
            {what: tracks.counts(n) for what, n in counts.items() if any(n)},
            self._bins(c, np.array([frame.columns for frame in own])),
            "; ".join(remarks),
            tracks.add(
                f"{f.new:,} of {wanted:,}" if wanted and f.new <= wanted else f"{f.new:,} waiting"
                for f in own
            ),
            tracks.sizes(frame.new / wanted for frame in own) if wanted else None,
        )

    def _leftovers(self, frame: Frame) -> int:
        """The parts that earlier batches could not mate, and that are kept for the next."""
        offered = sum(sum(rack.columns) - rack.new for rack in frame.racks)
        return offered - frame.queue * len(self._owners)

    def _wanted(self, c: int) -> int | None:
        """The new parts of a component that make up a batch or a pool."""
        replay = self._replay
        if replay.matching == "batch":
            return replay.size * self._components[c][1].per_assembly
        return replay.size if replay.matching == "pool" and c != replay.lead else None

    def _bins(self, c: int, counts: np.ndarray) -> list[Bin]:
        """`counts` is frames × columns."""
        rack, tracks, columns = self._replay.racks[c], self._tracks, counts.shape[1]
        capacity = rack.capacity if rack.capacity and rack.marks_per_column == 1 else np.inf
        full = max(counts.max(), 1) if capacity > 3 * counts.max() else capacity
        states = np.full(counts.shape, "", object)
        for index in np.flatnonzero(self._fresh).tolist():
            marks = np.array(self._frames[index].latest)[np.equal(self._owners, c)]
            states[index, marks // rack.marks_per_column] = "picked"
        states[counts >= capacity] = "full"
        every = -(-columns // _NUMBERED)
        return [
            Bin(
                (self._mark(c, b) if rack.marks_per_column == 1 else str(b + 1)) * (b % every == 0),
                tracks.sizes(counts[:, b] / full),
                tracks.add(states[:, b]),
                tracks.counts(counts[:, b].tolist()) if columns <= _NUMBERED else None,
            )
            for b in range(columns)
        ]

    def _mark(self, c: int, mark: int) -> str:
        shape = [len(self._outline.edges[own]) - 1 for own in self._components[c][1].features]
        return "-".join(str(index + 1) for index in np.unravel_index(mark, shape))

    def _doing(self, frame: Frame, before: Frame) -> str:
        """Only a close-up tells of what has happened since the frame before."""
        if frame.close_up and frame.deadlocks > before.deadlocks:
            return f"Deadlock {frame.deadlocks:,}"
        matched = frame.close_up and frame.matches > before.matches
        if self._replay.matching == "to-suit":
            return "A set is complete" if matched or frame.queue else "Making the mates"
        if self._replay.matching == "pool":
            racks = enumerate(frame.racks)
            short = any(rack.new < (self._wanted(c) or 0) for c, rack in racks)
            waiting = "The pool is filling" if short else "The pool is ready"
            return "Mates are found" if matched or frame.queue else waiting
        if matched or frame.queue:
            return f"Batch {frame.matches:,} is matched"
        filling = any(rack.new for rack in frame.racks)
        return f"Batch {frame.matches + 1:,} is filling" if filling else "Waiting"

    def _latest(self, frame: Frame) -> str:
        if not frame.latest or not self._outline.binned or len(self._owners) > _NAMED:
            return ""
        parts = zip(self._owners, frame.latest, strict=True)
        bins = (f"{label(self._components[c][0], 20)} {self._mark(c, mark)}" for c, mark in parts)
        return f"Last built: {' + '.join(bins)}"

    def _crew(self, crews: Sequence[Crew]) -> CrewView:
        lamps = zip(*(crew.states for crew in crews), strict=True)
        return CrewView([*map(self._tracks.add, lamps)], self._tracks.add(map(_in_words, crews)))

    def _fit(self, f: int, counted: list[int]) -> FitView:
        fit, axis = self._outline.fits[f], self._replay.axes[f]
        bars = np.array([frame.bars[f] for frame in self._frames])
        # The tallest bar grows with the root of its count, so that the first few can be seen.
        heights = bars / np.sqrt(np.maximum(bars.max(axis=1, keepdims=True) * float(bars.max()), 1))
        span = axis.width * bars.shape[1]
        centres = axis.start + (np.arange(bars.shape[1]) + 0.5) * axis.width
        lower, upper = fit.limits or (None, None)
        formats = Formats.of(self._outline, axis.start + span, f)
        limits = [x for x in (lower, upper) if x is not None and 0 <= x - axis.start <= span]
        unit = 10 ** np.floor(np.log10(span / 5))
        plain = [round((axis.start + share * span) / unit) * unit for share in (0.15, 0.5, 0.85)]
        plain = [x for x in plain if all(abs(x - limit) > span / 4 for limit in limits)]
        return FitView(
            label(fit.name) * (len(self._outline.fits) > 1),
            [
                (
                    self._tracks.sizes(own),
                    (lower is not None and x < lower) or (upper is not None and x > upper),
                )
                for own, x in zip(heights.T, centres, strict=True)
            ],
            [
                (round(100 * (x - axis.start) / span, 1), formats.place(x), x in limits)
                for x in [*limits, *plain * (len(limits) < 2)]
                if counted[-1] or x in limits
            ],
            formats.position.symbol,
            self._good(f, counted) if fit.limits and len(self._outline.fits) > 1 else None,
        )

    def _good(self, place: int, counted: list[int]) -> Track:
        pairs = zip(self._frames, counted, strict=True)
        return self._tracks.add(percent(frame.good[place] / n) if n else "–" for frame, n in pairs)


def _in_words(crew: Crew) -> str:
    counts = [(n, state) for n, state in zip(crew.counts, STATES, strict=True) if n]
    return counts[0][1] if sum(crew.counts) == 1 else ", ".join(f"{n:,} {s}" for n, s in counts)
