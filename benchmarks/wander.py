"""What wander costs a line, and whether its memory grows with the length of the run."""

from collections.abc import Iterator

from benchmarks.harness import Figure, in_new_process, median_seconds
from benchmarks.line import PARTS, line
from benchmarks.yardsticks import SD

# One time scale on a normal size is the cheapest; two on a skewed one, the dearest.
WANDER = {"share": 0.65, "parts": 9}
SLOW_TOO = WANDER | {"slow_fraction": 0.3, "slow_parts": 5000}
SKEWED = {"distribution": "skew-normal", "mean": 0, "sd": SD, "skewness": 0.5}


def run_once(parts: int) -> None:
    line(parts, wander=SLOW_TOO)()


def measure() -> Iterator[Figure]:
    pairs = {
        "a wandering line over a plain one": (line(PARTS), line(PARTS, wander=WANDER)),
        "the same with skewed sizes, and two time scales": (
            line(PARTS, size=SKEWED),
            line(PARTS, size=SKEWED, wander=SLOW_TOO),
        ),
    }
    for what, works in pairs.items():
        plain, wandering = median_seconds(*works, rounds=7)
        detail = f"{wandering:.2f} s against {plain:.2f} s for {PARTS:,} assemblies"
        yield Figure(what, wandering / plain, "×", at_most=1.3, detail=detail)

    small, large = (in_new_process(run_once, parts)[1] for parts in (PARTS, 10 * PARTS))
    detail = f"{large:.0f} MB against {small:.0f} MB"
    yield Figure("ten times the run length: memory", large / small, "×", at_most=1.3, detail=detail)
