"""How a machine or a station spends its time."""

import simpy

WORKING, BLOCKED, DOWN, IDLE = range(4)  # as in `records.STATES`


class Clock:
    """Seconds in each state after the warm-up. It is touched only when the state changes."""

    def __init__(self, env: simpy.Environment, name: str, warmup: float):
        self.name = name
        self._env, self._since = env, warmup
        self._state = WORKING
        self._seconds = [0.0] * 4

    def enter(self, state: int) -> None:
        self._advance(self._env.now)
        self._state = state

    def shares(self, end: float) -> list[float]:
        self._advance(end)
        total = sum(self._seconds)
        return [seconds / total for seconds in self._seconds]

    def _advance(self, now: float) -> None:
        if now > self._since:
            self._seconds[self._state] += now - self._since
            self._since = now
