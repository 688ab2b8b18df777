"""A program written against a release keeps working."""

import json
import runpy
from pathlib import Path

import pytest

from tests.release.surface import surface

HERE = Path(__file__).parent


def lost(released, now, where=""):
    """What the release had and today lacks. There may be more keys, and more at a list's end."""
    if isinstance(released, dict) and isinstance(now, dict):
        for key, value in released.items():
            yield from lost(value, now.get(key, "missing"), f"{where}/{key}")
    elif where.endswith("/required"):
        yield from (f"{where}: now also {name}" for name in now if name not in released)
    elif (now[: len(released)] if isinstance(released, list) else now) != released:
        yield f"{where}: was {released}, and is {now}"


def test_every_name_argument_attribute_flag_key_and_column_is_still_there():
    released = json.loads((HERE / "surface-0.1.0.json").read_text("utf-8"))
    losses = list(lost(released, surface()))
    assert not losses, "\n".join(losses)


@pytest.mark.parametrize("now", [{}, {"f": {"x": ["a"]}}, {"f": {"x": ["b", "a"]}}, {"f": None}])
def test_a_loss_is_noticed(now):
    assert len(list(lost({"f": {"x": ["a", "b"]}}, now))) == 1


def test_a_program_of_the_first_release_runs(capsys):
    runpy.run_path(str(HERE / "program.py"), run_name="__main__")
    assert capsys.readouterr().out.startswith("done with binmate")
