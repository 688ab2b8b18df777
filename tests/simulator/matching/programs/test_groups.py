import numpy as np

from simulator.matching.apart import sections_of
from simulator.matching.programs.listed.groups import Groups
from tests.simulator.matching.brute_force import shaped_batch


def full(shape, parts):
    batch = shaped_batch(np.random.default_rng(0), shape, 1, bins=(3,))
    return batch.with_counts([np.full(own.marks, parts) for own in batch.product.components])


def test_positions_that_can_be_exchanged_are_listed_once():
    assert len(Groups.of(full("stack", 9))) == 3 * 10  # three of three bins, in any order
    assert len(Groups.of(full("uneven", 9))) == 3 * 6 * 3  # only two of the three are alike
    assert len(Groups.of(full("twin", 9))) == 9 * 3 * 3


def test_no_group_takes_more_parts_than_a_bin_holds():
    assert len(Groups.of(full("stack", 1))) == 3


def test_fits_that_share_no_component_are_sections_of_their_own():
    sections = sections_of(full("apart", 1).product)
    assert [(own.components, own.fits) for own in sections] == [([0, 2], [0]), ([1, 3], [1])]
    assert len(sections_of(full("twin", 1).product)) == 1
