"""Signs that readings do not describe a steady process, or not finely enough."""

import math

import numpy as np
from scipy import stats

from simulator.arrays import Floats, Ints

SORTED = (
    "The readings are sorted by size, or nearly, so drift, wander and the short-term sd cannot be "
    "judged. Those need the readings in the order in which the parts were made."
)

_LEAST_READINGS = 8
_FENCE = 5.0  # sds, for a normal process
_MOST_ROWS = 5
_DRIFT_LEVEL = 0.001  # for each of two tests
_LEAST_DRIFT = 0.5  # sds
_STRETCHES = 5


def outliers(values: Floats, step: float | None) -> list[int]:
    """The indices of readings far from the rest, and cut off from them by a wide gap.

    The gap spares a long tail, and the limit on their number spares a second mode.
    """
    n = len(values)
    if n < _LEAST_READINGS:
        return []
    order = np.argsort(values, kind="stable")
    ordered = values[order]
    most = max(1, min(n // 10, max(3, n // 50)))
    far: list[int] = []
    for sizes, positions in ((ordered, order), (-ordered[::-1], order[::-1])):
        # The scale comes from this side's own inner readings, as one side may be the wider.
        centre, inner = sizes[n // 2], sizes[n - 1 - most]
        side_sd = (inner - centre) / stats.norm.isf((most + 0.7) / n)
        scale = max(side_sd, float(sizes[most : n - most].std()), step or 0.0) * (1 + 8 / n)
        tail = sizes[n - 1 - most :]
        gaps = np.diff(tail)
        cut_off = (tail[1:] > centre + _FENCE * scale) & (gaps > 0.8 * (tail[:-1] - centre))
        if cut_off.any():
            far += positions[n - most + int(cut_off.argmax()) :].tolist()
    return sorted(far)


def outlier_warning(values: Floats, rows: Ints, far: list[int]) -> str | None:
    if not far:
        return None
    named = [f"row {rows[index]} ({values[index]:.8g})" for index in far[:_MOST_ROWS]]
    more = f" and {len(far) - _MOST_ROWS:,} more" if len(far) > _MOST_ROWS else ""
    return (
        f"Gross outlier{'s' * (len(far) > 1)}, far from all other readings: {', '.join(named)}"
        f"{more}. The mean, the sds and the capability include them; check for a slip in "
        "typing or gauging."
    )


def gauge_warning(
    values: Floats, sd: float, step: float | None, limits: tuple[float, float] | None
) -> str | None:
    """A step above half an sd, or above a tenth of the tolerance (the gauge-maker's rule)."""
    if step is None or len(values) < _LEAST_READINGS:
        return None
    if step > sd / 2:
        against = f"an sd of {sd:.3g}"
    elif limits and step > (limits[1] - limits[0]) / 10 * (1 + 1e-9):
        against = f"a tolerance of {limits[1] - limits[0]:.6g}"
    else:
        return None
    return (
        f"The gauge is coarse: its step of {step:g} is large beside {against}, and the readings "
        f"take only {len(np.unique(values))} distinct values. Bins narrower than a few steps "
        "cannot be sorted reliably."
    )


def drift_warning(values: Floats, rows: Ints, sd: float, wanders: bool = False) -> str | None:
    """A trend or a shift along the file. Both tests use ranks, so any shape of process will do."""
    n = len(values)
    if n < 2 * _LEAST_READINGS:
        return None
    ranks = stats.rankdata(values)
    ranks = (ranks - ranks.mean()) / ranks.std()
    trend = stats.pearsonr(np.arange(n), ranks).pvalue
    stretches = np.array_split(np.arange(n), _STRETCHES)
    kruskal_wallis = sum(len(part) * ranks[part].mean() ** 2 for part in stretches) * (n - 1) / n
    shift = stats.chi2.sf(kruskal_wallis, _STRETCHES - 1)
    means = [float(values[part].mean()) for part in stretches]
    first, last = sorted((int(np.argmin(means)), int(np.argmax(means))))
    change = abs(means[last] - means[first]) / sd
    if min(trend, shift) > _DRIFT_LEVEL or change < _LEAST_DRIFT:
        return None
    decimals = max(2 - math.floor(math.log10(sd)), 0)
    before, after = (
        f"{means[at]:.{decimals}f} in rows {rows[stretches[at][0]]}-{rows[stretches[at][-1]]}"
        for at in (first, last)
    )
    return (
        f"The readings drift along the file: the mean moves by {change:.1f} sd, from {before} to "
        f"{after}. The fitted spread includes this drift."
        + " The `wander` line stands for it, so a scenario needs no `drift` as well."
        * wanders
    )
