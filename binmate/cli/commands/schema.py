"""`binmate schema`."""

from json import dumps

import binmate
from binmate.cli import terminal
from binmate.cli.options import Json


def schema(json: Json = False) -> None:
    """Print the scenario file's JSON Schema, for editors."""
    terminal.say(dumps(binmate.scenario_schema(), indent=None if json else 2))
