"""All that a program can see of the binmate that is installed, as plain data.

Each release's is kept, and later versions must hold all of it. To record one, in an empty folder:

    python surface.py > surface-VERSION.json
"""

import csv
import dataclasses
import inspect
import json
import shlex
from pathlib import Path

import pandas as pd
import pydantic
import typer
from typer.testing import CliRunner

import binmate
from binmate.cli.commands import app

EVERY_KEY = Path(__file__).resolve().parents[1] / "data/format-1/scenario.toml"
QUICK = "--replications 2 --jobs 1 --set matching.method=exact"
COMMANDS = {
    "run": f"run every-key --events 1 {QUICK}",
    "run without limits": f"run shaft-hole --set run.quantity=50 {QUICK}",
    "compare": f"compare every-key --vary binning.bins=2,3 --best sd --require 'wip <= 99' {QUICK}",
    "plan": "plan every-key",
    "plan by the GA": "plan shaft-hole",
    "plan from readings": "plan empirical --set matching.method=exact",
    "plan with shims": "plan valve-shim",
    "fit": f"fit {shlex.quote(str(EVERY_KEY.with_name('bores.csv')))} --column bore --limits 35 36",
}


def surface():
    printed = {name: _printed(line, name) for name, line in COMMANDS.items()}
    stored = [name for name in COMMANDS if name != "fit"]
    results = {name: binmate.read_results(name) for name in stored}
    results["fit"] = binmate.fit([number**0.5 for number in range(40)], limits=(0, 9))
    commands = typer.main.get_command(app)
    return {
        "names": {name: _name(getattr(binmate, name)) for name in binmate.__all__},
        "commands": {
            name: _flags(own) for name, own in {"": commands, **commands.commands}.items()
        },
        "examples": dict.fromkeys(binmate.examples(), True),
        "json": {name: _shape(document) for name, document in printed.items()},
        "files": {name: _files(Path(name)) for name in stored},
        "results": {name: _attributes(result) for name, result in results.items()},
        "event_log": _shape(binmate.event_log(EVERY_KEY)),
        "scenario": _values(binmate.load(EVERY_KEY)),
        "defaults": _values(
            binmate.Scenario(unit="um", components={n: {"tolerance": (0, 1)} for n in "ab"})
        ),
    }


def _printed(line, folder):
    words = [str(EVERY_KEY) if word == "every-key" else word for word in shlex.split(line)]
    words += ["--json", "--no-report", "--out", folder]
    return json.loads(CliRunner().invoke(app, words, catch_exceptions=False).stdout)


def _name(thing):
    if inspect.isfunction(thing):
        return _arguments(thing)
    if not inspect.isclass(thing):
        return type(thing).__name__
    found = {name: _member(getattr(thing, name)) for name in _public(thing)}
    if issubclass(thing, Exception):
        return {base.__name__: True for base in thing.__mro__}
    if dataclasses.is_dataclass(thing):
        return found | {"()": _arguments(thing)}
    return found


def _public(thing):
    inherited = dir(pydantic.BaseModel)
    return [name for name in dir(thing) if not name.startswith("_") and name not in inherited]


def _member(member):
    return _arguments(member) if inspect.isfunction(member) else True


def _arguments(function):
    every = inspect.signature(function).parameters.values()
    return {
        "in order": [own.name for own in every if own.kind != own.KEYWORD_ONLY],
        "required": [own.name for own in every if own.default is own.empty],
        "defaults": {own.name: repr(own.default) for own in every if own.default is not own.empty},
    }


def _flags(command):
    flags = {
        flag: [f"{0 if own.is_flag else own.nargs} values", *["repeatable"] * own.multiple]
        for own in command.params
        if own.param_type_name == "option"
        for flag in (*own.opts, *own.secondary_opts)
    }
    return flags | {"required": [own.name for own in command.params if own.required]}


def _files(folder):
    return {path.name: _header(path) for path in sorted(folder.iterdir())}


def _header(path):
    if path.suffix != ".csv":
        return True
    return next(csv.reader(path.read_text("utf-8-sig").splitlines()))


def _attributes(result):
    values = {name: getattr(result, name) for name in _public(result)}
    return {
        name: "list" if name in ("notes", "findings", "warnings") else _shape(value)
        for name, value in values.items()
        if not callable(value)
    }


def _shape(value):
    """Keys and kinds without the figures, which a correction may change."""
    if isinstance(value, pd.DataFrame):
        kinds = {name: "O" if own.kind in "OU" else own.kind for name, own in value.dtypes.items()}
        return {"columns": list(value.columns), "kinds": kinds, "index": list(value.index.names)}
    if isinstance(value, dict):
        if set(value) >= {"mean", "ci"} and len(value) == 2:
            return "estimate" if value["mean"] is not None else "empty estimate"
        return {key: _shape(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return {"first": _shape(value[0])} if value and isinstance(value[0], dict) else "list"
    if isinstance(value, bool | str | None):
        return type(value).__name__
    return "path" if isinstance(value, Path) else "number"


def _values(value, within=None):
    """A scenario's attributes, however deep, with their values."""
    if isinstance(value, pydantic.BaseModel):
        if value is within:
            return "itself"
        own = {name: getattr(value, name) for name in _public(value)}
        return {name: _values(inner, value) for name, inner in own.items() if not callable(inner)}
    if isinstance(value, dict):
        return {key: _values(inner, within) for key, inner in value.items()}
    if isinstance(value, list | tuple) and any(isinstance(v, pydantic.BaseModel) for v in value):
        return {str(place): _values(inner) for place, inner in enumerate(value)}
    return "a path" if isinstance(value, Path) or value == str(EVERY_KEY) else repr(value)


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1, ensure_ascii=False))
