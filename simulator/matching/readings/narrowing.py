"""The least worst share by the readings, for several fits or positions: no sorting will do."""

import numpy as np

from simulator.arrays import Ints
from simulator.matching.readings.filling import Filler
from simulator.matching.readings.most_within import PATIENCE
from simulator.matching.readings.seating import Seating
from simulator.matching.readings.trading import Trader, aims
from simulator.product.frame import Frame

_BUDGET = 400_000  # seats, over all the trials of narrower windows
_MIN_TRIALS = 8
_TRIALS_PER_FIT = 40
_FINEST = 0.002  # the least share of its width by which a window is narrowed


def narrowest(seating: Seating, size: int, rng: np.random.Generator) -> Ints:
    """Draw all stack-ups towards their centres, and then narrow the windows round them."""
    picks = seating.in_order(size)
    picks = Trader(seating, rng).trade(picks, aims(seating, picks))
    picks = Trader(seating, rng, power=8).trade(picks, seating.stackups(picks).mean(axis=0))
    return _tighten(Filler(seating, rng), picks, None, rng)


def fewest_rejects(seating: Seating, picks: Ints, rng: np.random.Generator) -> Ints:
    """As many assemblies, with the fewest outside the limits; and then as narrow as can be."""
    limits, filler = Frame.of_limits(seating.product), Filler(seating, rng)
    start = picks
    if not filler.is_exact:
        start = Trader(seating, rng, limits).trade(picks, aims(seating, picks))
    found = filler.fill(start, limits, PATIENCE)
    good = seating.good(found, limits)
    if good.sum() <= seating.good(picks, limits).sum():
        return picks
    found = Trader(seating, rng, limits).trade(found, aims(seating, found[good]))
    return _tighten(filler, found, limits, rng) if good.all() else found


def _tighten(filler: Filler, picks: Ints, limits: Frame | None, rng: np.random.Generator) -> Ints:
    """Try a narrower window for the fit that binds, while the others may widen to its share."""
    seating, yardsticks, cut = filler.seating, filler.seating.product.yardsticks, 0.1
    for _ in range(min(max(_BUDGET // picks.size, _MIN_TRIALS), _TRIALS_PER_FIT * len(yardsticks))):
        lower, upper = Frame.around(seating.stackups(picks))
        shares = (upper - lower) / yardsticks
        if cut < _FINEST or not shares.any():
            break
        growth = (shares.max() * (1 - cut) - shares) * yardsticks
        growth[(growth < 0) & (np.arange(len(shares)) != shares.argmax())] = 0
        downward = growth * rng.choice([0, 0.5, 1], len(growth))
        windows = Frame(lower - downward, upper + growth - downward)
        if limits is not None:
            windows = Frame(*np.clip(windows, *limits))
        found = filler.fill(picks, windows, patience=1)
        if seating.good(found, windows).all():
            picks, cut = found, min(cut * 1.5, 0.5)
        else:
            cut *= 0.75
    # The exchanges have left stack-ups anywhere within the windows.
    stackups = seating.stackups(picks)
    return Trader(seating, rng, Frame.around(stackups)).trade(picks, stackups.mean(axis=0))
