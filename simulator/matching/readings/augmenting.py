"""The largest matching of seats to parts, by Hopcroft and Karp's method, compiled by Numba.

The pairs that suit are never listed, since n parts can have n² of them. The parts are the leaves of
a k-d tree, and a seat asks the tree for the next one that suits it (Efrat, Itai and Katz 2001).
Node k has the children 2k and 2k + 1, and the root is 1.
"""

from typing import NamedTuple, cast

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.compiled import compiled, grade_at

# As NumPy integers, which unlike literals do not make Numba compile a function anew for each.
NONE = cast(int, np.int64(-1))
_UNREACHED = cast(int, np.int64(1 << 60))


class Tree(NamedTuple):
    least: Floats  # nodes × the columns of a point: the box round the parts below
    most: Floats


class Wishes(NamedTuple):
    """What suits each seat. Sums and matrices are those of a `Seating`."""

    rest: Floats  # seats × sums
    turns: Ints  # each seat's position among those of its component
    matrices: Floats  # positions × sums × columns
    lower: Floats  # positions × fits: the window
    upper: Floats
    ends: Floats  # `Charts`
    adds: Floats


@compiled
def _next_suiting(
    tree: Tree, wishes: Wishes, layers: Ints, seat: int, node: int, layer: int
) -> int:
    """The first leaf after `node` that suits the seat and has this layer or more; or else 0."""
    least, most = tree
    rest, turns, matrices, lower, upper, ends, adds = wishes
    turn, fits, leaves = turns[seat], lower.shape[1], len(layers) // 2
    descend = node == 0
    while True:
        if descend:
            node = 2 * node if node else 1
        else:
            while node & 1:
                node >>= 1
            if node == 0:
                return 0
            node += 1
        descend, f = layers[node] >= layer, 0
        while descend and f < fits:
            low = high = rest[seat, f]
            for column in range(least.shape[1]):
                factor = matrices[turn, f, column]
                low += factor * (least[node, column] if factor > 0 else most[node, column])
                high += factor * (most[node, column] if factor > 0 else least[node, column])
            first, last = 0, adds.shape[1] - 1
            if last and node >= leaves:
                choosing = rest[seat, fits + f]
                for column in range(least.shape[1]):
                    choosing += matrices[turn, fits + f, column] * least[node, column]
                first = last = grade_at(ends, f, choosing)
            descend = (
                low + adds[f, last] <= upper[turn, f] and high + adds[f, first] >= lower[turn, f]
            )
            f += 1
        if descend and node >= leaves:
            return node


@compiled
def _lower_layer(layers: Ints, node: int, layer: int) -> None:
    """A node has the highest layer of the leaves below it."""
    while node and layers[node] != layer:
        layers[node] = layer
        layer = layers[node ^ 1] if layers[node ^ 1] > layer else layer
        node >>= 1


@compiled
def augment(
    tree: Tree,
    wishes: Wishes,
    asking: Ints,
    on_offer: Bools,
    leaf_of: Ints,
    seat_of: Ints,
    layers: Ints,
    scratch: Ints,
) -> int:
    """Find parts for as many of the seats `asking` as can be. No seat or part loses its match.

    `leaf_of` (by seat) and `seat_of` (by node) hold the matching. `layers` has an entry for each
    node, and `scratch` is 3 × seats.

    The result n is the proof: the seats scratch[0, :n] are all that the empty ones could exchange
    with, and every part that suits any of them is already in one of them (Hall's theorem).
    """
    leaves = len(layers) // 2
    line, depth, tried = scratch[0], scratch[1], scratch[2]
    while True:
        for node in range(2 * leaves - 1, 0, -1):
            if node >= leaves:
                layers[node] = _UNREACHED if on_offer[node] else NONE
            else:
                left, right = layers[2 * node], layers[2 * node + 1]
                layers[node] = left if left > right else right

        # Breadth first: a part's layer is the number of exchanges that bring it to an empty seat.
        head = tail = 0
        for seat in asking:
            if leaf_of[seat] == NONE:
                line[tail], depth[seat], tried[seat] = seat, 0, 0
                tail += 1
        found = False
        while head < tail:
            seat = line[head]
            head += 1
            leaf = _next_suiting(tree, wishes, layers, seat, tried[seat], _UNREACHED)
            while leaf:
                _lower_layer(layers, leaf, depth[seat])
                holder = seat_of[leaf]
                if holder == NONE:
                    found = True
                else:
                    line[tail], depth[holder], tried[holder] = holder, depth[seat] + 1, 0
                    tail += 1
                leaf = _next_suiting(tree, wishes, layers, seat, leaf, _UNREACHED)
        if not found:
            return tail

        # Depth first, down the layers: each chain that ends on a free part serves one more seat.
        for start in asking:
            line[0], length = start, 1 if leaf_of[start] == NONE else 0
            while length:
                seat = line[length - 1]
                leaf = _next_suiting(tree, wishes, layers, seat, tried[seat], depth[seat])
                tried[seat] = leaf
                if leaf == 0:
                    length -= 1
                    continue
                _lower_layer(layers, leaf, NONE)
                if seat_of[leaf] != NONE:
                    line[length] = seat_of[leaf]
                    length += 1
                    continue
                while length:
                    length -= 1
                    seat = line[length]
                    leaf_of[seat], seat_of[tried[seat]] = tried[seat], seat
