"""The largest measurement file that binmate takes: its memory, and how soon `plan` refuses it."""

import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from benchmarks.harness import Figure, in_new_process
from simulator.ceilings import MAX_BATCH
from simulator.errors import InputError
from simulator.measurements import read_measurements

ROWS = 11_000_000  # of 18 bytes


def write(path: Path) -> None:
    """Synthetic readings to 0.1 µm."""
    rng = np.random.default_rng(0)
    with path.open("w", newline="\n") as file:
        file.write("serial,size\n")
        for first in range(0, ROWS, 100_000):
            sizes = rng.normal(20.009, 0.003, 100_000).tolist()
            file.writelines(f"S{n:08},{size:.4f}\n" for n, size in enumerate(sizes, first))


def read(path: Path, as_stock: bool) -> float:
    """The processor's seconds until the file is read or, as a stock, refused."""
    started = time.process_time()
    if as_stock:
        with suppress(InputError):
            read_measurements(path, with_ids=True, most=MAX_BATCH, asker="stock")
    else:
        assert len(read_measurements(path, to_unit="mm").values) == ROWS
    return time.process_time() - started


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, "parts.csv"))
        what = f"a CSV of {path.stat().st_size / 1e6:.0f} MB"
        whole, peak = in_new_process(read, path, False)
        yield Figure(f"{what}, peak memory", peak, "MB", at_most=1000, detail=f"{whole:.1f} s")
        early, peak = in_new_process(read, path, True)
        detail = f"{early:.1f} s, {peak:.0f} MB"
        what = f"{what} refused as a stock, against reading it"
        yield Figure(what, early / whole, "×", at_most=0.25, detail=detail)
