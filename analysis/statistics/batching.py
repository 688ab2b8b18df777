"""Batches that are matched before they are full."""

from dataclasses import dataclass

from analysis.statistics.design_sample import Design

_NEARLY_FULL = 0.8


@dataclass(frozen=True)
class ShortBatches:
    wanted: int
    mean_size: float
    by_max_wait: float  # shares of the batches
    by_full_bins: float


def short_batches(design: Design) -> ShortBatches | None:
    """None unless `max_wait` or full bins make the batches much smaller than was asked."""
    if design.batch_size is None:
        return None
    batches, sizes, by_max_wait, by_full_bins = design.batching().T
    total = batches.sum()
    size, timed, blocked = (
        float(own.sum() / total) for own in (batches * sizes, by_max_wait, by_full_bins)
    )
    if size >= _NEARLY_FULL * design.batch_size or timed + blocked < 1 - _NEARLY_FULL:
        return None
    return ShortBatches(design.batch_size, size, timed, blocked)
