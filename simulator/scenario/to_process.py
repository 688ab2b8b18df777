"""From a component's table to its process, with what the user should know of that."""

from dataclasses import replace
from functools import partial, reduce
from pathlib import Path

import numpy as np

from simulator.arrays import Floats
from simulator.errors import InputError
from simulator.matching.registry import find_method
from simulator.process.distributions import Distribution, Resampled
from simulator.process.feature import Feature, Wear
from simulator.process.gauge import Gauge
from simulator.process.process import Process
from simulator.process.steering import Alternate, Centre, Steering, ToSuit
from simulator.process.wander import Wander
from simulator.product.component import full_name
from simulator.scenario import features, order
from simulator.scenario.data_files import DataFiles
from simulator.scenario.distributions import Empirical
from simulator.scenario.schema import Scenario
from simulator.scenario.to_product import data_path, key_of, tolerance_of
from simulator.units import MICROMETRES, to_um


class ProcessBuilder:
    def __init__(self, scenario: Scenario, name: str, files: DataFiles):
        self._scenario, self._name, self._files = scenario, name, files
        self._component = scenario.machined[name]
        self._tables = list(self._component.sizes.values())
        self._keys = [key_of(name, "", own).rstrip(".") for own in self._component.sizes]
        self.notes: list[str] = []
        self.cautions: list[str] = []  # reasons to doubt the results

    def process(self) -> Process:
        groups, unit = self._measured_together(), self._scenario.unit
        joined = {f: values for group in groups for f, values in self._joined(group).items()}
        found = [
            self._feature(f, full_name(self._name, None, name), joined.get(f))
            for f, name in enumerate(self._component.sizes)
        ]
        for group in groups:
            self._share_rows(found, group)
        for f, feature in enumerate(found):
            if feature.replayed:
                found[f] = self._replayed(f, feature)
            if isinstance(self._tables[f].size, Empirical) and feature.follows is None:
                self._check_order(found, f)
        process = Process(self._name, tuple(found), unit, self._component.correlations())
        if process.mixing is None:
            raise InputError(
                f"{key_of(self._name, 'correlation')}: is impossible beside this wander: features "
                "that wander so differently cannot follow each other so closely. Give them the "
                "same wander, or a lower correlation."
            )
        return process

    def _feature(self, f: int, name: str, values: Floats | None) -> Feature:
        table, key, unit = self._tables[f], self._keys[f], self._scenario.unit
        gauge, drift = table.gauge or features.Gauge(), table.drift or features.Drift(per_part=0)
        tolerance = tolerance_of(table, unit)
        return Feature(
            name,
            key,
            self._size(f, values),
            tolerance,
            Wear(
                float(f"{drift.per_part * MICROMETRES[unit]:.12g}"),  # finer than the grid
                drift.reset_every,
                drift.start == "random",
            ),
            Gauge(*to_um([gauge.bias, gauge.sd, gauge.resolution], unit).tolist()),
            Wander(table.wander.scales) if table.wander else None,
            _steering(table.steer, f"{key}.steer", tolerance, unit) if table.steer else None,
            isinstance(table.size, Empirical) and table.size.order == "as-measured",
        )

    def _size(self, f: int, values: Floats | None) -> Distribution:
        size, key = self._tables[f].size, f"{self._keys[f]}.size"
        if size is None:
            raise InputError(
                f"{key}: is needed to simulate the line, as in "
                'size = { distribution = "normal", mean = 35.009, sd = 0.003 }. '
                "With only stock, use `binmate plan`."
            )
        if values is not None:
            return size.build(lambda _: values)
        return size.build(partial(self._files.values, key, self._scenario.unit))

    def _measured_together(self) -> list[list[int]]:
        """Sets of features that are `empirical` from one file."""
        by_file: dict[tuple[Path, str | None], list[int]] = {}
        for f, table in enumerate(self._tables):
            if isinstance(size := table.size, Empirical) and size.file:
                path = data_path(self._scenario, size.file).resolve()
                by_file.setdefault((path, size.sheet), []).append(f)
        return [group for group in by_file.values() if len(group) > 1]

    def _joined(self, group: list[int]) -> dict[int, Floats]:
        """Each feature's readings of the parts that have them all, in the order of the first's."""
        readings, parts = [], []
        for f in group:
            size = self._tables[f].size
            assert isinstance(size, Empirical)
            long = bool(size.where)  # a row per part and feature
            found = self._files.read(f"{self._keys[f]}.size", self._scenario.unit, size, ids=long)
            names = found.ids if long else found.rows.tolist()
            if names is None or len(set(names)) < len(names):
                names = list(range(-len(found.values), 0))  # only their order pairs them
            readings.append(dict(zip(names, found.values.tolist(), strict=True)))
            parts.append(names)
        shared = reduce(set.intersection, map(set, parts))
        by_order = any(own and own[-1] == -1 for own in parts)
        if not shared or (by_order and len(set(map(len, parts))) > 1):
            counts = " and ".join(f"{len(own):,}" for own in parts)
            raise InputError(
                f"{self._keys[group[1]]}.size: features from one file are drawn from the same "
                f"part, but their readings ({counts}) cannot be paired. Give each part one row, "
                "or an id."
            )
        if lacking := len(set().union(*parts)) - len(shared):
            self.notes.append(
                f'{lacking:,} measured part(s) of "{self._name}" lack a feature, and are not drawn.'
            )
        whole = [part for part in parts[0] if part in shared]
        return {
            f: np.array([own[p] for p in whole]) for f, own in zip(group, readings, strict=True)
        }

    def _share_rows(self, found: list[Feature], group: list[int]) -> None:
        """One feature of the group chooses each row, and the others follow it."""
        correlated = [f for f in group if np.count_nonzero(self._component.correlations()[f]) > 1]
        choosing = [f for f in group if found[f].replayed or found[f].wander]
        leader = [*correlated, *choosing, *group][0]
        replayed = any(found[f].replayed for f in group)
        if correlated[1:]:
            raise InputError(
                f'{key_of(self._name, "correlation")}: "{found[correlated[1]].name}" is drawn from '
                f'the same row of its file as "{found[leader].name}", which gives it the '
                "correlation that was measured. Leave it out."
            )
        for f in group:
            if f != leader and found[f].wander:
                self.notes.append(
                    f'{self._keys[f]}.wander is not used: "{found[f].name}" comes from the same '
                    f'measured part as "{found[leader].name}", and wanders only as far as the '
                    'two are alike. With order = "as-measured", each keeps its own wander.'
                )
            follower = replace(found[f], follows=leader, wander=None, replayed=False)
            found[f] = replace(found[f], replayed=replayed) if f == leader else follower

    def _replayed(self, f: int, feature: Feature) -> Feature:
        if np.count_nonzero(self._component.correlations()[f]) > 1:
            raise InputError(
                f'{key_of(self._name, "correlation")}: "{feature.name}" is replayed as measured, '
                "so it cannot be made to follow another feature. Take both from one file."
            )
        if feature.wander:
            self.notes.append(f"{feature.key}.wander is not used: a replay has the readings' own.")
        return replace(feature, wander=None)

    def _check_order(self, found: list[Feature], leader: int) -> None:
        """Of an `empirical` feature, and those that take its rows. Each doubt is raised once."""
        size, first = self._tables[leader].size, found[leader]
        assert isinstance(size, Empirical)
        source = size.file or f'the list for "{first.name}"'
        columns = [
            own.size.values
            for own in found
            if (own is first or own.follows == leader) and isinstance(own.size, Resampled)
        ]
        doubts = []
        if first.replayed:
            doubts = [order.sorted_replay(own, source, first.key) for own in columns]
            doubts.append(
                order.short_replay(columns[0], source, *self._held(), self._component.machines)
            )
        elif not first.wander:
            each = (order.drawn_at_random(own, source, first.key) for own in columns)
            doubts = [next(filter(None, each), None)]
        self.cautions += dict.fromkeys(filter(None, doubts))

    def _held(self) -> tuple[str, int]:
        """What the method chooses from, and how many of this component's parts that is."""
        matching, quantity = self._scenario.matching, self._scenario.run.quantity
        if find_method(matching.method).rule:
            return "pool", matching.pool
        batch = min(matching.batch_size, quantity or matching.batch_size)
        return "batch", batch * self._component.per_assembly


def _steering(
    table: features.Steer, key: str, tolerance: tuple[float, float], unit: str
) -> Steering:
    if table.rule == "to-suit":
        return ToSuit()
    if table.rule == "alternate":
        return Alternate(tuple(to_um(table.offsets, unit).tolist()), table.every)
    target = sum(tolerance) / 2 if table.target is None else float(to_um(table.target, unit))
    if not tolerance[0] <= target <= tolerance[1]:
        raise InputError(
            f"{key}.target: {table.target} lies outside the tolerance. It is a size, with the "
            "nominal included."
        )
    rule = Centre(table.gain, table.delay, target)
    if rule.gain >= rule.greatest_gain - 1e-12:
        raise InputError(
            f"{key}.gain: with a delay of {rule.delay}, corrections at a gain of {rule.gain:g} "
            f"would swing ever wider. Keep it well under {rule.greatest_gain:.3g}."
        )
    return rule
