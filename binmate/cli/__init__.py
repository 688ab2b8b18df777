"""The command line. It imports little until a command runs, so that `--help` is quick."""

import gc
import sys
from collections.abc import Callable


def main() -> None:
    # The libraries load a great many lasting objects. Python's collector would search them for
    # garbage again and again, and once more at the exit: a fifth of a short run.
    gc.set_threshold(100_000)
    gc.callbacks.append(_setting_aside_what_was_loaded())
    from binmate.cli.commands import app

    try:
        app(prog_name="binmate")
    finally:
        gc.freeze()


def _setting_aside_what_was_loaded() -> Callable[..., None]:
    modules = 0

    def before_collecting(phase: str, _: object) -> None:
        nonlocal modules
        if phase == "start" and len(sys.modules) > modules:
            modules = len(sys.modules)
            gc.freeze()

    return before_collecting
