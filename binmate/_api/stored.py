"""`read_results` and `report`."""

from pathlib import Path

from analysis.results.reading import Result, read_folder
from binmate._api.loading import FilePath


def read_results(folder: FilePath) -> Result:
    """Open a result folder of this or any earlier version."""
    return read_folder(Path(folder))


def report(folder: FilePath) -> Path:
    """Rebuild a result folder's report and figures, without simulating."""
    return read_results(folder).write_report(Path(folder))
