"""The command line. It imports little until a command runs, so that `--help` is quick."""

import gc

from binmate.cli.commands import app


def main() -> None:
    # The libraries load a great many lasting objects, which the default would keep scanning.
    gc.set_threshold(100_000)
    app(prog_name="binmate")
