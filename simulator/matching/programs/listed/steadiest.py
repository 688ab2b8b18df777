"""The choice among equally narrow plans: within limits, then steady, then near the target."""

import numpy as np

from simulator.arrays import Bools, Floats
from simulator.matching.programs import risk
from simulator.matching.programs.listed import rounding
from simulator.matching.programs.listed.groups import Choice, Groups
from simulator.matching.programs.listed.program import Program
from simulator.units import SAME, snap

_RECENTRINGS = 4


def best_of(program: Program, ties: list[tuple[Bools, Choice]], fixed_mean: bool) -> Choice:
    groups = program.groups
    centres = snap((groups.lower + groups.upper) / 2)
    choices = [_steadiest(program, centres, *tie, fixed_mean) for tie in ties]
    if len(choices) == 1:
        return choices[0]
    return min(choices, key=lambda choice: _rank(groups, centres, choice, fixed_mean))


def _weights(groups: Groups) -> Floats:
    """What puts all the fits on the scale of the first."""
    return groups.product.yardsticks[0] / groups.product.yardsticks


def _steadiest(
    program: Program, centres: Floats, allowed: Bools, choice: Choice, fixed_mean: bool
) -> Choice:
    """The plan in a frame whose groups' centres have the least variance.

    About a fixed mean that is a linear cost. Otherwise the mean and the plan are found in turn.
    """
    centres = centres * _weights(program.groups)[:, None]
    reach = float(np.linalg.norm(np.ptp(centres[:, allowed], axis=1)))
    if reach <= SAME:
        return choice
    means = np.full(len(centres), np.inf)
    for _ in range(1 if fixed_mean else _RECENTRINGS):
        previous, means = means, centres[:, choice.groups] @ choice.counts / program.wanted
        if abs(means - previous).max() <= SAME:
            break
        cost = (((centres - means[:, None]) / reach) ** 2).sum(axis=0).round(12)
        choice = rounding.cheapest_whole(program, allowed, np.where(allowed, cost, 1.0), choice)
    return choice


def _rank(groups: Groups, centres: Floats, choice: Choice, fixed_mean: bool) -> tuple[float, ...]:
    terms = []
    for f, fit in enumerate(groups.product.fits):
        lower, upper = groups.lower[f, choice.groups].min(), groups.upper[f, choice.groups].max()
        own = centres[f, choice.groups]
        mean = np.average(own, weights=choice.counts)
        variance = np.average((own - mean) ** 2, weights=choice.counts)
        overshoot = 0 if fixed_mean else risk.overshoot(fit, lower, upper)
        off_target = 0.0 if fit.target is None else abs(mean - fit.target)
        terms.append((upper - lower, overshoot, np.sqrt(variance), off_target))
    return tuple(np.linalg.norm(np.transpose(terms) * _weights(groups), axis=1).round(7))
