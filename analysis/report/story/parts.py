"""What a story is made of, and the sentences and tables that several stories share."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from analysis.report.formatting import Formats, exact, grade_format, listing, percent
from simulator.outcomes.records import GradeOutline, GroupRecord, Outline
from simulator.units import SYMBOLS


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
    findings: list[str]
    tables: list[Table]


def change(new: float, old: float) -> str:
    """Such as "54% less"."""
    if abs(new - old) <= 0.005 * old:
        return "much the same"
    if not old:
        return "more"
    return f"{percent(abs(new / old - 1))} {'less' if new < old else 'more'}"


def describe_limits(outline: Outline, formats: Formats) -> str:
    assert outline.limits is not None
    lower, upper = (None if x is None else formats.place(x) for x in outline.limits)
    text = (
        f"{lower} to {upper}"
        if lower and upper
        else f"at least {lower}"
        if lower
        else f"at most {upper}"
    )
    return f"{text} {formats.position.symbol}"


def surely_within(outline: Outline, group: GroupRecord) -> bool:
    lower, upper = outline.limits or (None, None)
    return (lower is None or group.lower >= lower) and (upper is None or group.upper <= upper)


def describe_bins(outline: Outline) -> str:
    if not outline.binned:
        return "no bins"
    counts = [len(edges) - 1 for edges in outline.edges.values()]
    if len(set(counts)) > 1:
        return f"{listing(map(str, counts), 12)} bins"
    return f"{counts[0]} bin{'s' * (counts[0] != 1)}"


def unused_grades(outline: Outline, grades: GradeOutline, demand: Sequence[float]) -> str:
    written = grade_format(grades.sizes)
    unused = [written(size) for size, n in zip(grades.sizes, demand, strict=True) if n == 0]
    if not unused:
        return f'Every one of the {len(demand)} grades of "{grades.name}" is used.'
    return (
        f'{len(demand) - len(unused)} of the {len(demand)} grades of "{grades.name}" are used; '
        f"never used: {listing(unused, 9)} {SYMBOLS[outline.unit]}."
    )


def bin_span(edges: list[float], index: int) -> str:
    return f"{exact(edges[index], 8)} to {exact(edges[index + 1], 8)}"


def bins_table(outline: Outline) -> Table:
    rows = [
        [name if b == 0 else "", str(b + 1), bin_span(edges, b)]
        for name, edges in outline.edges.items()
        for b in range(len(edges) - 1)
    ]
    note = "A bin holds its lower edge, and the last bin its upper edge too."
    headers = ["Component", "Bin", f"Sizes ({SYMBOLS[outline.unit]})"]
    return Table("Bins", headers, rows, note, in_terminal=False)


def chart_tables(outline: Outline) -> list[Table]:
    """The chart from bin marks to grade, if there is one."""
    grades = outline.grades
    if grades is None or grades.chart is None:
        return []
    written = grade_format(grades.sizes)
    cells = [
        written(c.grade or 0) + ("" if surely_within(outline, c) else "*") for c in grades.chart
    ]
    (name, edges), *other = outline.edges.items()
    columns = [grades.name]
    if other:
        columns = [f"{other[0][0]} {mark}" for mark in range(1, len(other[0][1]))]
    rows = [
        [f"{name} {b + 1}", bin_span(edges, b), *cells[b * len(columns) : (b + 1) * len(columns)]]
        for b in range(len(edges) - 1)
    ]
    notes = [f"Each cell is the grade of {grades.name} to fit, in {SYMBOLS[outline.unit]}."]
    if any(cell.endswith("*") for cell in cells):
        notes.append("* The edges of these bins allow a stack-up outside the limits.")
    if grades.select_by == "reading":
        notes.append("This scenario selects by reading, which is finer than a chart by bin marks.")
    headers = ["Bin mark", "Sizes", *columns]
    title = f"Selection chart for {grades.name}"
    return [Table(title, headers, rows, " ".join(notes), 2, in_terminal=False, own_page=True)]
