"""A story for the terminal. All text goes through `Text`, so none of it is read as markup."""

from collections.abc import Iterator

from rich import box
from rich.console import RenderableType
from rich.table import Table as Grid
from rich.text import Text

from analysis.plain_text import printable
from analysis.report.story.parts import Story, Table

_ROWS = 60
_NOTES = 12


def render(name: str, story: Story, notes: list[str]) -> Iterator[RenderableType]:
    yield Text.assemble((printable(name), "bold"), ": ", printable(story.subtitle))
    yield Text()
    yield _bullets(story.findings, "-", "")
    for table in story.tables:
        if table.in_terminal:
            yield Text()
            yield from _table(table)
    if notes:
        more = [f"... and {len(notes) - _NOTES:,} more."] * (len(notes) > _NOTES)
        yield Text()
        yield _bullets([*notes[:_NOTES], *more], "Note:", "yellow")


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def _bullets(sentences: list[str], mark: str, style: str) -> Grid:
    grid = Grid.grid(padding=(0, 1))
    grid.add_column(style=style)
    grid.add_column(overflow="fold")
    for sentence in sentences:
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
