"""Random streams, keyed by what they are for and never by position or by worker."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, repeat

import numpy as np


def block_sizes() -> Iterator[int]:
    """How many numbers to draw each time: few for a short run, and then more for a long one.

    The sizes are fixed, so that a longer run begins with the parts of a shorter one.
    """
    return chain((1024, 1024, 2048), repeat(4096))


@dataclass(frozen=True)
class Streams:
    """The streams of one replication."""

    seed: int
    replication: int

    def get(self, component: str, purpose: str) -> np.random.Generator:
        key = json.dumps([self.seed, self.replication, component, purpose]).encode()
        return np.random.Generator(np.random.PCG64(int.from_bytes(hashlib.sha256(key).digest())))
