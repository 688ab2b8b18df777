"""Asking for what the files do not say; or, with no one to ask, naming the flag that says it."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from simulator.errors import InputError, suggest
from simulator.measurements import Answer, Question
from simulator.spelling import shell_word
from simulator.units import SYMBOLS, UNIT_SPELLINGS

Ask = Callable[[str], str | None]  # shows a question, and gives the reply; None once there is none
Pair = tuple[float, float]
_Reply = TypeVar("_Reply")

_MOST_CHOICES = 40


@dataclass(frozen=True)
class Interview:
    ask: Ask | None

    def reply(self, question: str, parse: Callable[[str], _Reply]) -> _Reply | None:
        """Asks until `parse` takes the reply. None if there is no one to ask."""
        fault = ""
        while self.ask and (text := self.ask(fault + question)) is not None:
            try:
                return parse(text.strip())
            except InputError as error:
                fault, question = f"{error}\n", question.rpartition("\n")[2]
        return None

    def choose(self, name: str, question: Question) -> Answer:
        """The answer to a doubt about one component's file."""
        answers = question.answers
        shown = list(enumerate(answers, 1))
        shown[_MOST_CHOICES:-1] = []

        def parse(text: str) -> Answer:
            for number, answer in enumerate(answers, 1):
                if text == str(number) or (answer.name and text.lower() == answer.name.lower()):
                    return answer
            raise InputError(f"Type a number from 1 to {len(answers)}.")

        choices = "".join(f"  {number}  {answer.meaning}\n" for number, answer in shown)
        if chosen := self.reply(f"{question.doubt}\n{choices}Which for {name}?", parse):
            return chosen
        advice = (f"For {own.meaning}, pass {_flags(name, own)}." for own in question.examples())
        raise InputError(" ".join([question.doubt, *advice]))


def _flags(name: str, answer: Answer) -> str:
    return " ".join(f"--{answer.key} {shell_word(f'{name}={own}')}" for own in answer.arguments())


def pair_from(text: str) -> Pair:
    """Two numbers as people type them: "20 20.021", "20:20,021" or "-inf 0.03"."""
    parts = re.split(r"\s*[:;]\s*|,?\s+(?:to\s+)?", text.strip().replace("−", "-"))
    try:
        lower, upper = (float(part.replace(",", ".")) for part in parts)
    except ValueError:
        raise InputError(f'"{text}" is not two numbers, as in 20:20.021.') from None
    return lower, upper


def checked_pair(pair: Sequence[float], what: str, one_sided: bool = False) -> Pair:
    try:
        lower, upper = map(float, pair)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be two numbers, not {pair!r}.") from None
    if not lower < upper:
        raise InputError(
            f"{what} must be a lower and then a higher number, not {lower:g} {upper:g}."
        )
    if math.isinf(lower) + math.isinf(upper) > one_sided:
        raise InputError(f"{what} must be finite{' on at least one side' * one_sided}.")
    return lower, upper


def checked_unit(text: str) -> str:
    unit = UNIT_SPELLINGS.get(text, text)
    if unit not in SYMBOLS:
        raise InputError(f'unknown unit "{text}". {suggest(unit, SYMBOLS)}')
    return unit


def checked_names(names: Sequence[str], known: Sequence[str], what: str) -> list[str]:
    for name in names:
        if name not in known:
            raise InputError(f'{what}: no component is named "{name}". {suggest(name, known)}')
    return list(names)
