"""The optional log of what happens to every part."""

from collections import Counter
from typing import NamedTuple

import simpy

from simulator.line.clock import SECOND
from simulator.line.register import Assembly, Part, Register
from simulator.product.binning import SCRAP
from simulator.product.product import Product
from simulator.units import from_um


class _Made(NamedTuple):
    """A part's row of the register, which will go to another part."""

    number: int  # from 1, among its component's
    mark: int
    sizes: list[float]
    readings: list[float]


class _Entry(NamedTuple):
    time: float
    component: str
    part: _Made
    event: str
    where: str
    position: int | None = None  # from 1, among its component's


class EventLog:
    def __init__(self, env: simpy.Environment, product: Product, register: Register):
        self._env, self._product, self._register = env, product, register
        self._places = [
            (own.name, number)
            for own in product.components
            for number in range(1, own.per_assembly + 1)
        ]
        self._entries: list[_Entry] = []
        self._made: dict[Part, _Made] = {}
        self._numbers: Counter[str] = Counter()

    def add(self, component: str, part: Part, event: str, where: str = "") -> None:
        if event == "made":
            self._numbers[component] += 1
            own = self._register
            lengths = own.sizes[part].tolist(), own.readings[part].tolist()
            self._made[part] = _Made(self._numbers[component], own.mark[part], *lengths)
        self._entries.append(_Entry(self._env.now, component, self._made[part], event, where))

    def add_assembly(self, assembly: Assembly, event: str, where: str) -> None:
        for (component, position), part in zip(self._places, assembly, strict=True):
            made = self._made[part]
            self._entries.append(_Entry(self._env.now, component, made, event, where, position))

    def table(self) -> dict[str, list[object]]:
        """The log by column, in seconds and the scenario's unit, with parts and bins from 1."""
        entries = self._entries
        table: dict[str, list[object]] = {
            "time": [entry.time / SECOND for entry in entries],
            "component": [entry.component for entry in entries],
            "part": [entry.part.number for entry in entries],
            "event": [entry.event for entry in entries],
            "where": [entry.where for entry in entries],
        }
        if len(self._places) > len(self._product.components):
            table["position"] = [entry.position for entry in entries]
        return table | self._size_columns()

    def _size_columns(self) -> dict[str, list[object]]:
        """`bin`, `size` and `reading`; and for a feature, the same after its name."""
        columns: dict[str, list[object]] = {}
        for component in self._product.components:
            rows = [r for r, entry in enumerate(self._entries) if entry.component == component.name]
            parts, unit = [self._entries[row].part for row in rows], self._product.unit
            for f, feature in enumerate(component.edges):
                bins = (component.bins[:, f] + 1).tolist()
                own = {
                    "bin": [None if part.mark == SCRAP else bins[part.mark] for part in parts],
                    "size": from_um([part.sizes[f] for part in parts], unit).tolist(),
                    "reading": from_um([part.readings[f] for part in parts], unit).tolist(),
                }
                for key, cells in own.items():
                    name = f"{feature}_{key}" if feature else key
                    column = columns.setdefault(name, [None] * len(self._entries))
                    for row, cell in zip(rows, cells, strict=True):
                        column[row] = cell
        return columns
