"""Every way of mating a few parts, worked out without any of the product's own arithmetic."""

from itertools import combinations, permutations, product

import numpy as np

from tests.support import batch_of


def random_batch(rng, components, totals, most_bins=4, **chain):
    """Unequal edges, either sign of coefficient, and often empty bins."""
    sizes = rng.integers(1, most_bins + 1, components)
    edges = [np.cumsum(rng.integers(1, 9, bins + 1)) / 2 for bins in sizes]
    counts = [
        rng.multinomial(total, rng.dirichlet(np.ones(bins)))
        for total, bins in zip(np.broadcast_to(totals, components), sizes, strict=True)
    ]
    return batch_of(counts, edges, rng.choice([-2, -1, 1, 1.5], components).tolist(), **chain)


def limits(batch, group):
    chain = batch.chain
    ends = [
        sorted(c * stock.edges[[b, b + 1]])
        for c, stock, b in zip(chain.coefficients, batch.stocks, group, strict=True)
    ]
    lower, upper = chain.offset + np.sum(ends, axis=0)
    if (grades := chain.grades) is None:
        return lower, upper
    centre, middle = (lower + upper) / 2, sum(grades.tolerance) / 2
    grade = min(
        sorted(grades.sizes, reverse=grades.tie_up),
        key=lambda size: abs(centre + grades.coefficient * (size + middle) - chain.target),
    )
    least, most = sorted(grades.coefficient * (grade + np.array(grades.tolerance)))
    return lower + least, upper + most


def matings(batch, size):
    """The limits of the assemblies of every plan, as an array of plans × assemblies × 2."""
    first, *others = (np.repeat(np.arange(len(held)), held).tolist() for held in batch.counts)
    columns = [set(combinations(first, size)), *(set(permutations(own, size)) for own in others)]
    shape = [len(held) for held in batch.counts]
    table = np.array([limits(batch, group) for group in np.ndindex(*shape)]).reshape(*shape, 2)
    return table[tuple(np.array(list(product(*columns))).transpose(1, 0, 2))]


def ranges(plans):
    return plans[..., 1].max(axis=1) - plans[..., 0].min(axis=1)
