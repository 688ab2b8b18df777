"""Timing, peak memory, and a figure beside its target."""

import multiprocessing
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Figure:
    what: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    def __str__(self) -> str:
        verdict = ""
        if self.at_least is not None:
            verdict = f"≥ {self.at_least:g}: {'met' if self.value >= self.at_least else 'MISSED'}"
        if self.at_most is not None:
            verdict = f"≤ {self.at_most:g}: {'met' if self.value <= self.at_most else 'MISSED'}"
        value = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        return f"{self.what:<58}{value:>7} {self.unit:<3}{verdict:<15}{self.detail}".rstrip()


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def median_seconds(*works: Callable[[], object], rounds: int = 5) -> list[float]:
    """The works take turns, so that a busy spell of the machine slows them all alike."""
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [statistics.median(own) for own in zip(*times, strict=True)]


def median_ratio(
    work: Callable[[], object], yardstick: Callable[[], object], rounds: int
) -> tuple[float, str]:
    """The median of the rounds' own ratios, which a change in the machine's pace hardly moves.

    Also the two median times, in words.
    """
    times = [(seconds(work), seconds(yardstick)) for _ in range(rounds)]
    own, other = (statistics.median(column) for column in zip(*times, strict=True))
    return statistics.median(a / b for a, b in times), f"{own:.2f} s against {other:.2f} s"


def in_new_process(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """What the work returns, and the peak memory in MB of a process that did nothing else."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, work, arguments).result()


def _with_peak(work: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, float]:
    found = work(*arguments)
    if sys.platform == "linux":  # where getrusage would count the parent's memory too
        kilobytes = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
        return found, int(kilobytes) * 1024 / 1e6
    return found, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def command(folder: str, *arguments: str) -> Callable[[], object]:
    """A `binmate` command, in a process of its own."""
    line = [sys.executable, "-m", "binmate", *arguments]
    return lambda: subprocess.run(line, cwd=folder, check=True, stdout=subprocess.DEVNULL)
