"""Holding sentences to the data.

A claim is a pattern and a function. In the pattern, # is a number, @ a quoted name and § a design.
The function takes the names and designs, and gives what the numbers should be; or, for a pattern
without numbers, whether it is true.
"""

import re

_NUMBER = r"(?P<n{}>[−+]?\d[\d,]*(?:\.\d+)?(?:%| points| h\b| min\b)?)(?: µm| s\b)?"
_PLACES = {"@": r'"(?P<t{}>[^"]+)"', "§": r"[Dd]esign (?P<d{}>\d+)\b(?: \([^)]*\))?", "#": _NUMBER}
_SCALES = {"%": 0.01, " points": 0.01, " h": 3600, " min": 60, "": 1}
_NO_FIGURES = re.compile(r'"[^"]*"|95%|[Dd]esigns? \d[\d, and]*(more)? ?(\([^)]*\))?|\d+ more')


def assert_borne_out(findings, claims):
    """Every claim that is made holds, and no figure stands outside a claim."""
    for text in findings:
        unchecked = list(text)
        for pattern, truth in claims.items():
            for match in re.finditer(_expanded(pattern), text):
                _check(match, truth)
                unchecked[match.start() : match.end()] = " " * len(match[0])
        rest = _NO_FIGURES.sub("", "".join(unchecked))
        assert not re.search(r"\d", rest), f"no claim covers {rest!r} of {text!r}"


def _expanded(pattern):
    return re.sub("[#@§]", lambda place: _PLACES[place[0]].format(place.start()), pattern)


def _check(match, truth):
    found = match.groupdict().items()
    expected = truth(*(int(v) if k[0] == "d" else v for k, v in found if k[0] != "n"))
    written = [text for key, text in found if key[0] == "n"]
    if not written:
        assert expected, match.string
        return
    values = expected if isinstance(expected, tuple | list) else [expected]
    for text, value in zip(written, values, strict=True):
        digits, unit = re.fullmatch(r"(.*\d)(.*)", text.rstrip(",")).groups()
        shown = float(digits.replace(",", "").replace("−", "-"))
        half_digit = 0.5 * 10 ** -len(digits.partition(".")[2])
        assert abs(shown - value / _SCALES[unit]) <= half_digit + 1e-9, (text, value, match.string)
