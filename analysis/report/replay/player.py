"""The replay as a part of the page: its stage, its time line, and its size."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from jinja2 import Environment
from markupsafe import Markup

from analysis.report.replay.stage import Stage
from analysis.report.replay.tracks import Tracks
from simulator.outcomes.records import Frame, Outline, Replay

_MOST_BYTES = 470_000  # which leaves room within 500 kB for the script and the styles


@dataclass(frozen=True)
class _Stretch:
    name: str
    frames: int


def replay_html(templates: Environment, outline: Outline, replay: Replay) -> Markup:
    """A large line has so much to show that frames must be left out."""
    count = len(replay.frames)
    while True:
        kept = {*np.linspace(0, len(replay.frames) - 1, count).round().astype(int).tolist()}
        html = _render(templates, outline, replay, sorted(kept | {replay.first_deadlock or 0}))
        excess = len(html.encode()) / _MOST_BYTES
        if excess <= 1 or count <= 2:
            return Markup(html)
        count = max(math.floor(0.9 * count / excess), 2)


def _render(templates: Environment, outline: Outline, replay: Replay, kept: list[int]) -> str:
    frames = [replay.frames[index] for index in kept]
    deadlock = None if replay.first_deadlock is None else kept.index(replay.first_deadlock)
    still = _fullest(frames)
    tracks = Tracks(still)
    paces = [_pace(frame, replay.warmup) for frame in frames]
    stretches = [_Stretch(name, len(list(own))) for name, own in groupby(paces)]
    if len(stretches) == 1:  # the whole run is in close-up
        paces, stretches = [""] * len(frames), []
    paces[-1] = "The end"
    if deadlock is not None:
        paces[deadlock] = "Deadlock"
    return templates.get_template("replay/replay.html").render(
        stage=Stage(outline, replay, frames, tracks),
        binned=outline.binned,
        warmup=replay.warmup,
        clock=tracks.add(_clock(frame.time, frames[-1].time) for frame in frames),
        seconds=tracks.add(f"PT{frame.time:.6f}S" for frame in frames),
        end=_clock(frames[-1].time, frames[-1].time),
        pace=tracks.add(paces),
        stretches=stretches,
        last=len(frames) - 1,
        still=still,
        deadlock=deadlock,
        data=Markup(tracks.to_json()),
    )


def _fullest(frames: Sequence[Frame]) -> int:
    """The frame that has most to show: parts in the bins, and bars in the histogram."""
    stock = np.array([sum(sum(rack.columns) for rack in frame.racks) for frame in frames])
    built = np.array([sum(frame.bars[0]) for frame in frames])
    shown = (
        np.minimum(stock / stock.max(), built / built.max())
        if stock.any() and built.any()
        else stock + built
    )
    return len(frames) - 1 - int(shown[::-1].argmax())


def _pace(frame: Frame, warmup: float) -> str:
    return "Close-up" if frame.close_up else "Warm-up" if frame.time < warmup else "Fast forward"


def _clock(seconds: float, end: float) -> str:
    if end < 60:
        return f"{seconds:.3f} s"
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes // 60:,}:{minutes % 60:02}:{rest:02}"
