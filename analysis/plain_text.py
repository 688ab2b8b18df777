"""Keeping users' text inert."""

import re

_CONTROLS = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """Text without the characters that would steer a terminal or break an SVG."""
    return _CONTROLS.sub("\ufffd", text)
