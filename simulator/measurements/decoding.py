"""Bytes to text, for scenario files and measurement files alike."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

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
_PIECE = 2**20  # bytes decoded at a time
_LONGEST_LINE = 5_000_000  # characters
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
class Text:
    """Bytes that are known to be text. It comes with "\\n" line ends and no byte-order mark."""

    data: bytes
    source: str
    encoding: str
    guessed: bool  # true for a legacy code page, which no file declares

    @property
    def start(self) -> str:
        """Enough to tell the format by."""
        return _tidy(self.data[:4000].decode(self.encoding, "replace"))

    def whole(self) -> str:
        return _tidy(self.data.decode(self.encoding, "replace"))

    def lines(self) -> Iterator[str]:
        """The lines with their ends, decoded as they are asked for."""
        return chain.from_iterable(io.StringIO(_tidy(piece)) for piece in self._whole_lines())

    def _whole_lines(self) -> Iterator[str]:
        rest = ""
        for piece in codecs.iterdecode(_pieces(self.data), self.encoding, "replace"):
            text = rest + piece
            end = text.rfind("\n") + 1 or text.rstrip("\r").rfind("\r") + 1
            yield text[:end]
            if len(rest := text[end:]) > _LONGEST_LINE:
                raise InputError(
                    f"{self.source}: a line is longer than the limit of {_LONGEST_LINE:,} "
                    "characters. Put each part in a row of its own."
                )
        yield rest


def open_text(data: bytes, source: str) -> Text:
    """A file as Notepad, Excel or a gauge saved it. `source` names it in errors."""
    declared = _declared_encoding(data)
    decoder = codecs.getincrementaldecoder(declared or "utf-8")()
    for number, piece in enumerate(chain(_pieces(data), [b""])):
        try:
            _refuse_binary(decoder.decode(piece, final=not piece), source)
        except UnicodeDecodeError as error:
            if declared:
                place = min(len(data), (number + 1) * _PIECE) - len(error.object) + error.start
                raise InputError(
                    f"{source}: the file begins as {declared.upper()} text, but is damaged at "
                    f"byte {place + 1}. Save it again as UTF-8."
                ) from None
            for rest in _pieces(data):
                _refuse_binary(rest.decode("latin-1"), source)
            return Text(data, source, _code_page(data), guessed=True)
    return Text(data, source, declared or "utf-8", guessed=False)


def _pieces(data: bytes) -> Iterator[bytes]:
    return (data[start : start + _PIECE] for start in range(0, len(data), _PIECE))


def _tidy(text: str) -> str:
    text = text.lstrip("\ufeff")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text[:-3] + text[-3:].replace("\x1a", "")  # the end-of-file mark of DOS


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
    lines = chain.from_iterable(own.splitlines() for own in _pieces(data) if not own.isascii())
    sample = b"\n".join(islice((line[:500] for line in lines if not line.isascii()), 200))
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
