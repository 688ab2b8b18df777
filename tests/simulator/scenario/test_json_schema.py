import json
import tomllib

import pytest
from jsonschema import Draft202012Validator

import binmate
from simulator.scenario import keys
from tests.support import PAIR_TOML, ROOT

SCHEMA = binmate.scenario_schema()
VALIDATOR = Draft202012Validator(SCHEMA)
FITS = """
unit = "µm"
[components.bore]
tolerance = [0, 9]
stock = { file = ["a.csv", "b.csv"], column = ["r1", 3], where = { nest = 2 }, rows = [2, 9] }
[components.piston.features.skirt]
tolerance = [0, 9]
[fits.gap]
terms = { bore = 1, piston.skirt = -1 }
limits = [0, inf]
[compare]
vary.binning.bins = [2, 3]
best = "fits.gap.sd"
require = "no surplus"
"""


def test_the_command_prints_a_valid_schema(cli):
    printed = json.loads(cli("schema").stdout)
    Draft202012Validator.check_schema(printed)
    assert printed == SCHEMA


def test_every_table_and_key_is_described():
    tables = {"scenario": SCHEMA, **SCHEMA["$defs"]}
    places = dict(tables)
    for name, table in tables.items():
        places |= {f"{name}.{key}": own for key, own in table.get("properties", {}).items()}
    assert [place for place, own in places.items() if not own.get("description")] == []


@pytest.mark.parametrize("path", sorted(ROOT.glob("scenarios/*.toml")), ids=lambda path: path.stem)
def test_bundled_scenarios_validate_as_written_and_as_stored(path):
    VALIDATOR.validate(tomllib.loads(path.read_text("utf-8")))
    VALIDATOR.validate(binmate.load(path).to_dict())


def test_other_spellings_validate():
    binmate.Scenario.model_validate(data := tomllib.loads(FITS))
    VALIDATOR.validate(data)


@pytest.mark.parametrize(
    ("text", "key", "value"),
    [
        (PAIR_TOML, "unit", "furlong"),
        (PAIR_TOML, "unit", None),
        (PAIR_TOML, "binning.binz", 4),
        (PAIR_TOML, "binning.bins", 0),
        (PAIR_TOML, "binning.bins", 51),
        (PAIR_TOML, "binning.bins", "6"),
        (PAIR_TOML, "binning.rule", "equal"),
        (PAIR_TOML, "matching.method", "exatc"),
        (PAIR_TOML, "matching.allow_surplus", 1.5),
        (PAIR_TOML, "compare.best", "yeild"),
        (PAIR_TOML, "run", {"quantity": 5, "duration": 60}),
        (FITS, "components.bore.tolerance", None),
        (FITS, "components.bore.tolerance", [0]),
        (FITS, "components.bore.size", {"mean": 1, "sd": 1}),
        (FITS, "components.bore.size", {"distribution": "normal", "mean": 1, "sd": -1}),
        (FITS, "components.bore.size", {"distribution": "normal", "mean": 1, "sigma": 1}),
        (FITS, "components.bore.size", {"distribution": "empirical"}),
        (FITS, "components.bore.stock", {"file": "a.csv", "counts": [1]}),
        (FITS, "components.bore.stock.rows", [0, 9]),
        (FITS, "components.bore.wander", {"share": 2, "parts": 9}),
        (FITS, "components.bore.coefficient", -1),
        (FITS, "components.piston.tolerance", [0, 9]),
        (FITS, "assembly.limits", [0, 9]),
        (FITS, "fits.gap.terms", {"bore": "1"}),
    ],
    ids=lambda value: "" if "\n" in str(value) else str(value),
)
def test_slips_fail(text, key, value):
    data = tomllib.loads(text)
    VALIDATOR.validate(data)
    keys.apply(data, {key: value})
    assert not VALIDATOR.is_valid(data)
