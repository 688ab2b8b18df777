"""What the user asked of a file, and how the reader asks back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from simulator.arrays import Ints
from simulator.errors import InputError
from simulator.spelling import shell_word, toml_value

Asker = Literal["fit", "stock", "empirical"]

ANY = "*"  # in `where`: every row, whatever this column holds
_MOST_LISTED = 30


@dataclass(frozen=True)
class Answer:
    """One way to settle a doubt."""

    meaning: str  # completes "For ..."
    key: str
    value: Any

    @property
    def name(self) -> str | None:
        """That of the one column, feature or sheet that it chooses, if it does."""
        return self.meaning[1:-1] if self.meaning[0] == self.meaning[-1] == '"' else None

    def arguments(self) -> list[str]:
        """What follows the key's flag, for each time that the flag is given."""
        if self.key == "rows":
            return [f"{self.value[0]}:{self.value[1]}"]
        if self.key == "where":
            return [f"{name}={text}" for name, text in self.value.items()]
        return [self.value] if isinstance(self.value, str) else list(self.value)


class NoSuchColumn(InputError):
    """The file lacks a column that was named."""


class Question(InputError):
    """A doubt that a key settles. A caller that can ask the user finds the answers here."""

    doubt: str
    answers: Sequence[Answer]

    def examples(self) -> Sequence[Answer]:
        """Enough answers to show how any of them is given."""
        return self.answers if len(self.answers) <= 3 else [self.answers[0], self.answers[-1]]


@dataclass(frozen=True)
class Request:
    """The arguments of `read_measurements`."""

    source: str  # how messages name the file
    asker: Asker
    columns: tuple[str, ...]
    sheet: str | None
    where: Mapping[str, str]
    rows: tuple[int, int] | None
    id_column: str | None
    with_ids: bool
    unit: str | None  # what the readings are in unless the file says otherwise
    most: int | None

    def ask(self, doubt: str, answers: Iterable[Answer], row: int | None = None) -> Question:
        question = Question()
        question.doubt = f"{self.source}{f', row {row}' if row else ''}: {doubt}"
        question.answers = tuple(answers)
        advice = (f"For {one.meaning}, {self._advice(one)}." for one in question.examples())
        question.args = (" ".join([question.doubt, *advice]),)
        return question

    def _advice(self, answer: Answer) -> str:
        if self.asker == "fit":
            flags = (f"--{answer.key} {shell_word(text)}" for text in answer.arguments())
            return f"pass {' '.join(flags)}"
        table = "stock" if self.asker == "stock" else "empirical"
        return f"put {answer.key} = {toml_value(answer.value)} in the {table} table"

    def refuse_too_many(self, rows: Ints) -> None:
        """`rows` has the row of each reading so far."""
        if self.most is None or len(rows) <= self.most:
            return
        things, mend = "readings", "A sample says as much as all of them."
        if self.asker == "stock":
            things, mend = "parts", "Plan them a lot at a time."
        fewer = int(rows[0]), max(int(rows[0]), int(rows[self.most]) - 1)
        raise self.ask(
            f"holds too many {things}; the limit is {self.most:,}. {mend}",
            [Answer(f"the first {things}", "rows", fewer)],
        )


def row_error(source: str, row: int, message: str) -> InputError:
    """An error that points at a row."""
    return InputError(f"{source}, row {row}: {message}")


def quote(cell: str) -> str:
    """A cell as a message shows it: short, on one line and free of control codes."""
    text = "".join(char if char.isprintable() else " " for char in cell[:60])
    return f'"{text}{"..." * (len(cell) > 60)}"'


def listing(items: Iterable[str]) -> str:
    """The first of these, with commas between."""
    every = list(items)
    return ", ".join(every[:_MOST_LISTED]) + ", ..." * (len(every) > _MOST_LISTED)
