"""Numbers and names as people read them, for the terminal, the page and the figures alike."""

import json
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from analysis.statistics.intervals import Estimate
from simulator.outcomes.metrics import metric_of, split_key
from simulator.outcomes.records import Outline
from simulator.units import MICROMETRES, SYMBOLS

NOT_APPLICABLE = "–"

_KINDS = ("rule", "distribution", "method")  # the keys that say what a table of settings is


def number(value: float, digits: int = 4, decimals: int | None = None) -> str:
    """To so many significant digits, or so many decimals; never with an exponent."""
    if decimals is None:
        text = f"{value:,.{_decimals(value, digits)}f}"
        text = text.rstrip("0").rstrip(".") if "." in text else text
    else:
        text = f"{value:,.{decimals}f}"
    return text.replace("-", "−" if re.search("[1-9]", text) else "")


def exact(value: float, digits: int = 10) -> str:
    """A size as it was typed."""
    return number(value, digits).replace(",", "")


def grade_format(sizes: Iterable[float]) -> Callable[[float], str]:
    """Writes each grade with as many decimals as any has, as a catalogue lists them."""
    decimals = max(len(exact(size).partition(".")[2]) for size in sizes)
    return lambda size: number(size, decimals=decimals).replace(",", "")


def edge_format(edges: Sequence[float]) -> Callable[[float], str]:
    """Writes a feature's edges with like decimals, to a thousandth of its narrowest bin at most."""
    typed = max(len(exact(edge, 12).partition(".")[2]) for edge in edges)
    needed = _decimals(min(b - a for a, b in pairwise(edges)), 4)
    return lambda edge: number(edge, decimals=min(typed, needed)).replace(",", "")


def percent(share: float, digits: int = 2) -> str:
    """With enough decimals that only all is 100%, and only none is 0%."""
    nearest_end = min(abs(share), abs(1 - share)) * 100
    decimals = min(max(_decimals(nearest_end, digits), 0 if nearest_end >= 10 else 1), 6)
    return f"{number(round(share * 100, decimals), 10)}%"


def duration(seconds: float) -> str:
    size, symbol = time_unit(seconds)
    return f"{number(seconds / size, 3)} {symbol}"


def time_unit(seconds: float) -> tuple[float, str]:
    return (3600, "h") if seconds >= 7200 else (60, "min") if seconds >= 120 else (1, "s")


def plural(count: float, noun: str) -> str:
    many = re.sub("y$", "ie", re.sub("(ch|ss)$", r"\1e", noun)) + "s"
    written = number(count, 3)
    return f"{written} {noun if written == '1' else many}"


def listing(items: Iterable[str], most: int = 6) -> str:
    """As in "a, b and c", but cut short where there are many."""
    names = list(items)
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def capital(text: str) -> str:
    """For the start of a sentence. The rest stays as it is."""
    return text[:1].upper() + text[1:]


def quoted(names: Iterable[str], most: int = 6) -> str:
    return listing((f'"{name}"' for name in names), most)


def metric_label(key: str) -> str:
    fit = split_key(key)[0]
    return metric_of(key).label + (f' in "{fit}"' if fit else "")


def lower_label(key: str) -> str:
    """A metric's label within a sentence."""
    label = metric_label(key)
    return label if label.startswith(("SD", "Ppk")) else label[0].lower() + label[1:]


def setting_value(value: Any) -> str:
    """As people say it: a table is "centre with gain 0.3", by the rule or distribution it names."""
    if not isinstance(value, dict) or not value:
        return "none" if value is None else _typed(value)
    kinds = [setting_value(value[key]) for key in _KINDS if key in value]
    rest = [
        f"{key} [{setting_value(own)}]" if isinstance(own, dict) else f"{key} {setting_value(own)}"
        for key, own in value.items()
        if key not in _KINDS
    ]
    return " with ".join(filter(None, [*kinds, listing(rest, len(rest))]))


def _typed(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def short_keys(keys: Iterable[str]) -> dict[str, str]:
    """Each dotted key without the steps that go without saying, unless that would be unclear."""
    short = {
        key: re.sub(r"^(components|matching|binning|run)\.|(?<=\.)features\.", "", key)
        for key in keys
    }
    return short if len(set(short.values())) == len(short) else {key: key for key in short}


def describe_settings(settings: Mapping[str, Any], full: bool = False) -> str:
    """`full` gives them as they would be typed."""
    if full:
        return ", ".join(f"{key} = {_typed(value)}" for key, value in settings.items())
    names = short_keys(settings)
    return ", ".join(f"{names[key]} = {setting_value(value)}" for key, value in settings.items())


@dataclass(frozen=True)
class Scale:
    """The unit in which lengths of one kind are shown."""

    symbol: str
    factor: float  # from the scenario's unit

    @classmethod
    def suiting(cls, unit: str, magnitude: float) -> "Scale":
        """Micrometres where millimetres would be mostly zeros."""
        if unit == "mm" and magnitude < 2:
            return cls(SYMBOLS["um"], MICROMETRES["mm"])
        return cls(SYMBOLS[unit], 1.0)


@dataclass(frozen=True)
class Formats:
    """How a scenario's metrics are written. Lengths are in the scales that suit one of its fits."""

    spread: Scale  # for ranges and sds
    position: Scale  # for stack-ups themselves, which may be far from zero
    fineness: float  # the least length worth showing, in the scenario's unit

    @classmethod
    def of(cls, outline: Outline, typical_stackup: float | None, fit: int = 0) -> "Formats":
        width = outline.fits[fit].worst_case_range
        position = Scale.suiting(outline.unit, max(width, abs(typical_stackup or 0)))
        widest = max(own.worst_case_range for own in outline.fits)  # ranges share one column
        return cls(Scale.suiting(outline.unit, widest), position, width / 200)

    def width(self, length: float) -> str:
        return f"{number(length * self.spread.factor, 4)} {self.spread.symbol}"

    def place(self, length: float) -> str:
        """A stack-up or a limit, without its unit."""
        factor = self.position.factor
        return number(round(length * factor, _decimals(self.fineness * factor, 2)), 12)

    def span(self, lower: float, upper: float) -> str:
        return f"{self.place(lower)} to {self.place(upper)}"

    def scale(self, metric: str, difference: bool = False) -> Scale:
        kind = metric_of(metric).kind
        if kind == "length":
            return self.position if _is_place(metric) and not difference else self.spread
        if kind in ("share", "ratio", "flag"):
            return Scale("points" if difference else "%", 100)
        return Scale("s" if kind == "seconds" else "", 1)

    def axis(self, metric: str, difference: bool = False) -> str:
        symbol = self.scale(metric, difference).symbol
        return metric_label(metric) + (f" ({symbol})" if symbol else "")

    def parts(
        self, metric: str, found: Estimate, difference: bool = False, digits: int = 4
    ) -> tuple[str, str]:
        """The mean with its unit, and the interval, to the digits that the interval supports.

        An interval of no width is left empty, and the mean then has so many `digits`.
        """
        if found.mean is None:
            return NOT_APPLICABLE, ""
        scale = self.scale(metric, difference)
        values = [found.mean, *(found.ci or ())]
        half = (values[-1] - values[1]) / 2 * scale.factor if found.ci else 0
        if scale.symbol == "%":
            fine = metric_of(metric).kind == "ratio"
            texts = [percent(value, 3 if fine else 2) for value in values]
        elif half:
            # At least three digits of the mean, at most one past where the interval begins.
            decimals = max(_decimals(half, 1), _decimals(max(map(abs, values)) * scale.factor, 3))
            texts = [number(value * scale.factor, decimals=decimals) for value in values]
        elif _is_place(metric) and not difference:
            texts = [self.place(value) for value in values]
        else:
            texts = [number(value * scale.factor, digits) for value in values]
        if difference:
            texts = [f"+{t}" if v > 0 else t for t, v in zip(texts, values, strict=True)]
        mean = texts[0] if scale.symbol in ("", "%") else f"{texts[0]} {scale.symbol}"
        return mean, f"{texts[1]} to {texts[2]}" if half else ""

    def mean(self, metric: str, found: Estimate, digits: int = 4) -> str:
        if metric_of(metric).kind == "seconds" and found.mean is not None:
            return duration(found.mean)
        return self.parts(metric, found, digits=digits)[0]

    def heading(self, metric: str) -> str:
        """The head of a `column`."""
        symbol = self.scale(metric).symbol
        return metric.removeprefix("fits.").replace("_", " ") + (
            f" ({symbol})" if symbol not in ("", "%") else ""
        )

    def column(self, metric: str, means: Sequence[float | None]) -> list[str]:
        """With no unit, and like decimals: three digits of the largest, and two of the least."""
        scale = self.scale(metric)
        if scale.symbol == "%":
            return [self.parts(metric, Estimate(mean))[0] for mean in means]
        sizes = [abs(mean) * scale.factor for mean in means if mean] or [0]
        typed = max(len(exact(size).partition(".")[2]) for size in sizes)
        decimals = min(max(_decimals(max(sizes), 3), _decimals(min(sizes), 2)), typed)
        return [
            NOT_APPLICABLE if mean is None else number(mean * scale.factor, decimals=decimals)
            for mean in means
        ]

    def with_interval(self, metric: str, found: Estimate, difference: bool = False) -> str:
        mean, interval = self.parts(metric, found, difference)
        return f"{mean} ({interval})" if interval else mean


def _is_place(key: str) -> bool:
    return split_key(key)[1] == "mean"


def _decimals(value: float, digits: int) -> int:
    """The decimals that give a value this many significant digits."""
    return min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 12) if value else 0
