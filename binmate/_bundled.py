"""The scenarios that come with binmate."""

import re
from pathlib import Path

from analysis.storage.files import drafting
from simulator.errors import InputError, suggest
from simulator.siblings import ROOT

# Found by its place, not by import: the user may have a `scenarios` folder of their own.
_FOLDER = ROOT / "scenarios"


def bundled() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.glob("*.toml"))}


def examples() -> dict[str, str]:
    """The bundled scenarios by name, each with a line on what it shows."""
    return {
        name: path.read_text("utf-8").partition("\n")[0].removeprefix("# ")
        for name, path in bundled().items()
    }


def copy_example(name: str, folder: str | Path = ".") -> Path:
    """Copy a bundled scenario and its data into a folder. Nothing is overwritten."""
    known = bundled()
    source = known.get(name.removesuffix(".toml"))
    if source is None:
        raise InputError(f'There is no bundled scenario "{name}". {suggest(name, known)}')
    data = sorted(set(re.findall(r'file = "(.+?)"', source.read_text("utf-8"))))
    copies = {Path(folder, file): (_FOLDER / file).read_bytes() for file in [source.name, *data]}
    target = Path(folder, source.name)
    try:
        for path, content in copies.items():
            if path.exists() and (path == target or path.read_bytes() != content):
                raise InputError(f"{path} already exists. Rename it, or copy to another folder.")
        with drafting(Path(folder), last=source.name) as draft:
            for path, content in copies.items():
                copy = draft / path.relative_to(folder)
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}.") from None
    return target
