"""`python -m benchmarks [NAME ...]`: run all the benchmarks, or the named ones."""

import argparse
import importlib
import os
import platform
from importlib.metadata import version

NAMES = (
    "ga",
    "exact",
    "readings",
    "line",
    "pools",
    "wander",
    "pairing",
    "planning",
    "reading",
    "studies",
    "optimizing",
    "commands",
)
LIBRARIES = ("binmate", "numpy", "scipy", "numba", "highspy", "simpy", "pymoo")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"no benchmark is named {min(unknown)}; choose from {', '.join(NAMES)}")
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores,", end=" ")
    print(f"Python {platform.python_version()},", ", ".join(f"{n} {version(n)}" for n in LIBRARIES))
    for name in names:
        print(f"\n{name}")
        for figure in importlib.import_module(f"benchmarks.{name}").measure():
            print(f"  {figure}", flush=True)


if __name__ == "__main__":
    main()
