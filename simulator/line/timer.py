"""A timeout that a process can wait on again and again."""

import simpy
from simpy.events import NORMAL


class Timer(simpy.Event):
    """`yield timer.after(t)` does what `yield env.timeout(t)` does, without making a new event."""

    def __init__(self, env: simpy.Environment):
        super().__init__(env)
        self._ok, self._value = True, None  # as SimPy's own Timeout begins
        self._schedule = env.schedule

    def after(self, seconds: float) -> "Timer":
        self.callbacks = []
        self._schedule(self, NORMAL, seconds)
        return self
