"""The kinds of value that scenario keys take, and what all tables have in common."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from simulator.ceilings import MAX_PER_ASSEMBLY
from simulator.errors import suggest
from simulator.units import UNIT_SPELLINGS, Unit

_LARGEST = 1e12


class KeyFault(ValueError):
    """A fault that a table finds in one of its keys. Messages add the key to the table's path."""

    def __init__(self, key: str, message: str):
        super().__init__(message)
        self.key = key


class Table(BaseModel):
    """A TOML table with a fixed set of keys. The text under a key is what an editor shows."""

    model_config = ConfigDict(frozen=True, extra="forbid", populate_by_name=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in data:
                if key not in known and key not in cls.model_fields:
                    raise KeyFault(str(key), f"unknown key. {suggest(str(key), known)}")
        return data


def _not_text(value: Any) -> Any:
    """Pydantic would read "6" as 6 and true as 1; in a scenario, either is a slip."""
    if isinstance(value, bool):
        raise ValueError(f"must be a number, not {str(value).lower()}")
    if isinstance(value, str):
        raise ValueError(
            f'must be a number, not the text "{value}" (no quotes, no unit, and a decimal point)'
        )
    return value


def _not_nan(value: float) -> float:
    if value != value:
        raise ValueError("must be a number, not nan")
    return value


def _finite(value: float) -> float:
    if not abs(value) <= _LARGEST:
        raise ValueError(f"must be a finite number within ±{_LARGEST:g}, not {value}")
    return value


def _not_zero(value: float) -> float:
    if value == 0:
        raise ValueError("must not be 0: a component that adds nothing can be left out")
    return value


def _in_order(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError(f"is reversed: the lower limit comes first, as in [{pair[1]}, {pair[0]}]")
    return pair


def _not_equal(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] == pair[1]:
        raise ValueError("has no width: the two limits must differ")
    return pair


def _ascending(values: tuple[float, ...]) -> tuple[float, ...]:
    for before, after in pairwise(values):
        if after <= before:
            raise ValueError(f"must rise from one to the next, but {after} follows {before}")
    return values


def _two(value: Any) -> Any:
    if not hasattr(value, "__len__") or isinstance(value, str | dict) or len(value) != 2:
        raise ValueError("must be two numbers, as in [lower, upper]")
    return value


def _unit(value: Any) -> Any:
    return UNIT_SPELLINGS.get(value, value) if isinstance(value, str) else value


Limit = Annotated[float, BeforeValidator(_not_text), AfterValidator(_not_nan)]
Number = Annotated[Limit, AfterValidator(_finite)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Share = Annotated[Number, Field(ge=0, le=1)]
Coefficient = Annotated[Number, AfterValidator(_not_zero)]
Whole = Annotated[int, BeforeValidator(_not_text), Field(ge=0, lt=2**63)]
Count = Annotated[int, BeforeValidator(_not_text), Field(ge=1, lt=2**63)]
Band = Annotated[tuple[Number, Number], BeforeValidator(_two), AfterValidator(_in_order)]
Tolerance = Annotated[Band, AfterValidator(_not_equal)]
Limits = Annotated[
    tuple[Limit, Limit],
    BeforeValidator(_two),
    AfterValidator(_in_order),
    AfterValidator(_not_equal),
]
Edges = Annotated[tuple[Number, ...], Field(min_length=2), AfterValidator(_ascending)]
UnitName = Annotated[Unit, BeforeValidator(_unit)]


@dataclass(frozen=True)
class _AtMost(AfterValidator):
    limit: int

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        found = handler(schema)
        keyword = {"integer": "maximum", "array": "maxItems", "object": "maxProperties"}
        return found | {keyword[found["type"]]: self.limit}


def at_most(limit: int, what: str) -> AfterValidator:
    """Refuse a number, or a collection's length, past one of binmate's limits."""

    def check(value: Any) -> Any:
        size = value if isinstance(value, int) else len(value)
        if size > limit:
            raise ValueError(f"asks for {size:,} {what}; the limit is {limit:,}")
        return value

    return _AtMost(check, limit)


def tag(name: str) -> str:
    """The label of one branch of a union. Error messages leave such labels out of key paths."""
    return f"\0{name}"


one_or_many = BeforeValidator(lambda value: [value] if isinstance(value, str) else value)
PerAssembly = Annotated[Count, at_most(MAX_PER_ASSEMBLY, "parts of a component in an assembly")]
