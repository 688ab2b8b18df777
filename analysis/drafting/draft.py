"""Everything that a new scenario says, gathered from the files and from the user."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from analysis.drafting.interview import (
    Interview,
    Pair,
    checked_names,
    checked_pair,
    checked_unit,
    pair_from,
)
from analysis.drafting.parts import Part, located, toleranced
from simulator.errors import InputError
from simulator.measurements import Measurements
from simulator.spelling import shell_word
from simulator.units import SYMBOLS


@dataclass(frozen=True)
class StackUp:
    parts: Sequence[Part]
    subtracted: Sequence[str]

    @property
    def formula(self) -> str:
        """Such as "bore − shaft"."""
        ordered = sorted(self.parts, key=lambda part: part.name in self.subtracted)
        terms = (f"{'−' if part.name in self.subtracted else '+'} {part.name}" for part in ordered)
        return " ".join(terms).removeprefix("+ ")

    @property
    def span(self) -> Pair:
        """What the tolerances alone allow."""
        lower = upper = 0.0
        for part in self.parts:
            assert part.tolerance is not None
            low, high = part.tolerance
            low, high = (-high, -low) if part.name in self.subtracted else (low, high)
            lower, upper = lower + low, upper + high
        return round(lower, 10) + 0.0, round(upper, 10) + 0.0

    def describe(self, unit: str) -> str:
        lower, upper = self.span
        return (
            f"The stack-up is {self.formula}. The tolerances alone allow it {lower:.10g} to "
            f"{upper:.10g} {SYMBOLS[unit]}."
        )

    def reaches(self, limits: Pair) -> bool:
        return self.span[0] < limits[1] and limits[0] < self.span[1]


@dataclass(frozen=True)
class Draft:
    unit: str
    unit_note: str | None  # if it had to be assumed
    parts: Sequence[Part]
    readings: Sequence[Measurements]  # of each part, in `unit`
    stack_up: StackUp
    limits: Pair | None


def make_draft(
    parts: Sequence[Part],
    subtracted: Sequence[str],
    limits: Pair | None,
    unit: str | None,
    interview: Interview,
) -> Draft:
    parts = [located(part, unit, interview) for part in parts]
    unit, unit_note = (unit, None) if unit else _unit_of(parts, interview)
    readings = [part.read(unit) for part in parts]
    parts = [toleranced(*both, unit, interview) for both in zip(parts, readings, strict=True)]
    stack_up = StackUp(parts, subtracted or _subtracted(parts, interview))
    if limits:
        _refuse_out_of_reach(limits, stack_up, unit)
    else:
        limits = _limits(stack_up, unit, interview)
    return Draft(unit, unit_note, parts, readings, stack_up, limits)


def _unit_of(parts: Sequence[Part], interview: Interview) -> tuple[str, str | None]:
    """The first unit that a file states; and a note if any file is only taken to be in it."""
    stated = {part.path: part.read(None).unit for part in parts}
    unit = next((own if own in SYMBOLS else "mm" for own in stated.values() if own), None)
    silent = " or ".join(str(path) for path, own in stated.items() if not own)
    if unit is None:
        question = f"No unit is stated in {silent}.\nAre the readings in mm, um or in? [mm]"
        if unit := interview.reply(question, lambda text: checked_unit(text or "mm")):
            return unit, None
    unit = unit or "mm"
    note = f"No unit is stated in {silent}: took it to be {SYMBOLS[unit]}."
    return unit, note if silent else None


def _subtracted(parts: Sequence[Part], interview: Interview) -> list[str]:
    names = [part.name for part in parts]

    def parse(text: str) -> list[str]:
        typed = [text] if text in names else re.split(r"\s*,\s*" if "," in text else r"\s+", text)
        return checked_names(list(filter(None, typed)), names, "To subtract")

    question = (
        "The stack-up adds the sizes, or subtracts some: a clearance is the hole less the shaft."
        f"\nWhich to subtract ({', '.join(names)}; Enter for none)?"
    )
    return interview.reply(question, parse) or []


def _limits(stack_up: StackUp, unit: str, interview: Interview) -> Pair | None:
    def parse(text: str) -> Pair | None:
        if not text:
            return None
        limits = checked_pair(pair_from(text), "The limits", one_sided=True)
        _refuse_out_of_reach(limits, stack_up, unit)
        return limits

    question = "Its lower and upper limit (Enter for none)?"
    return interview.reply(f"{stack_up.describe(unit)}\n{question}", parse)


def _refuse_out_of_reach(limits: Pair, stack_up: StackUp, unit: str) -> None:
    if stack_up.reaches(limits):
        return
    names = [part.name for part in stack_up.parts]
    choices = (own for count in range(len(names)) for own in combinations(names, count))
    reaching = [own for own in choices if StackUp(stack_up.parts, own).reaches(limits)]
    mend = "Check the limits, and which sizes are subtracted (--subtract NAME)."
    if len(reaching) == 1:
        flags = " ".join(f"--subtract {shell_word(name)}" for name in reaching[0])
        other = StackUp(stack_up.parts, reaching[0]).formula
        mend = f"For {other}, which could, pass {flags or 'no --subtract'}."
    raise InputError(
        f"No assembly could be within the limits {limits[0]:.10g} to {limits[1]:.10g}. "
        f"{stack_up.describe(unit)} {mend}"
    )
