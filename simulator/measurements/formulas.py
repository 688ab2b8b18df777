"""The apostrophes that keep a spreadsheet from running a CSV cell's text as a formula."""

import re

# Where a semicolon or a tab parts the cells, a spreadsheet sees neither the commas nor the quotes
# of a line, so a cell can begin in the middle of ours. Text that already looks protected is
# protected again, so that taking one apostrophe off always gives back what was written.
_CELL_START = r"(?:\A|(?<=[;\t\r\n]))"
_FORMULA = r"""(?='*[ "]*[=+\-@\t\r\n])"""
_RISKY = re.compile(_CELL_START + _FORMULA)
_PROTECTED = re.compile(f"{_CELL_START}'{_FORMULA}")
_RISKY_START = re.compile(r"""\0[ "'=+\-@]""")


def protect(text: str) -> str:
    return _RISKY.sub("'", text)


def unprotect(text: str) -> str:
    return _PROTECTED.sub("", text)


def all_harmless(column: str) -> bool:
    """A quick look at a whole column, its cells parted by NUL, to spare `protect` for most."""
    return not (any(sign in column for sign in ";\t\r\n") or _RISKY_START.search(f"\0{column}"))
