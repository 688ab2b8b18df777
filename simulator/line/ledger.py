"""The books of one replication. Each part is entered once, when it leaves the line.

Entries wait in short lists and are posted to running totals a chunk at a time, so memory does not
grow with the run. Only what happens after the warm-up counts.
"""

import math

import numpy as np
import simpy

from simulator.arrays import Floats, Ints
from simulator.line.events import EventLog
from simulator.line.grading import Grading
from simulator.line.model import LineModel
from simulator.line.part import Assembly, Part, as_records, fields, split
from simulator.outcomes.tally import Stackups
from simulator.process.process import Process
from simulator.process.streams import Streams
from simulator.product.binning import SCRAP, assign

CHUNK = 2048


class Account:
    """What became of one component's parts."""

    def __init__(
        self,
        env: simpy.Environment,
        process: Process,
        edges: Floats,
        start: float,
        log: EventLog | None,
    ):
        self._env, self._process, self._edges = env, process, edges
        self._start, self._log = start, log
        self.produced = self.scrapped = self.surplus = self.in_process = 0
        self.misbinned = self.good_scrapped = self.bad_passed = 0
        self.opening_leftovers = 0  # those that the warm-up left behind
        self.departed = 0  # good parts that left, as assemblies or as surplus
        self.flow_seconds = 0.0  # their times in the line, summed
        self.part_seconds = 0.0  # the integral of the number of good parts in the line
        self._lost: list[Part] = []
        self._loss_times: list[float] = []

    def scrap(self, part: Part) -> None:
        if self._log:
            self._log.add(self._process.name, part, "scrapped")
        own = fields(part)
        if own.made > self._start:
            lower, upper = self._process.tolerance
            self.produced += 1
            self.scrapped += 1
            self.good_scrapped += lower <= own.size <= upper

    def lose(self, part: Part, why: str) -> None:
        """A part becomes surplus while the line runs."""
        if self._log:
            self._log.add(self._process.name, part, why)
        self._lost.append(part)
        self._loss_times.append(self._env.now)
        if len(self._lost) >= CHUNK:
            self._post_losses()

    def close(self, surplus: list[Part], in_process: list[Part], end: float) -> None:
        """Enter the parts that are still in the line at the end."""
        for parts, event in ((surplus, "left over"), (in_process, "in process")):
            for part in parts if self._log else ():
                assert self._log is not None
                self._log.add(self._process.name, part, event)
        self._post_losses()
        left = self.depart(as_records(surplus), np.full(len(surplus), end))
        self.surplus += max(left - self.opening_leftovers, 0)
        self.in_process = len(in_process)
        self._enter(as_records(in_process), np.full(len(in_process), end))

    def depart(self, parts: np.ndarray, times: Floats) -> int:
        """Enter good parts that leave at these times. Returns how many of them count."""
        self._enter(parts, times)
        counted = times > self._start
        departed = int(counted.sum())
        self.departed += departed
        self.flow_seconds += float((times - parts["made"])[counted].sum())
        return departed

    def _post_losses(self) -> None:
        self.surplus += self.depart(as_records(self._lost), np.array(self._loss_times))
        self._lost, self._loss_times = [], []

    def _enter(self, parts: np.ndarray, until: Floats) -> None:
        self.part_seconds += float(
            np.maximum(until - np.maximum(parts["made"], self._start), 0).sum()
        )
        counted = parts["made"] > self._start
        self.produced += int(counted.sum())
        misread = counted & (parts["size"] != parts["reading"])
        if misread.any():
            true_bins, bins = assign(parts["size"][misread], self._edges), parts["bin"][misread]
            self.bad_passed += int((true_bins == SCRAP).sum())
            self.misbinned += int(((true_bins != SCRAP) & (true_bins != bins)).sum())


class Ledger:
    def __init__(
        self, env: simpy.Environment, model: LineModel, streams: Streams, log: EventLog | None
    ):
        self._env, self._model, product = env, model, model.product
        # What happens after this time counts. With no warm-up, that includes time 0.
        self.start = model.run.warmup or -math.inf
        self.accounts = [
            Account(env, supply.process, edges, self.start, log)
            for supply, edges in zip(model.supplies, model.edges, strict=True)
        ]
        self.finished: list[Assembly] = []
        self.finish_times: list[float] = []
        self.stackups = Stackups(product.chain, product.worst_case_range)
        self.grading = (
            Grading(product.chain, model.edges, streams) if product.chain.grades else None
        )
        self.lowest, self.highest = math.inf, -math.inf  # of the groups' limits
        self.warmup_assemblies = self.batches = self.deadlocks = 0

    def expect_batch(self, number: int, assemblies: int) -> None:
        self.batches += self._env.now > self.start
        if self.grading:
            self.grading.expect_batch(number, assemblies)

    def post(self) -> None:
        """Move the finished assemblies into the running totals."""
        if not self.finished:
            return
        batches, parts = split(self.finished, len(self.accounts))
        times = np.array(self.finish_times, float)
        self.finished.clear()
        self.finish_times.clear()
        for account, own in zip(self.accounts, parts, strict=True):
            account.depart(own, times)
        early = int(np.searchsorted(times, self.start, side="right"))
        self.warmup_assemblies += early
        if early < len(times):
            self._measure([own[early:] for own in parts], batches[early:])

    def _measure(self, parts: list[np.ndarray], batches: Ints) -> None:
        chain = self._model.product.chain
        bins = np.array([own["bin"] for own in parts]).T
        lower, upper = chain.group_limits(self._model.edges, bins)
        self.lowest = min(self.lowest, float(lower.min()))
        self.highest = max(self.highest, float(upper.max()))
        stackups = chain.machined([own["size"] for own in parts])
        if self.grading:
            readings = [own["reading"] for own in parts]
            stackups = self.grading.complete(stackups, bins, readings, batches)
        self.stackups.add(stackups)
