"""Small scenarios and batches to build tests from, and the tolerance of a statistical test."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import binmate
from simulator.line.build import LineBuilder
from simulator.line.simulate import simulate
from simulator.matching.batch import Batch, Stock
from simulator.matching.registry import BUILT_IN, find_method
from simulator.process.wander import Wander
from simulator.product.component import Component
from simulator.product.fit import Fit
from simulator.product.product import Product

ROOT = Path(__file__).parent.parent
METHODS = [method.name for method in BUILT_IN]
# A sound model fails a statistical test with this probability: that of four standard errors.
FALSE_ALARM = 6e-5

PAIR_TOML = """\
unit = "um"

[components.hole]
tolerance = [-6, 6]
size = { distribution = "normal", mean = 0, sd = 1 }

[components.shaft]
tolerance = [-6, 6]
coefficient = -1
size = { distribution = "normal", mean = 0, sd = 1 }

[matching]
method = "exact"
batch_size = 50

[run]
quantity = 100
replications = 3
"""


def normal(mean, sd):
    return {"distribution": "normal", "mean": mean, "sd": sd}


def uniform(low, high):
    return {"distribution": "uniform", "low": low, "high": high}


def exponential(mean):
    return {"distribution": "exponential", "mean": mean}


def wandering_scores(seed, n, *scales):
    """Standard normal readings; each scale is the share and the parts of a wander."""
    rng = np.random.default_rng(seed)
    return Wander(scales).series(rng)(rng.standard_normal(n))


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def pair(settings=(), **both):
    """Hole minus shaft, each unit-normal. `both` sets a key of the two components."""
    shared = {f"components.{c}.{key}": v for c in ("hole", "shaft") for key, v in both.items()}
    return binmate.load(write("pair.toml", PAIR_TOML), shared | dict(settings))


def outcomes(scenario, replications=1):
    model = LineBuilder().build(scenario).model
    return [simulate(model, number) for number in range(1, replications + 1)]


def metrics(scenario, replications=1):
    return pd.DataFrame([own.metrics for own in outcomes(scenario, replications)], dtype=float)


def assert_mean(values, theory):
    """The mean of independent values is within its standard error's reach of the theory."""
    values = np.asarray(values, float)
    reach = stats.t.isf(FALSE_ALARM / 2, len(values) - 1) * stats.sem(values)
    assert abs(values.mean() - theory) <= reach, f"{values.mean()} is not {theory} ± {reach}"


def batch_of(counts, edges, coefficients=None, **fit):
    """A batch of one fit, and of components with one size each."""
    components = tuple(
        Component(f"part{c}", {"": np.array(own, float)}) for c, own in enumerate(edges)
    )
    product = Product(components, (Fit(tuple(coefficients or [1] * len(counts)), **fit),))
    return Batch(product, tuple(Stock(np.array(held, np.int64)) for held in counts))


def equal_edges(*widths, bins=6):
    return [np.linspace(0, width, bins + 1) for width in widths]


def match(method, batch, seed=0):
    return find_method(method).match(batch, np.random.default_rng(seed))


# Rezaei Aderiani, Wärmefjord and Söderberg (2018).
CASE_1 = batch_of([[12, 67, 260, 370, 256, 35], [5, 111, 448, 331, 98, 7]], equal_edges(12, 18))
CASE_2 = batch_of(
    [[9, 50, 175, 375, 256, 135], [10, 111, 438, 321, 108, 12], [12, 67, 220, 390, 236, 75]],
    equal_edges(12, 15, 18),
)
