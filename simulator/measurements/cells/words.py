"""The words by which rows and columns are known, in the shop floor's commonest languages.

They are a shortcut and no more: what they miss, `tables` judges by the structure of the file.
"""

import re
import unicodedata

from simulator.measurements.cells.numerals import numeral


def _any_of(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


# Labels of rows under the data.
SUMMARY = _any_of(
    r"(?:(?:grand|overall|sample|batch) )?(?:mean|average|avg|median|(?:sub)?totals?|sum|summary"
    r"|x-?bar|x̄|st(?:an)?d(?:ard)?[. _]*dev(?:iation)?(?:\.[sp])?|stdev|std|sigma|variance|count"
    r"|minimum|maximum|[cp]pk|mittel(?:wert)?|durchschnitt|summe|gesamt|anzahl|spannweite"
    r"|standardabweichung|stabw|moyenne|écart[- ]type|somme|media|promedio|totale|среднее|итого"
    r"|平均值?|平均値|合计|合計)(?: (?:value|size|diameter|of .{1,30}))?(?: ?[(\[].{1,20})?[.:= ]*"
)
# These could as well be an operator's name or a verdict.
MAYBE_SUMMARY = _any_of(
    r"(?:min|max|n|sd|range|[cp]p|[lu][sc]l|nominal|ø)[.:= ]*|n ?= ?\d+"
    r"|(?:mean|average|avg|median|total|min|max|mittelwert|summe)\.? \D+"
)

# Labels of rows above the data. Q-DAS exports put a key number in front.
LOWER_LIMIT = _any_of(
    r"(?:K?\d{4} )?(?:lsl|usg|ugw|lower (?:spec\w*\.?(?: limit)?|limit)"
    r"|untere[rs]? (?:spezifikations|toleranz)?grenz\w+)(?: ?[(\[].{1,9})?[: ]*"
)
UPPER_LIMIT = _any_of(
    r"(?:K?\d{4} )?(?:usl|osg|ogw|upper (?:spec\w*\.?(?: limit)?|limit)"
    r"|obere[rs]? (?:spezifikations|toleranz)?grenz\w+)(?: ?[(\[].{1,9})?[: ]*"
)
SETTING = _any_of(
    r"(?:K?\d{4} )?(?:[+-] ?)?(?:nominal|target|tol|toleran[cz]\w*|lower|upper|nennma\S*"
    r"|soll(?:wert|ma\w+)?|untere[rs]?|obere[rs]?|[lu][st]l|[uo]sg|[uo]gw|resolution)"
    r"(?:[ .:=]\D*|[+-])?"
)
CAPTION = _any_of(r"\D+[:=]|#(?: .*)?")
UNIT = _any_of(r"(?:K?\d{4} )?(?:units?|uom|einheit|maßeinheit|unité)")

# Names of a column that says what each row measures, and cells that only pass judgement.
FEATURE = _any_of(
    r"(?:feature|characteristic|dimension|parameter|(?:prüf)?merkmal)s?"
    r"(?:[ _-]?(?:name|id|no|nr|bezeichnung))?\.?"
)
VERDICT = _any_of(r"n?\.?ok|ng|n?\.?i\.?o\.?|pass(?:ed)?|fail(?:ed)?|true|false|yes|no|good|bad")

# Cells that stand where a reading should.
NO_READING = _any_of(
    r"[+-]?(?:nan|inf(?:inity)?|∞)|n[/.]?a\.?|null|none|missing|err(?:or)?(?:\W*\d*|: .*)"
    r"|fehler|fail(?:ed)?|invalid|over(?:flow|load)?|nok|[-–—?*]{1,2}|#[A-Z/0]+[!?]?|#{3,}"
    r"|[<>~=]\s*[\d.,]+|[+-]?\d*[.,]\d\S*|[+-]?\d+[.,]\S+"
)
RULE = re.compile(r"[-=_*+|:~─═ ]*[-=_─═]{3}[-=_*+|:~─═ ]*")
DATE_OR_TIME = re.compile(r"\d+[-./]\d+[-./]\d+(?:[ T/].*)?|\d+:\d\d.*")

_SERIAL = _any_of(r"(?:.* )?(?:u?id|ids|serial|sn|s n|barcode|dmc|\w*ident\w*|serien\w*)(?: .*)?")
_COUNTER = _any_of(
    r"(?:.* )?(?:no|nr|num|number|\w*nummer|#|№|номер)|part|partid|partnb|piece|item|teil|tag"
    r"|label|name|index|idx|row|obs|编号|番号"
)
_CIRCUMSTANCE = _any_of(
    r"(?:batch|lot|charge|los|order|auftrag|sample|subgroup|group|trial|run|shift|schicht|date"
    r"|datum|time|timestamp|zeit|day|year|operator|prüfer|machine|maschine|cavity|nest|station"
    r"|gauge|bin|temp|temperature?)(?: ?(?:id|no|nr|num|number|s?nummer|#))?"
)


def fold(name: str) -> str:
    """A name without the differences of case, spacing and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def are_failed_readings(cells: list[str]) -> bool:
    """Whether these cells stand where readings should. Beside a name, "Error" is a name too."""
    others = [cell for cell in cells if cell and not numeral(cell)]
    return bool(others) and all(NO_READING.fullmatch(cell[:200]) for cell in others)


def _spaced(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|[#№]", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200])))


def is_circumstance(name: str) -> bool:
    """Whether a column tells when, where or by whom a part was measured."""
    return bool(_CIRCUMSTANCE.fullmatch(_spaced(name)))


def id_rank(name: str) -> int:
    """2 for a name that promises one id per part, 1 for a name that allows it, else 0."""
    words = _spaced(name)
    if is_circumstance(name):
        return int(words.lower().startswith("sample"))
    return 2 if _SERIAL.fullmatch(words) else int(bool(_COUNTER.fullmatch(words)))
