"""One component of a new scenario: its readings and its tolerance."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from analysis.drafting.interview import Interview, Pair, checked_pair, pair_from
from simulator.ceilings import MAX_BATCH
from simulator.errors import InputError
from simulator.measurements import Answer, Measurements, Question, miss_hint, read_measurements
from simulator.spelling import shell_word
from simulator.units import SYMBOLS, to_um

_MOST_TRIED = 30  # columns or features that are read to see which suits the tolerance


@dataclass(frozen=True)
class Part:
    name: str
    path: Path
    keys: Mapping[str, Any]  # of its stock table, other than the file
    tolerance: Pair | None = None  # as sizes
    notes: tuple[str, ...] = ()  # on what was not simply given

    def read(self, unit: str | None) -> Measurements:
        keys = dict(self.keys)
        found = read_measurements(
            self.path,
            id_column=keys.pop("id", None),
            with_ids=True,
            to_unit=unit,
            most=MAX_BATCH,
            asker="stock",
            **keys,
        )
        if not len(found.values):
            raise InputError(f"{self.path}: there are no readings under the header.")
        return found

    def given(self, answer: Answer, *notes: str) -> "Part":
        return replace(self, keys={**self.keys, answer.key: answer.value}, notes=self.notes + notes)


def located(part: Part, unit: str | None, interview: Interview) -> Part:
    """The part with the keys that leave no doubt which readings of its file are meant."""
    while True:
        try:
            part.read(unit)
            return part
        except Question as question:
            settled = _evident(part, question, unit)
            settled = settled or part.given(interview.choose(part.name, question))
            if settled.keys == part.keys:  # the answer that was given before has not helped
                raise
            part = settled


def _evident(part: Part, question: Question, unit: str | None) -> Part | None:
    """The one column or feature that has the part's name, or else that suits its tolerance."""
    answers = [own for own in question.answers if own.name]
    named = [own for own in answers if str(own.name).casefold() == part.name.casefold()]
    if len(named) == 1:
        return part.given(named[0], f"Took {named[0].meaning}, which has the component's name.")
    if part.tolerance is None or not 1 < len(answers) <= _MOST_TRIED:
        return None
    shares = []
    for answer in answers:
        try:
            shares.append(
                float(within(part.given(answer).read(unit).values, part.tolerance).mean())
            )
        except Question:
            return None
        except InputError:  # such as a column in another kind of unit
            shares.append(0.0)
    second, best = np.argsort(shares)[-2:]
    if shares[best] < 0.5 or shares[second] > 0.1:
        return None
    chosen = answers[best]
    return part.given(chosen, f"Took {chosen.meaning}, since only its readings suit the tolerance.")


def within(values: np.ndarray, tolerance: Pair) -> np.ndarray:
    """Which readings are good. On the model's grid, one that lies on a limit surely is."""
    (lower, upper), sizes = to_um(tolerance, "mm"), to_um(values, "mm")
    return (sizes >= lower) & (sizes <= upper)


def toleranced(part: Part, found: Measurements, unit: str, interview: Interview) -> Part:
    """The part with the tolerance that was given, or that its file states, or that is asked for."""

    def plausible(tolerance: Pair) -> Pair:
        if not within(found.values, tolerance).any():
            hint = miss_hint(found.values, 0, *tolerance, unit).partition(" Give the nominal")[0]
            raise InputError(
                f"No reading of {part.name} is within its tolerance. {hint} The tolerance is "
                "given as sizes, on the same scale as the readings."
            )
        return tolerance

    stated = found.limits
    if part.tolerance:
        plausible(part.tolerance)
        if stated and stated != part.tolerance:
            note = f"The tolerance is as given, although the file states {_span(stated)}."
            return replace(part, notes=(*part.notes, note))
        return part
    if stated and all(map(math.isfinite, stated)):
        note = "The tolerance is the one that the file states."
        return replace(part, tolerance=plausible(stated), notes=(*part.notes, note))

    says = f"states only one limit ({_span(stated)})" if stated else "states no tolerance"
    spread = _span((found.values.min(), found.values.max()))
    facts = f"{part.path} {says}. Its readings lie from {spread} {SYMBOLS[unit]}."
    tolerance = interview.reply(
        f"{facts}\nSmallest and largest size that the drawing allows for {part.name}?",
        lambda text: plausible(checked_pair(pair_from(text), "The tolerance")),
    )
    if tolerance is None:
        flag = f"--tolerance {shell_word(f'{part.name}=LO:HI')}"
        raise InputError(f"{facts} Pass the drawing's smallest and largest size as {flag}.")
    return replace(part, tolerance=tolerance)


def _span(pair: Pair) -> str:
    return f"{pair[0]:.10g} to {pair[1]:.10g}"
