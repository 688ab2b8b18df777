"""A part in the line is a packed record.

Millions are made. As bytes they are quick to make from arrays and to turn back into arrays, and
the garbage collector passes them over.
"""

import struct
from collections import deque
from collections.abc import Iterable
from itertools import repeat
from typing import NamedTuple

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.product.binning import SCRAP

Part = bytes
Assembly = bytes  # the number of its batch, and then one part of each machined component

BIN = 0  # `part[BIN]` is its bin: the record's first byte
SCRAPPED = SCRAP % 256  # what that byte reads for a part that has no bin

_GAUGED = [("bin", "<i8"), ("size", "<f8"), ("reading", "<f8"), ("serial", "<i8")]
_RECORD = np.dtype([*_GAUGED, ("made", "<f8")])
_PART, _BATCH = struct.Struct("<qddqd"), struct.Struct("<q")
stamp = struct.Struct("<32sd").pack  # makes a part of its first fields and the time


class Fields(NamedTuple):
    bin: int
    size: float
    reading: float
    serial: int
    made: float


def unstamped(bins: Ints, sizes: Floats, readings: Floats, serials: Ints) -> list[bytes]:
    """The first fields of parts that are yet to be made."""
    block = np.empty(len(bins), _GAUGED)
    block["bin"], block["size"], block["reading"] = bins, sizes, readings
    block["serial"] = serials
    return list(block.view(f"V{block.itemsize}").tolist())


def fields(part: Part) -> Fields:
    return Fields._make(_PART.unpack(part))


def as_records(parts: Iterable[Part]) -> np.ndarray:
    """An array to be indexed by the names in `Fields`."""
    return np.frombuffer(b"".join(parts), _RECORD)


def join(batch: int, parts: list[list[Part]]) -> list[Assembly]:
    """Assemblies, from as many parts of each component."""
    return list(map(b"".join, zip(repeat(_BATCH.pack(batch)), *parts)))


def parts_of(assembly: Assembly) -> list[Part]:
    size = _PART.size
    return [assembly[at : at + size] for at in range(_BATCH.size, len(assembly), size)]


def split(assemblies: list[Assembly], components: int) -> tuple[Ints, list[np.ndarray]]:
    """Their batches, and for each component the records of their parts."""
    table = np.frombuffer(
        b"".join(assemblies), [("batch", "<i8"), ("parts", _RECORD, (components,))]
    )
    return table["batch"], list(table["parts"].T)


def take(queue: deque[Part], n: int) -> Iterable[Part]:
    """Remove the n oldest."""
    return map(deque.popleft, repeat(queue, n))
