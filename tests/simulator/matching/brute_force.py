"""Every way of mating a few parts, worked out without any of the product's own arithmetic."""

from dataclasses import replace
from itertools import product

import numpy as np

from simulator.matching.batch import Batch, Stock
from simulator.product.component import Component
from simulator.product.fit import Fit
from simulator.product.grades import Grades
from simulator.product.product import Product
from tests.support import batch_of

# For each component its features and its parts in an assembly; for each fit, its dimensions.
SHAPES = {
    "pair": ([(1, 1), (1, 1)], [[0, 1]]),
    "chain": ([(1, 1), (1, 1), (1, 1)], [[0, 1, 2]]),
    "spool": ([(2, 1), (2, 1)], [[0, 2], [1, 3]]),
    "ring": ([(1, 1), (2, 1), (2, 1)], [[0, 1], [2, 3], [0, 4]]),
    "apart": ([(1, 1)] * 4, [[0, 2], [1, 3]]),
    "stack": ([(1, 1), (1, 3)], [[0, (1, 2, 3)]]),  # dimensions in brackets share a coefficient
    "twin": ([(2, 1), (1, 2)], [[0, 2], [1, 3]]),
    "uneven": ([(1, 1), (1, 3)], [[0, (1, 3)], [0, 2]]),
    "both features": ([(2, 1), (1, 1)], [[0, 1, 2]]),
}


def _edges(rng, bins):
    return np.cumsum(rng.integers(1, 9, bins + 1)) / 2


def _counts(rng, total, marks):
    return rng.multinomial(total, rng.dirichlet(np.ones(marks)))


def random_batch(rng, components, totals, most_bins=4, **fit):
    """One fit. Unequal edges, either sign of coefficient, and often empty bins."""
    sizes = rng.integers(1, most_bins + 1, components)
    edges = [_edges(rng, bins) for bins in sizes]
    totals = np.broadcast_to(totals, components)
    counts = [_counts(rng, total, bins) for total, bins in zip(totals, sizes, strict=True)]
    return batch_of(counts, edges, rng.choice([-2, -1, 1, 1.5], components).tolist(), **fit)


def random_grades(rng):
    sizes = np.sort(rng.choice(12, rng.integers(1, 5), replace=False)) * 1.5
    coefficient = rng.choice([-2.0, -1.0, 1.0])
    return Grades("shim", sizes, (-0.25, 0.5), coefficient, tie_up=rng.random() < 0.5)


def shaped_batch(rng, shape, size, spare=0, graded=False, limited=False, bins=(2, 3)):
    """One of SHAPES. Limits, if any, are a little wider than a group drawn at random."""
    parts, terms = SHAPES[shape]
    components = tuple(
        Component(f"part{c}", {f"f{f}": _edges(rng, rng.choice(bins)) for f in range(n)}, each)
        for c, (n, each) in enumerate(parts)
    )
    fits = []
    for f, dimensions in enumerate(terms):
        coefficients = np.zeros(sum(n * each for n, each in parts))
        for own in dimensions:
            coefficients[np.array(own)] = rng.choice([-2, -1, 1, 1.5])
        fit = Fit(tuple(coefficients.tolist()), name=f"fit{f}")
        fits.append(replace(fit, target=0.0, grades=random_grades(rng)) if graded else fit)
    totals = [size * own.per_assembly for own in components]
    for c in rng.permutation(len(totals))[1:]:
        totals[c] += rng.integers(spare + 1)
    stocks = [Stock(_counts(rng, n, own.marks)) for n, own in zip(totals, components, strict=True)]
    batch = Batch(Product(components, tuple(fits)), tuple(stocks))
    if not limited:
        return batch
    group = [rng.choice(batch.counts[c].nonzero()[0]) for c in _owners(batch)]
    ends = limits(batch, group) + rng.integers(7, size=(len(fits), 2)) * [-1, 1]
    fits = [replace(fit, limits=tuple(own)) for fit, own in zip(fits, ends.tolist(), strict=True)]
    return replace(batch, product=Product(components, tuple(fits)))


def _owners(batch):
    return [c for c, own in enumerate(batch.product.components) for _ in range(own.per_assembly)]


def limits(batch, group):
    """Fits × 2."""
    spans = []
    for c, mark in zip(_owners(batch), group, strict=True):
        edges = list(batch.product.components[c].edges.values())
        bins = np.unravel_index(mark, [len(own) - 1 for own in edges])
        spans += [own[[b, b + 1]] for own, b in zip(edges, bins, strict=True)]
    return np.array([_fit_limits(fit, spans) for fit in batch.product.fits])


def _fit_limits(fit, spans):
    ends = [sorted(c * span) for c, span in zip(fit.coefficients, spans, strict=True)]
    lower, upper = fit.offset + np.sum(ends, axis=0)
    if (grades := fit.grades) is None:
        return lower, upper
    centre, middle = (lower + upper) / 2, sum(grades.tolerance) / 2
    grade = min(
        sorted(grades.sizes, reverse=grades.tie_up),
        key=lambda size: abs(centre + grades.coefficient * (size + middle) - fit.target),
    )
    least, most = sorted(grades.coefficient * (grade + np.array(grades.tolerance)))
    return lower + least, upper + most


def matings(batch, size):
    """The limits of every plan, as an array of plans × assemblies × fits × 2."""
    owners = _owners(batch)
    groups = list(product(*(batch.counts[c].nonzero()[0] for c in owners)))
    first = np.cumsum([0, *map(len, batch.counts)])
    takes = np.array([np.bincount(first[owners] + group, minlength=first[-1]) for group in groups])
    plans, left = np.zeros((1, 1), int), np.concatenate(batch.counts)[None]
    for _ in range(size):  # a plan's groups never fall, so that each plan comes once
        fits = (takes <= left[:, None]).all(axis=2) & (np.arange(len(groups)) >= plans[:, -1:])
        plan, group = fits.nonzero()
        plans, left = np.column_stack([plans[plan], group]), left[plan] - takes[group]
    return np.array([limits(batch, group) for group in groups])[plans[:, 1:]]


def of_plan(batch, plan):
    """One plan, in the form of `matings`."""
    return np.array([limits(batch, group) for group in plan.marks]).repeat(plan.counts, axis=0)[
        None
    ]


def ranges(plans):
    """Plans × fits."""
    return plans[..., 1].max(axis=1) - plans[..., 0].min(axis=1)


def worst_shares(batch, plans):
    return (ranges(plans) / batch.product.yardsticks).max(axis=1)


def within(batch, plans):
    """Plans × assemblies: whether wholly within the limits."""
    lower, upper = np.transpose([fit.limits for fit in batch.product.fits])
    return ((plans[..., 0] >= lower - 1e-9) & (plans[..., 1] <= upper + 1e-9)).all(axis=2)


def risks(batch, plans):
    """Each plan's risk, as docs/exact.md defines it."""
    lower, upper = np.transpose([fit.limits for fit in batch.product.fits])
    width = plans[..., 1] - plans[..., 0]
    reach = np.clip([lower - plans[..., 0], plans[..., 1] - upper] / width, 0, 1)
    outside = (2 * reach**2 - 4 * np.maximum(reach - 0.5, 0) ** 2).sum(axis=(0, 3))
    return np.ceil(20 * np.minimum(outside, 1) - 1e-9).sum(axis=1)
