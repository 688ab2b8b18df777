"""What a story is made of. The terminal and the page both show it."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Finding:
    text: str
    warning: bool = False
    figure: str | None = None  # the key of the figure that belongs beside it


@dataclass(frozen=True)
class Headline:
    label: str
    value: str
    note: str = ""  # such as the interval, or what parts give as they come


@dataclass(frozen=True)
class Table:
    title: str
    headers: list[str]
    rows: list[list[str]]
    note: str = ""
    text_columns: int = 1  # the first so many hold text; the rest, numbers
    in_terminal: bool = True
    marked: frozenset[int] = field(default_factory=frozenset)  # rows to stand out
    own_page: bool = False  # a sheet for the shop floor, printed apart


@dataclass(frozen=True)
class Story:
    subtitle: str
    verdict: Finding  # a sentence or two for a plant manager
    headlines: list[Headline] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def joined(first: Finding, *others: Finding) -> Finding:
    """Several findings as one, beside the first figure that any of them names."""
    every = first, *others
    return Finding(
        " ".join(own.text for own in every),
        any(own.warning for own in every),
        next((own.figure for own in every if own.figure), None),
    )
