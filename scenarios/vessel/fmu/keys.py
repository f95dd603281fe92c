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
    """The FMU's file. `plant.ssp/resources/a.fmu` leads into a package."""
    step: Annotated[float | str | None, reader(_step)] = None
    """The time between exchanges, or `auto`."""
    kind: Annotated[str | None, one_of("co-simulation", "model-exchange")] = None
    """By default Co-Simulation, if the FMU offers it."""
    parameters: dict[str, Any] = Field(default_factory=dict)
    """Start values by name. A plain number is in the FMU's unit, an array takes a list, and an
    enumeration a name.
    """
    units: dict[str, Annotated[str, BeforeValidator(_unit_text)]] = Field(default_factory=dict)
    """Units by name, where the FMU's is missing, wrong or unknown: `kW`, or `720 rpm` for a value
    per unit, or `0.85 kg/h` for litres an hour.
    """
    expose: Names = Field(default_factory=list)
    """Inner variables to record or wire, with `*` for patterns. A tunable parameter becomes an
    input.
    """
    wired_parameters: Names = Field(default_factory=list)
    """Parameters that become inputs. The run fails if a wire changes a fixed one after the start.
    """
    isolate: Annotated[bool, like(Flag())] = False
    """Runs it in its own process. A crash or a hang is then a named failure, and the results so far
    are kept.
    """
    timeout: Annotated[float, number("s", above=0)] = 60.0
    """The most time for one call of an isolated FMU."""
    start_time: Annotated[float, number("s")] = 0.0
    """What its own clock shows first."""
    settle: Annotated[bool | None, like(Flag())] = None
    """Whether it is run into balance before time zero, as it is by default in a ship's part."""
    may_end: Annotated[bool, like(Flag())] = False
    """Whether its request to end the run completes the run, or fails it."""
    tolerance: Annotated[float | None, number("1", at_least=1e-12, at_most=1e-2)] = None
    """For Model Exchange. It is the scenario's by default, or 1e-7 with a ship. A Co-Simulation FMU
    is told it only if you give it.
    """


class FmuComponent(FmuKeys):
    """Someone else's FMU, under `components`."""

    type: str
    """Always `fmu`."""


class MappedFmu(FmuKeys):
    """An FMU in the place of a part of the ship."""

    ports: dict[str, str]
    """From the FMU's names to ours."""


class ScaledWire(Section):
    """The sum of its sources' numbers, whatever their units, times `factor`, plus `offset`.

    `map` then replaces the values that it lists.
    """

    sources: Names = Field(alias="from", min_length=1)
    """The signals that are added."""
    to: str
    """The input that gets the result."""
    factor: Annotated[float | None, number("1")] = None
    """What the sum is multiplied by."""
    offset: Annotated[float, number("1")] = 0.0
    """What is then added."""
    table: Annotated[dict[float, float] | None, reader(_table)] = Field(None, alias="map")
    """Values to replace at the end, like `{1: 20, 2: 30}`."""


def _wire(given: Any, info: ValidationInfo) -> Any:
    if isinstance(given, dict):
        return ScaledWire.model_validate(given, context=info.context)
    return str(given)


Wire = Annotated[Any, PlainValidator(_wire)]
