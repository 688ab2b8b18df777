"""Whether a stored study is the one that is being asked for again."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from analysis.storage.manifest import NAME, Manifest, read_manifest
from simulator.errors import InputError

# These decide how many replications there are and what is made of them, not what each one is.
_FREE_TO_CHANGE = ("run.replications", "run.precision", "compare.best", "compare.require")


def check_resumable(folder: Path, wanted: Manifest) -> list[str]:
    """Refuse other rules, a changed scenario or changed data; return any notes."""
    if not (folder / NAME).exists():
        raise InputError(f"{folder}: holds nothing to resume. Check --out, or leave out --resume.")
    stored = read_manifest(folder)
    refusal = f"{folder}: cannot be resumed:"
    mend = "Undo the change, or start afresh with another --out."
    if stored.kind != wanted.kind:
        raise InputError(f"{refusal} it holds the results of `binmate {stored.kind}`.")
    if (stored.rules, stored.format_version) != (wanted.rules, wanted.format_version):
        raise InputError(
            f"{refusal} binmate {stored.package_version} computed its replications under different "
            f"rules from this one ({wanted.package_version}), so old and new ones cannot be mixed. "
            f"Start afresh with another --out, or go on with binmate {stored.package_version}."
        )
    if wanted.question:
        for key, was, now in _changes(_asked(stored), _asked(wanted), ""):
            raise InputError(f"{refusal} --{key} was {was}, and is {now}. {mend}")
    for key, was, now in _changes(stored.scenario, wanted.scenario, ""):
        raise InputError(
            f"{refusal} the scenario has changed: {key} was {was}, and is {now}. {mend}"
        )
    for before, after in zip(stored.designs, wanted.designs, strict=False):
        for key, _, _ in _changes(before.data, after.data, ""):
            raise InputError(f"{refusal} the data in the file of {key} has changed. {mend}")
    if stored.package_version != wanted.package_version:
        return [
            f"This study was begun with binmate {stored.package_version} and resumed with "
            f"{wanted.package_version}, which computes by the same rules."
        ]
    return []


def _asked(manifest: Manifest) -> dict[str, Any]:
    """All that steers a search."""
    question = manifest.question.model_dump() if manifest.question else {}
    return question | {"best": manifest.best, "require": manifest.require}


def _changes(before: Any, after: Any, key: str) -> Iterator[tuple[str, Any, Any]]:
    if key in _FREE_TO_CHANGE:
        return
    if not (isinstance(before, dict) and isinstance(after, dict)):
        if before != after:
            yield key, before, after
        return
    for step in before | after:
        inner = f"{key}.{step}".removeprefix(".")
        yield from _changes(before.get(step, "not set"), after.get(step, "not set"), inner)
    if key in ("components", "compare.vary") and list(before) != list(after):
        yield f"the order of {key}", list(before), list(after)
