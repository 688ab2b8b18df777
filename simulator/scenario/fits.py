"""The `[fits.NAME]` tables, `[assembly]`, and what the terms of a fit name."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from simulator.ceilings import MAX_MACHINES
from simulator.errors import suggest
from simulator.product.component import ONLY_FEATURE, full_name
from simulator.scenario.components import Component
from simulator.scenario.distributions import Time
from simulator.scenario.fields import Coefficient, Count, Limits, Number, Table, at_most
from simulator.scenario.graded import GradedComponent
from simulator.scenario.keys import quote

Components = Mapping[str, Component | GradedComponent]
Place = tuple[str, int, str]  # one size in an assembly: component, position from 1, feature


class Specification(Table):
    """What a stack-up should come to."""

    offset: Number = 0.0
    """A constant that is added to the stack-up."""
    limits: Limits | None = None
    """[lower, upper] for the stack-up. One may be -inf or inf."""
    target: Number | None = None
    """What the stack-up is aimed at. Default: the middle of two finite limits."""

    @model_validator(mode="after")
    def _sensible_limits(self) -> Self:
        if self.limits is not None:
            if all(map(math.isinf, self.limits)):
                raise ValueError('both "limits" are infinite: give one, or leave the key out')
            if self.target is not None and not self.limits[0] <= self.target <= self.limits[1]:
                raise ValueError(
                    f"target {self.target} lies outside the limits {list(self.limits)}"
                )
        return self

    @property
    def aim(self) -> float | None:
        """The target; by default the middle of two finite limits."""
        if self.target is None and self.limits and all(map(math.isfinite, self.limits)):
            return sum(self.limits) / 2
        return self.target


class Assembly(Specification):
    """The stations; and the specification too, in a scenario that has no `[fits]`."""

    stations: Annotated[Count, at_most(MAX_MACHINES, "stations")] = 1
    """Stations that work side by side."""
    cycle_time: Time = 0.0
    """Seconds for one assembly: a number or a distribution."""


def _dotted(terms: Any) -> Any:
    """TOML reads `piston.skirt = -1`, without quotes, as a table within a table."""
    if not isinstance(terms, dict):
        return terms
    flat: dict[str, Any] = {}
    for key, value in terms.items():
        inner = _dotted(value)
        flat |= {f"{key}.{k}": v for k, v in inner.items()} if inner is not value else {key: value}
    return flat


class Fit(Specification):
    """offset + Σ coefficient × size, over its terms."""

    terms: Annotated[dict[str, Coefficient], Field(min_length=1), BeforeValidator(_dotted)]
    """Each size's coefficient: { cylinder = 1, "piston.skirt" = -1, "gear.2" = 1 }."""


def coefficients(fit: Fit, components: Components) -> dict[Place, float]:
    """What each size counts in a fit. A term without a position counts for every position."""
    names, found = dict(_term_names(components)), Counter[Place]()
    for term, coefficient in fit.terms.items():
        found.update(dict.fromkeys(names[term], coefficient))
    return {place: value for place, value in found.items() if value}


def check_fits(fits: Mapping[str, Fit], components: Components, named: bool) -> None:
    """Raise a ValueError for the first fault. `named`: the fits are from `[fits]`."""
    spelt = list(_term_names(components))
    for name, times in Counter(name for name, _ in spelt).most_common(1):
        if times > 1:
            raise ValueError(f'"{name}" could mean two things. Rename a component or a feature')
    used: dict[Place, list[str]] = {place: [] for _, places in spelt for place in places}
    for name, fit in fits.items():
        key = f"fits.{quote(name)}" if named else "assembly"
        for term in fit.terms:
            if term not in dict(spelt):
                raise ValueError(f"{key}.terms: {_unknown(term, components)}")
        places = coefficients(fit, components)
        _check_grades(key, fit, places, components)
        for place in places:
            used[place].append(name)
    _check_use(used, components)


def _term_names(components: Components) -> Iterator[tuple[str, list[Place]]]:
    """Every name that a term can have, with the sizes that it stands for."""
    for name, component in components.items():
        positions = range(1, component.per_assembly + 1)
        for feature in component.sizes if isinstance(component, Component) else [ONLY_FEATURE]:
            yield full_name(name, None, feature), [(name, p, feature) for p in positions]
            if len(positions) > 1 or f"{name}.1" not in components:
                yield from ((full_name(name, p, feature), [(name, p, feature)]) for p in positions)


def _unknown(term: str, components: Components) -> str:
    owner, _, rest = term.partition(".")
    component, position = components.get(owner), rest.partition(".")[0]
    if component and position.isdecimal() and not 1 <= int(position) <= component.per_assembly:
        return (
            f'"{term}" names position {position}, but "{owner}" has per_assembly = '
            f"{component.per_assembly}. Positions count from 1"
        )
    names = [name for name, _ in _term_names(components)]
    plain = [n for n in names if position.isdecimal() or not any(map(str.isdecimal, n.split(".")))]
    own = [name for name in plain if name.partition(".")[0] == owner]
    return f'"{term}" names no feature. {suggest(term, own or plain or names)}'


def _check_grades(key: str, fit: Fit, places: dict[Place, float], components: Components) -> None:
    graded = {p: c for p, c in places.items() if isinstance(components[p[0]], GradedComponent)}
    names = list(dict.fromkeys(name for name, _, _ in graded))
    if len(graded) == len(places):
        raise ValueError(f"{key}: has no machined part among its terms, so nothing to match")
    if len(names) > 1:
        raise ValueError(
            f"at most one component of a fit may have grades, but in {key} these do: "
            f"{', '.join(names)}"
        )
    if not names:
        return
    whole = len(graded) == components[names[0]].per_assembly and len(set(graded.values())) == 1
    if len(graded) > 1 and not whole:
        raise ValueError(
            f'{key}.terms: takes {len(graded)} positions of the graded "{names[0]}". Name one '
            f'position, or "{names[0]}" alone for all of them in one grade'
        )
    if fit.aim is None:
        raise ValueError(
            f'the grades of "{names[0]}" are chosen to come nearest a target. '
            f"Set {key}.target, or two finite {key}.limits"
        )


def _check_use(used: dict[Place, list[str]], components: Components) -> None:
    for (name, position, feature), fits in used.items():
        component, key = components[name], f"components.{quote(name)}"
        own = full_name(name, position if component.per_assembly > 1 else None)
        if len(fits) > 1 and isinstance(component, GradedComponent):
            raise ValueError(
                f'{key}: "{own}" is in the fits {" and ".join(fits)}, but its grade can follow '
                "only one. Give it a position for each, with per_assembly"
            )
        if not any(others for (n, _, f), others in used.items() if (n, f) == (name, feature)):
            key += f".features.{quote(feature)}" * bool(feature)
            term = full_name(name, None, feature)
            raise ValueError(f'{key}: is in no fit. Add "{term}" to the terms of one, or remove it')
        if not any(others for (n, p, _), others in used.items() if (n, p) == (name, position)):
            raise ValueError(
                f'{key}: "{own}" is in no fit. Add it to the terms of one, or lower per_assembly'
            )
