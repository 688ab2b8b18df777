"""A local worker lives no longer than the program that started it."""

import os
import signal
import sys
import threading
import time


def follow(coordinator: int) -> None:
    """Run as a worker starts, since one that never gets any work must end too."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the coordinator's to deal with
    threading.Thread(target=_end_with, args=(coordinator,), daemon=True).start()


def _end_with(coordinator: int) -> None:
    if sys.platform == "win32":  # where a process keeps its parent's number after that has ended
        import _winapi

        handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, coordinator)
        _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
    else:
        while os.getppid() == coordinator:
            time.sleep(0.2)
    os._exit(1)
