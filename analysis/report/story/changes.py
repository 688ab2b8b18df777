"""How a search's winner differs from its start."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from analysis.report.formatting import edge_format, listing, quoted, setting_value
from analysis.report.story.parts import Table
from analysis.statistics.challenge import Challenge
from analysis.statistics.design_sample import Design
from simulator.units import SYMBOLS

_SPELT_OUT = 4  # features whose edges the sentences give


def design_titles(challenge: Challenge) -> list[str]:
    """What tables and figures call the start and the winner."""
    return ["Before", "After"] if challenge.improved else ["The start", "The search's winner"]


@dataclass(frozen=True)
class Changes:
    keys: dict[str, Any]  # the free keys that have a new value
    before: Mapping[str, Any]  # their old ones
    edges: dict[str, tuple[list[float], list[float]]]  # by feature, the old and the searched ones
    unit: str

    @classmethod
    def of(cls, designs: Sequence[Design], start: Mapping[str, Any]) -> "Changes":
        """`start` has the starting value of each free key."""
        settings, (old, new) = designs[-1].settings, (designs[d].outline for d in (0, -1))
        keys = {key: own for key, own in settings.items() if key in start and own != start[key]}
        edges = {
            name: (old.edges.get(name, own), own)
            for name, own in new.edges.items()
            if settings.keys() - start.keys() and own != old.edges.get(name)
        }
        return cls(keys, start, edges, new.unit)

    def edge_advice(self) -> Iterator[str]:
        if len(self.edges) > _SPELT_OUT:
            yield f"Move the edges of {quoted(self.edges, 4)} to those in the table of edges."
            return
        for name, (_, edges) in self.edges.items():
            inner = listing(map(edge_format(edges), edges[1:-1]), len(edges))
            where = f"at {inner} {SYMBOLS[self.unit]}"
            yield f'Divide "{name}" {where}.' if inner else f'"{name}" needs no sorting.'

    def tables(self, old: str, new: str) -> Iterator[Table]:
        """`old` and `new` are what to call the two designs."""
        if self.keys:
            rows = [
                [key, setting_value(self.before[key]), setting_value(value)]
                for key, value in self.keys.items()
            ]
            yield Table("Settings", ["Key", old, new], rows, text_columns=3)
        if self.edges:
            rows = [
                [name, whose, str(len(own) - 1), " | ".join(map(edge_format(own), own))]
                for name, both in self.edges.items()
                for whose, own in zip((old, new), both, strict=True)
            ]
            headers = ["Size", "", "Bins", f"Edges ({SYMBOLS[self.unit]})"]
            new_rows = frozenset(range(1, len(rows), 2))
            untold = len(self.edges) > _SPELT_OUT
            yield Table("Edges", headers, rows, "", 4, in_terminal=untold, marked=new_rows)
