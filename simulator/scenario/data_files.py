"""The measurement files that a scenario's distributions name, and the account of reading them."""

import hashlib
from dataclasses import replace

from simulator.arrays import Floats
from simulator.measurements import Measurements
from simulator.scenario.distributions import Empirical
from simulator.scenario.messages import explained
from simulator.scenario.schema import Scenario
from simulator.scenario.to_product import data_path

Cache = dict[tuple[object, ...], Measurements]


class DataFiles:
    """With one `cache`, a file is read once however many designs use it."""

    def __init__(self, scenario: Scenario, cache: Cache):
        self._scenario, self._cache = scenario, cache
        self.notes: list[str] = []
        self.checksums: dict[str, str] = {}  # a SHA-256 of the values, by the key that names them

    def values(self, key: str, unit: str | None, table: Empirical) -> Floats:
        return self.read(key, unit, table).values

    def read(self, key: str, unit: str | None, table: Empirical, ids: bool = False) -> Measurements:
        assert table.file is not None
        path = data_path(self._scenario, table.file)
        request = path, unit, ids, table.model_dump_json(exclude={"order", "smooth", "weight"})
        if request not in self._cache:
            with explained(key):
                self._cache[request] = table.read(
                    path, to_unit=unit, asker="empirical", with_ids=ids
                )
        found = self._cache[request]
        self.notes.append(f"{key}: {replace(found, source=table.file).describe()}")
        # A mixture can name several files under one key.
        digest = self.checksums.get(key, "").encode() + found.values.astype("<f8").tobytes()
        self.checksums[key] = hashlib.sha256(digest).hexdigest()
        return found
