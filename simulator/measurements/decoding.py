"""Bytes to text, for scenario files and measurement files alike."""

import codecs
import re
from dataclasses import dataclass

from simulator.errors import InputError

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_HEAD = 65_536  # bytes enough to tell text from binary data
# Control codes that no text holds. Q-DAS files use 0x0F and 0x14 as separators.
_CONTROLS = re.compile("[\x01-\x08\x0e\x10-\x13\x15-\x19]")

# What other code pages look like when read as cp1252.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0]{3}|[\ufffd¤¥¦¨¬¯¸ÐÞðþƒ†‡ˆ‰˜]|[ìòù][a-z]|[a-z][¿¾¼]|[³¹¾£][a-z]|[Œœ](?![uiUI])"
    r"|(?<![A-Za-z])(?!±µ|Øµ|ÄÖ|ää|öö|Äu)[^\x00-\x7f\xa0]{2}(?![A-Za-z])"
)
_LETTER_RUN = re.compile(r"[^\W\d_]+")
_CODE_PAGES = ["cp1250", "cp1251", "gb18030", "cp932", "cp949", "big5", "cp1253", "cp1254", "cp866"]


@dataclass(frozen=True)
class Decoded:
    """Text with "\\n" line ends and no byte-order mark."""

    text: str
    encoding: str
    guessed: bool  # true for a legacy code page, which no file declares


def decode(data: bytes, source: str) -> Decoded:
    """Decode a file as Notepad, Excel or a gauge saved it. `source` names it in errors."""
    declared = _declared_encoding(data)
    try:
        encoding, guessed = declared or "utf-8", False
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if declared:
            raise InputError(
                f"{source}: the file begins as {declared.upper()} text, but is damaged at byte "
                f"{error.start + 1}. Save it again as UTF-8."
            ) from None
        _refuse_binary(data[:_HEAD].decode("latin-1"), source)
        encoding, guessed = _code_page(data), True
        text = data.decode(encoding, errors="replace")
    text = text.lstrip("\ufeff")
    _refuse_binary(text, source)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\x1a" in text[-3:]:  # the end-of-file mark of DOS
        text = text.rstrip("\x1a\n") + "\n"
    return Decoded(text, encoding, guessed)


def _declared_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark states, or that the zero bytes of UTF-16 betray."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_HEAD]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 6 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _refuse_binary(text: str, source: str) -> None:
    head = text[:_HEAD]
    if "\0" in text or len(_CONTROLS.findall(head)) > 1 + len(head) / 100:
        raise InputError(f"{source}: this is binary data, not text. Save it as UTF-8 text.")


def _code_page(data: bytes) -> str:
    """The likeliest legacy code page.

    Statistical detection needs more prose than a table's header holds, so it only decides what the
    spelling of the words leaves open.
    """
    lines = (line[:500] for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(line for line, _ in zip(lines, range(200), strict=False))
    if not _NOT_WESTERN.search(sample.decode("cp1252", errors="replace")):
        return "cp1252"
    plausible = [page for page in _CODE_PAGES[:4] if _spells_words(sample, page)]
    if len(plausible) == 1:
        return plausible[0]

    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=plausible or ["cp1252", *_CODE_PAGES]).best()
    return match.encoding if match else next(iter(plausible), "cp1252")


def _spells_words(sample: bytes, page: str) -> bool:
    """Whether the text, read in this code page, looks like words of the page's own script."""
    try:
        text = sample.decode(page)
    except UnicodeDecodeError:
        return False
    foreign = [char for char in text if not char.isascii() and char not in "µ±°№–\xa0"]
    if page == "gb18030":  # symbols and everyday characters fill the first rows of GB 2312
        return all(b"\xa1" <= char.encode("gb2312", "ignore") < b"\xd8" for char in foreign)
    if page == "cp932":  # symbols, kana and everyday kanji
        return all(b"\x81" <= char.encode(page, "ignore") < b"\x99" for char in foreign)
    words = [word for word in _LETTER_RUN.findall(text) if not word.isascii() and "µ" not in word]
    if not all(char.isalpha() for char in foreign):
        return False
    if not all(word.islower() or word.istitle() or word.isupper() for word in words):
        return False
    if page == "cp1251":
        return all(re.fullmatch("[А-яЁёІіЇїЄє]+", word) for word in words)
    return all(re.search("[A-Za-z]", word) or len(word) == 1 for word in words)
