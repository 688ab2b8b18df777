"""A story for the terminal. All text goes through `Text`, so none of it is read as markup."""

from collections.abc import Iterator

from rich import box
from rich.console import RenderableType
from rich.table import Table as Grid
from rich.text import Text

from analysis.plain_text import printable
from analysis.report.story.parts import Finding, Headline, Story, Table

_ROWS = 60
_NOTES = 12


def render(name: str, story: Story) -> Iterator[RenderableType]:
    yield Text.assemble((printable(name), "bold"), ": ", printable(story.subtitle))
    yield Text()
    yield _text(story.verdict.text, "bold yellow" if story.verdict.warning else "bold")
    if story.headlines:
        yield Text()
        yield _headlines(story.headlines)
    if story.findings:
        yield Text()
        yield _bullets([(_mark(own), own.text) for own in story.findings])
    for table in story.tables:
        if table.in_terminal:
            yield Text()
            yield from _table(table)
    if sheets := [
        table.title for table in story.tables if table.own_page and not table.in_terminal
    ]:
        yield Text()
        yield _text(f"Sheets to print, in the report: {'; '.join(sheets)}.", "dim")
    if notes := story.notes:
        if (more := len(notes) - _NOTES) > 1:  # the last are the ones that tell of failures
            half = _NOTES // 2
            notes = [*notes[:half], f"... {more:,} more, which the report has ...", *notes[-half:]]
        yield Text()
        yield _bullets([(Text("Note:", "yellow"), note) for note in notes])


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def _mark(finding: Finding) -> Text:
    return Text("!", "bold yellow") if finding.warning else Text("-")


def _headlines(headlines: list[Headline]) -> Grid:
    grid = Grid.grid(padding=(0, 2), pad_edge=True)
    for _ in range(3):
        grid.add_column(overflow="fold")
    for own in headlines:
        grid.add_row(_text(own.label), _text(own.value, "bold"), _text(own.note, "dim"))
    return grid


def _bullets(items: list[tuple[Text, str]]) -> Grid:
    grid = Grid.grid(padding=(0, 1))
    grid.add_column()
    grid.add_column(overflow="fold")
    for mark, sentence in items:
        grid.add_row(mark, _text(sentence))
    return grid


def _table(table: Table) -> Iterator[RenderableType]:
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, header in enumerate(table.headers):
        # Folding, since cutting a number short would change it.
        justify = "left" if index < table.text_columns else "right"
        grid.add_column(_text(header), justify=justify, overflow="fold")  # type: ignore[arg-type]
    for index, row in enumerate(table.rows[:_ROWS]):
        grid.add_row(*map(_text, row), style="bold" if index in table.marked else "")
    yield _text(table.title, "bold")
    yield grid
    if len(table.rows) > _ROWS:
        yield _text(f"... and {len(table.rows) - _ROWS:,} more rows, which the report has.", "dim")
    if table.note:
        yield _text(table.note, "dim")
