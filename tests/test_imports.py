"""Imports run one way: among the packages, and among the rooms of each."""

import ast
import re
from functools import cache

import pytest

from tests.support import ROOT

# From the bottom up. A room may import from those on the lines above its own, and from no other.
ORDER = """
    simulator.errors simulator.arrays simulator.ceilings simulator.version simulator.siblings
    simulator.units simulator.deferred simulator.spelling
    simulator.measurements
    simulator.product
    simulator.process
    simulator.matching
    simulator.outcomes
    simulator.scenario
    simulator.line simulator.planning
    simulator.replications
    analysis.plain_text analysis.statistics analysis.fitting
    analysis.storage
    analysis.report
    analysis.results
    analysis.study analysis.drafting
    analysis.optimizing
    binmate
    scenarios
"""
RANKS = {room: rank for rank, line in enumerate(ORDER.splitlines()) for room in line.split()}
_OURS = re.compile(r"(simulator|analysis)\.\w+|binmate\b|scenarios\b")


@cache
def imports():
    """Pairs of a module and one that it imports, be it at once or on first use."""
    found = set()
    for package in ("simulator", "analysis", "binmate", "scenarios"):
        for path in (ROOT / package).rglob("*.py"):
            module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
            found |= {(module, other) for other in _named_in(ast.parse(path.read_bytes()))}
    return sorted(found)


def _named_in(tree):
    for node in ast.walk(tree):
        match node:
            case ast.Import(names):
                yield from (own.name for own in names)
            case ast.ImportFrom(module, names):
                yield from (f"{module}.{own.name}" for own in names)
            case ast.Call(ast.Name("Deferred" | "DeferredFunction"), [ast.Constant(module), *_]):
                yield module


def room(module):
    return (match := _OURS.match(module)) and match[0]


def test_imports_run_one_way():
    between = [(a, b) for a, b in imports() if room(b) and room(a) != room(b)]
    assert len(between) > 100
    assert [f"{a} imports {b}" for a, b in between if RANKS[room(a)] <= RANKS[room(b)]] == []


@pytest.mark.parametrize(
    ("what", "only_in"),
    [
        ("simpy", "simulator.line"),
        ("numba", "simulator.matching.compiled"),
        ("highspy", "simulator.matching.programs"),
        ("joblib|distributed", "simulator.replications"),
        ("matplotlib|jinja2", "analysis.report"),
        ("rich", "analysis.report|analysis.results|binmate.cli"),
        ("typer", "binmate.cli"),
    ],
)
def test_a_library_keeps_to_its_room(what, only_in):
    users = [module for module, other in imports() if re.match(rf"({what})\b", other)]
    assert users
    assert [module for module in users if not re.match(only_in, module)] == []


def test_the_story_is_told_without_the_figures():
    story = [other for module, other in imports() if module.startswith("analysis.report.story")]
    assert story
    assert not any(other.startswith("analysis.report.figures") for other in story)
