"""A track is one thing on the page that changes from frame to frame: a text, a size or a state.

Everything that a track shows is worked out in Python. The page is written with the values of one
frame, which is the still, and the script only puts those of another in their places.
"""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass

Value = str | int


@dataclass(frozen=True)
class Track:
    index: int | None  # None if it never changes
    still: Value


class Tracks:
    def __init__(self, still: int):
        self._still, self._values = still, list[list[Value]]()

    def add(self, values: Iterable[Value]) -> Track:
        own = list(values)
        if len(set(own)) == 1:
            return Track(None, own[0])
        self._values.append(own)
        return Track(len(self._values) - 1, own[self._still])

    def counts(self, counts: Iterable[int]) -> Track:
        return self.add(f"{count:,}" for count in counts)

    def sizes(self, shares: Iterable[float]) -> Track:
        """In per cent of the room that there is. Whatever is not nothing can be seen."""
        return self.add(min(math.ceil(100 * share), 100) for share in shares)

    def to_json(self) -> str:
        """Safe within a script element."""
        return json.dumps(self._values, separators=(",", ":")).replace("<", "\\u003c")
