"""The JSON Schema of a scenario file, with which an editor completes, explains and checks keys.

Pydantic derives it from the tables. It knows nothing of their validators, so the spellings that
those allow, and the rules among keys that a schema can hold, are added here.
"""

import ast
import inspect
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from simulator.matching.registry import method_names
from simulator.outcomes.metrics import METRICS
from simulator.product.binning import RULES
from simulator.scenario.features import Sized
from simulator.scenario.fields import Table
from simulator.scenario.fits import Specification
from simulator.scenario.schema import Scenario
from simulator.units import UNIT_SPELLINGS

Json = dict[str, Any]

_BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}
_LARGEST_EXACT = 2**53  # beyond it, an editor's numbers lose digits


def scenario_schema() -> Json:
    """The JSON Schema (draft 2020-12) of a scenario file."""
    schema = _plain(Scenario.model_json_schema(schema_generator=_Described))
    tables = schema["$defs"]
    tables["Counts"]["description"] = "Parts in each bin."
    _allow_other_spellings(schema, tables)
    _add_rules_among_keys(schema, tables)
    return {"$schema": _Described.schema_dialect, **schema, "title": "binmate scenario"}


class _Described(GenerateJsonSchema):
    """For TOML, which has no null; and with each key's description."""

    def nullable_schema(self, schema: Any) -> Json:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: Any) -> Json:
        table, found = schema["cls"], super().model_schema(schema)
        for name, field in table.model_fields.items():
            key = found["properties"][field.alias or name]
            if field.default is None or isinstance(field.default, Table):
                del key["default"]
            if name == "distribution":  # it has a default only for the sake of Python
                key["description"] = found["description"]
                found.setdefault("required", []).append(name)
            for owner in table.__mro__:
                if text := _key_docstrings(owner).get(name):
                    key.setdefault("description", text)
        return found


@cache
def _key_docstrings(table: type) -> dict[str, str]:
    """The text under each key in a table's source. Pydantic could read it, but at every start."""
    if not issubclass(table, Table):
        return {}
    (definition,) = ast.parse(inspect.getsource(table)).body
    assert isinstance(definition, ast.ClassDef)
    found = {}
    for pair in pairwise(definition.body):
        match pair:
            case ast.AnnAssign(target=ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                found[key] = text
    return found


def _plain(node: Any) -> Any:
    """With Pydantic's own words for bounds in those of JSON Schema, and pairs as simple lists."""
    if isinstance(node, list):
        return list(map(_plain, node))
    if not isinstance(node, dict):
        return node
    found = {
        _BOUNDS.get(key, key): _plain(value)
        for key, value in node.items()
        if key not in _BOUNDS or abs(value) < _LARGEST_EXACT
    }
    if found.get("type") == "array" and "minLength" in found:
        found["minItems"] = found.pop("minLength")
    if (entries := found.get("prefixItems")) and entries[1:] == entries[:-1]:
        found["items"] = found.pop("prefixItems")[0]  # which more editors understand
    return found


def _keys(schema: Json, tables: Json) -> Iterator[tuple[str, Json]]:
    for table in (schema, *tables.values()):
        yield from table.get("properties", {}).items()


def _allow_other_spellings(schema: Json, tables: Json) -> None:
    per_fit = {"type": "string", "pattern": rf"^fits\..+\.({'|'.join(METRICS)})$"}
    for name, key in _keys(schema, tables):
        if name == "unit":
            key["enum"] += UNIT_SPELLINGS
        elif name in ("metric", "best"):
            key["anyOf"] = [{"enum": list(METRICS)}, per_fit]
        elif name in ("file", "require") and key["type"] == "array":
            key["type"] = ["string", "array"]
        elif name == "coefficient":
            key["not"] = {"const": 0}
    tables["Binning"]["properties"]["rule"]["enum"] = list(RULES)
    tables["Matching"]["properties"]["method"]["enum"] = method_names()
    # TOML reads a dotted key without quotes as a table within a table.
    for table, name, leaf in (("Fit", "terms", "number"), ("Compare", "vary", "array")):
        entry = {"$ref": f"#/$defs/{name}-entry"}
        tables[table]["properties"][name]["additionalProperties"] = entry
        tables[f"{name}-entry"] = {
            "description": f"An entry of `{name}`, or a table of those that begin alike.",
            "type": [leaf, "object"],
            "additionalProperties": entry,
        }


def _add_rules_among_keys(schema: Json, tables: Json) -> None:
    def any_of(*keys: str) -> Json:
        return {"anyOf": [{"required": [key]} for key in keys]}

    tables["Stock"]["oneOf"] = any_of("counts", "file")["anyOf"]
    tables["Empirical"]["oneOf"] = any_of("values", "file")["anyOf"]
    tables["Mixture"]["properties"]["of"]["items"]["required"] = ["weight"]
    tables["Run"]["not"] = {"required": ["quantity", "duration"]}
    tables["Wander"]["dependentRequired"] = {
        "slow_fraction": ["slow_parts"],
        "slow_parts": ["slow_fraction"],
    }
    tables["Component"] |= {
        "if": {"required": ["features"]},
        "then": {"not": any_of(*Sized.model_fields)},
        "else": {"required": ["tolerance"]},
    }
    schema["properties"]["components"]["minProperties"] = 1
    of_the_only_fit = {
        "assembly": {"not": any_of(*Specification.model_fields)},
        "components": {"additionalProperties": {"not": any_of("coefficient")}},
    }
    schema["dependentSchemas"] = {
        "fits": {
            "properties": {
                name: {"description": schema["properties"][name]["description"], **rule}
                for name, rule in of_the_only_fit.items()
            }
        }
    }
