"""How long the user waits, from the command to the prompt."""

import tempfile
from collections.abc import Iterator

from benchmarks.harness import Figure, command, median_seconds


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        commands = command(folder, "--help"), command(folder, "run", "gearbox")
        commands[1]()  # compiles the GA, if that has not been done
        asking, running = median_seconds(*commands)
    yield Figure("binmate --help", asking, "s", at_most=0.5)
    yield Figure("binmate run gearbox, report included", running, "s", at_most=10)
