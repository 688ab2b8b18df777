"""What a process makes, without the line around it."""

import numpy as np

import binmate
from simulator.line.build import LineBuilder
from simulator.process.streams import Streams
from tests.support import normal

WIDE = {"tolerance": [-100, 100], "bins": 2}


def line_of(settings=(), **part):
    """A line with this `part`, of one size or with `features`, and a plain mate."""
    terms = {"mate": 1, "part": 1}
    if "features" in part:
        part["features"] = {name: WIDE | own for name, own in part["features"].items()}
        terms = {"mate": 1} | {f"part.{name}": 1 for name in part["features"]}
    scenario = binmate.Scenario(
        unit="um",
        components={
            "part": part if "features" in part else WIDE | part,
            "mate": WIDE | {"size": normal(0, 1)},
        },
        fits={"all": {"terms": terms, "limits": [-50, 50]}},
        matching={"method": "exact", "batch_size": 50} | dict(settings),
    )
    return LineBuilder().build(scenario)


def process_of(**part):
    return line_of(**part).model.supplies[0].process


def made(process, parts=4096, runs=30, machine=0, what="sizes"):
    """Replications × parts × features."""

    def run(number):
        blocks, found = process.blocks(Streams(1, number), machine), []
        while sum(map(len, found)) < parts:
            found.append(getattr(next(blocks), what))
        return np.concatenate(found)[:parts]

    return np.array([run(number) for number in range(runs)])
