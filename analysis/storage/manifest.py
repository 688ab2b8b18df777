"""`manifest.json`: what a result folder holds, and the scenario that it came from."""

import hashlib
import json
import math
from pathlib import Path
from typing import Any, Literal

import tomli_w
from pydantic import Field, ValidationError

from analysis.storage import migrations
from analysis.storage.files import write_atomically
from simulator.errors import InputError
from simulator.outcomes.records import Outline, Record
from simulator.scenario.schema import Scenario
from simulator.version import RULES, __version__

FORMAT_VERSION = 2
NAME = "manifest.json"
# What reading, migrating and validating can raise on a record that is not as it was written.
MISSHAPEN = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)

Kind = Literal["run", "compare", "plan", "optimize"]


class DesignEntry(Record):
    settings: dict[str, Any]
    outline: Outline
    data: dict[str, str] = {}  # a SHA-256 of the values that each key read from files


class Failure(Record):
    """A replication that could not be finished. Designs count from 0, replications from 1."""

    design: int
    replication: int
    error: str


class Question(Record):
    """What a search was asked."""

    free: list[str]  # as typed
    budget: int  # of trials


class Trial(Record):
    """A design, as the search's own replications showed it."""

    number: int  # from 1, which is the start
    value: float | None  # of the metric that is sought
    qualifies: bool  # it is sound, and meets the requirements with room for chance
    settings: dict[str, Any] = {}  # of the free keys


class Searched(Record):
    """How a search went."""

    trials: int
    replications: int  # of a whole trial
    open_ended: bool  # more trials would have tried more designs
    stand_in: bool  # for the line, in some trials or all
    start: dict[str, Any]  # the starting value of each free key
    gains: list[Trial]  # those that were better than all before them
    of_keys: list[Trial]  # every trial of the free keys
    needless_bins: int  # that were taken out of the winner


class Manifest(Record):
    format_version: int  # of the files as they lie; what is read from them has today's shape
    package_version: str
    rules: int  # by which the replications were computed
    kind: Kind
    name: str
    seed: int
    scenario: dict[str, Any]
    scenario_toml: str
    designs: list[DesignEntry] = Field(min_length=1)
    best: str | None = None
    require: list[str] = []
    question: Question | None = None  # these two are of `optimize`
    searched: Searched | None = None
    complete: bool = False
    notes: list[str] = []
    failures: list[Failure] = []
    files: dict[str, str] = {}  # a SHA-256 of each file that the results are read from


def new_manifest(kind: Kind, scenario: Scenario, designs: list[DesignEntry]) -> Manifest:
    data = scenario.to_dict()
    study = scenario.compare
    return Manifest(
        format_version=FORMAT_VERSION,
        package_version=__version__,
        rules=RULES,
        kind=kind,
        name=scenario.name,
        seed=scenario.run.seed,
        scenario=strict(data),
        scenario_toml=tomli_w.dumps(data),
        designs=designs,
        best=study and study.best,
        require=list(study.require) if study else [],
    )


def strict(value: Any) -> Any:
    """JSON has no infinity, so a one-sided limit is stored as the text "inf" or "-inf"."""
    if isinstance(value, dict):
        return {key: strict(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [strict(inner) for inner in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def write_manifest(folder: Path, manifest: Manifest) -> None:
    with write_atomically(folder / NAME) as path:
        path.write_text(manifest.model_dump_json(indent=1) + "\n", encoding="utf-8")


def completed(folder: Path, manifest: Manifest, files: list[str]) -> Manifest:
    """Mark the folder as whole, with a checksum of each of these files."""
    checksums = {name: _checksum(folder / name) for name in files}
    manifest = manifest.model_copy(update={"complete": True, "files": checksums})
    write_manifest(folder, manifest)
    return manifest


def read_manifest(folder: Path) -> Manifest:
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder.")
    path = folder / NAME
    if not path.is_file():
        raise InputError(f"{folder}: not a binmate result folder; it has no {NAME}.")
    try:
        data = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        raise damaged(path, str(error)) from None
    version = data.get("format_version") if isinstance(data, dict) else None
    if type(version) is not int or version < 1:
        raise damaged(path, "it has no valid format_version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{folder}: written by a newer binmate, in format version {version}. This one "
            f"({__version__}) reads up to version {FORMAT_VERSION}. Upgrade binmate."
        )
    try:
        return Manifest.model_validate(migrations.manifest(data) if version == 1 else data)
    except MISSHAPEN as error:
        raise damaged(path, first_fault(error)) from None


def verify(folder: Path, manifest: Manifest) -> None:
    """Refuse a folder that is unfinished, or whose data is not as it was written."""
    mend = "Run the same command again" + (" with --resume." if manifest.kind != "plan" else ".")
    if not manifest.complete:
        raise InputError(f"{folder}: these results are unfinished. {mend}")
    for name, checksum in manifest.files.items():
        path = folder / Path(name).name
        if not path.is_file():
            raise InputError(f"{folder}: damaged: {name} is missing. {mend}")
        if _checksum(path) != checksum:
            raise InputError(f"{folder}: damaged: {name} has been cut short or changed. {mend}")


def damaged(path: Path, why: str) -> InputError:
    return InputError(f"{path}: damaged ({why}). Restore it from a copy, or run the command again.")


def first_fault(error: Exception) -> str:
    if not isinstance(error, ValidationError):
        return f"{error} is missing" if isinstance(error, KeyError) else str(error)
    fault = error.errors()[0]
    return f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}".removeprefix(": ")


def _checksum(path: Path) -> str:
    """Line ends do not count: version control and file transfers change them."""
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block.replace(b"\r", b""))
    return digest.hexdigest()
