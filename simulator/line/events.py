"""The optional log of what happens to every part."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import count

import simpy

from simulator.line.part import Part, as_records
from simulator.product.binning import SCRAP
from simulator.units import from_um


class EventLog:
    def __init__(self, env: simpy.Environment):
        self._env = env
        self._entries: list[tuple[float, str, Part, str, str]] = []

    def add(self, component: str, part: Part, event: str, where: str = "") -> None:
        self._entries.append((self._env.now, component, part, event, where))

    def table(self, unit: str) -> dict[str, list[object]]:
        """The log by column, with lengths in `unit`, and parts and bins numbered from 1."""
        times, components, parts, events, places = (
            zip(*self._entries, strict=True) if self._entries else [()] * 5
        )
        records = as_records(parts)
        counters: defaultdict[str, Iterator[int]] = defaultdict(partial(count, 1))
        numbers = {
            (component, part): next(counters[component])
            for _, component, part, event, _ in self._entries
            if event == "made"
        }
        return {
            "time": [float(time) for time in times],
            "component": list(components),
            "part": [numbers[key] for key in zip(components, parts, strict=True)],
            "event": list(events),
            "where": list(places),
            "bin": [None if bin_ == SCRAP else bin_ + 1 for bin_ in records["bin"].tolist()],
            "size": from_um(records["size"], unit).tolist(),
            "reading": from_um(records["reading"], unit).tolist(),
        }
