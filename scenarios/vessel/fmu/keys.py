"""The keys of an FMU, and of a wire that scales."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo

from ....components.contract import Flag, InputError, Parameter
from ....components.contract.units import quantity
from ...reading.fields import Section, like, number, one_of, reader

AUTO = "auto"


def _step(given: Any) -> float | str:
    if given == AUTO:
        return AUTO
    return float(Parameter("s", at_least=1e-9, at_most=1e9).checked(quantity(given, "s")))


def _table(given: Any) -> dict[float, float]:
    if not isinstance(given, dict):
        raise InputError("is no table of values", "write it like {1: 20, 2: 30}")
    return {quantity(old, "1"): quantity(new, "1") for old, new in given.items()}


def _one_or_more(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


def _unit_text(given: Any) -> Any:
    return str(given) if isinstance(given, int | float) else given


Names = Annotated[list[str], BeforeValidator(_one_or_more)]


class FmuKeys(Section):
    path: str
    step: Annotated[float | str | None, reader(_step)] = None
    kind: Annotated[str | None, one_of("co-simulation", "model-exchange")] = None
    parameters: dict[str, Any] = Field(default_factory=dict)
    units: dict[str, Annotated[str, BeforeValidator(_unit_text)]] = Field(default_factory=dict)
    expose: Names = Field(default_factory=list)
    wired_parameters: Names = Field(default_factory=list)
    isolate: Annotated[bool, like(Flag())] = False
    timeout: Annotated[float, number("s", above=0)] = 60.0
    start_time: Annotated[float, number("s")] = 0.0
    settle: Annotated[bool | None, like(Flag())] = None
    may_end: Annotated[bool, like(Flag())] = False
    tolerance: Annotated[float | None, number("1", at_least=1e-12, at_most=1e-2)] = None


class FmuComponent(FmuKeys):
    type: str


class MappedFmu(FmuKeys):
    ports: dict[str, str]
    """From the FMU's names to ours."""


class ScaledWire(Section):
    """The sum of its sources' numbers, whatever their units, times `factor`, plus `offset`.

    `map` then replaces the values that it lists.
    """

    sources: Names = Field(alias="from", min_length=1)
    to: str
    factor: Annotated[float | None, number("1")] = None
    offset: Annotated[float, number("1")] = 0.0
    table: Annotated[dict[float, float] | None, reader(_table)] = Field(None, alias="map")


def _wire(given: Any, info: ValidationInfo) -> Any:
    if isinstance(given, dict):
        return ScaledWire.model_validate(given, context=info.context)
    return str(given)


Wire = Annotated[Any, PlainValidator(_wire)]
