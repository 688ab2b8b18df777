"""Two plain SimPy models of a line of holes and shafts, to set binmate's own beside."""

import numpy as np
import simpy

CYCLE, ASSEMBLY, BATCH, BINS = 10, 8, 1000, 6
TOLERANCE, SD = 9, 3


def bare(parts: int) -> None:
    """One timeout per part and one per assembly, and nothing else."""
    env = simpy.Environment()

    def tick(period):
        for _ in range(parts):
            yield env.timeout(period)

    for period in (CYCLE, CYCLE, ASSEMBLY):
        env.process(tick(period))
    env.run()


def textbook(parts: int) -> float:
    """A Store per bin and a draw per part. Returns the range of the stack-up."""
    env, rng = simpy.Environment(), np.random.default_rng(1)
    racks = [[simpy.Store(env) for _ in range(BINS)] for _ in range(2)]
    arrivals = [simpy.Store(env) for _ in racks]
    orders, stackups = simpy.Store(env), []

    def machine(rack, arrived):
        made = 0
        while made < parts:
            yield env.timeout(CYCLE)
            size = rng.normal(0, SD)
            if abs(size) < TOLERANCE:
                number = int((size + TOLERANCE) / (2 * TOLERANCE) * BINS)
                yield rack[number].put(size)
                yield arrived.put(number)
                made += 1

    def dispatcher():
        while True:
            batch = [[], []]
            for numbers, arrived in zip(batch, arrivals, strict=True):
                for _ in range(BATCH):
                    numbers.append((yield arrived.get()))
            for group in zip(*map(sorted, batch), strict=True):
                yield orders.put(group)

    def station():
        while True:
            group = yield orders.get()
            hole = yield racks[0][group[0]].get()
            shaft = yield racks[1][group[1]].get()
            yield env.timeout(ASSEMBLY)
            stackups.append(hole - shaft)

    for process in (*map(machine, racks, arrivals), dispatcher(), station()):
        env.process(process)
    env.run()
    assert len(stackups) == parts
    return max(stackups) - min(stackups)
