"""Reasons to doubt a run that come from the order of measured values: lost, or no real one."""

from simulator.arrays import Floats
from simulator.process.dependence import dependence, is_sorted

_LEAST_BATCHES = 2  # in a replay; with fewer, one batch has much the same parts as the next


def drawn_at_random(values: Floats, source: str, key: str) -> str | None:
    """`key` is that of the table which has the `size`."""
    correlation = None if is_sorted(values) else dependence(values)
    if correlation is None:
        return None
    replay = f'Set {key}.size.order = "as-measured"'
    if correlation < 0:
        return (
            f"Large and small readings take turns in {source} (correlation {correlation:.2f}), "
            f"but this run draws them in random order, so its batches are unlike real ones. "
            f"{replay}."
        )
    return (
        f"Neighbouring readings in {source} depend on each other (correlation {correlation:.2f}), "
        "but this run draws them in random order, so small batches and pools look better than "
        f"they are. {replay}, or add the `wander` that `binmate fit` prints."
    )


def sorted_replay(values: Floats, source: str, key: str) -> str | None:
    if not is_sorted(values):
        return None
    return (
        f"The readings in {source} are sorted by size, so replaying them shows no real machine. "
        f'Put them in the order of making, or set {key}.size.order = "random".'
    )


def short_replay(values: Floats, source: str, holder: str, parts: int, machines: int) -> str | None:
    """`holder` is "batch" or "pool", and holds so many `parts`, from all the `machines`."""
    if len(values) * machines >= _LEAST_BATCHES * parts:
        return None
    return (
        f"With {len(values):,} readings, {source} is too short a replay for a {holder} of "
        f"{parts:,} parts: every {holder} holds much the same ones, so matching looks better than "
        "it is. Measure a longer run, or use the `size` and `wander` that `binmate fit` prints."
    )
