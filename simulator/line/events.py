"""The optional log of what happens to every part."""

import simpy

from simulator.binning import SCRAP
from simulator.line.part import BIN, READING, SERIAL, SIZE, Part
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
        return {
            "time": [float(time) for time in times],
            "component": list(components),
            "part": [part[SERIAL] + 1 for part in parts],
            "event": list(events),
            "where": list(places),
            "bin": [None if part[BIN] == SCRAP else part[BIN] + 1 for part in parts],
            "size": from_um([part[SIZE] for part in parts], unit).tolist(),
            "reading": from_um([part[READING] for part in parts], unit).tolist(),
        }
