"""`python -m binmate`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    # Python has put the current folder first on the path, where a user's file could hide one of
    # binmate's packages. Last is enough to run from a checkout.
    if sys.path and Path(sys.path[0]) == Path.cwd():
        sys.path.append(sys.path.pop(0))

    from binmate.cli import main

    main()
