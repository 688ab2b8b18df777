"""The errors that binmate raises on purpose. Their messages are written for the user."""

import difflib
from collections.abc import Iterable


class BinmateError(Exception):
    """Any failure that binmate can explain."""


class InputError(BinmateError, ValueError):
    """A scenario, file or argument is wrong. The message names the cause and the mend."""


class RunError(BinmateError):
    """The input was sound, but the work could not be finished."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """The sentence that follows "unknown X": the nearest choice, or else all of them."""
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.strip().lower(), by_lower, n=1)
    if nearest:
        return f'Did you mean "{by_lower[nearest[0]]}"?'
    return f"Choose from: {', '.join(by_lower.values())}."
