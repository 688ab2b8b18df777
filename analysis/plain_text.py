"""Keeping users' text inert, and whole on a stream that cannot carry every character."""

import codecs
import re
from typing import TextIO

_CONTROLS = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_BEYOND_ASCII = re.compile(r"[^\x00-\x7e]")
_TALL_LIST = re.compile(r"\[\n((?: +[^\s\[\]{][^\n]*,\n)+) *\]")  # a value on each line
# For the signs that binmate itself prints.
_STAND_INS = {
    **dict.fromkeys("−–—─━", "-"),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("“”„", '"'),
    **dict.fromkeys("•·", "*"),
    "µ": "u",
    "×": "x",
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "→": "->",
    "…": "...",
    "†": "+",
    "∞": "inf",
    "σ": "sigma",
    "│": "|",
    "\u00a0": " ",
    "\u202f": " ",
    "\ufffd": "?",
}


def printable(text: str) -> str:
    """Text without the characters that would steer a terminal or break an SVG."""
    return _CONTROLS.sub("\ufffd", text)


def encodable(text: str, stream: TextIO | None) -> str:
    """Text that the stream can carry, as redirected output on Windows cannot carry a minus sign.

    A sign gets its ASCII stand-in, and any other character its escape, so that none is lost.
    """
    encoding = _encoding(stream)

    def carried(match: re.Match[str]) -> str:
        if match[0].encode(encoding, "ignore"):
            return match[0]
        return _STAND_INS.get(match[0]) or _escape(match)

    return _BEYOND_ASCII.sub(carried, text)


def escaped(toml: str, stream: TextIO | None) -> str:
    """A line of TOML that means the same when the stream's bytes are read as UTF-8."""
    return (_CONTROLS if _encoding(stream) == "utf-8" else _BEYOND_ASCII).sub(_escape, toml)


def short_lists(toml: str) -> str:
    """TOML as tomli-w writes it, but with each list of plain values on one line."""

    def one_line(found: re.Match[str]) -> str:
        values = re.sub(r"\n +", " ", found[1]).strip().removesuffix(",")
        return f"[{values}]"

    return _TALL_LIST.sub(one_line, toml)


def _encoding(stream: TextIO | None) -> str:
    return codecs.lookup(getattr(stream, "encoding", None) or "utf-8").name


def _escape(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


def label(text: str, most: int = 28) -> str:
    """A user's name, on one line and short enough to leave room for a picture."""
    text = " ".join(printable(text).split())
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-(most // 2 - 1) :]}"
