"""The keys that describe a ship, its weather and its station."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from ...components.contract import Flag, InputError
from ...components.contract.errors import Key, suggest
from ...components.control.allocation.allocator import ThrustAllocator
from ..reading.fields import PartName, Section, like, number, one_of, reader, refusal
from .capability_keys import CapabilityKeys
from .component_keys import (
    ControllerKeys,
    HullKeys,
    ManagementKeys,
    WaveLoadKeys,
    WavesKeys,
    WindageKeys,
    WindKeys,
)
from .fmu.keys import MappedFmu
from .machinery_keys import MachineryKeys
from .sailing_keys import SailingKeys
from .steady.combinator import OBJECTIVES

DriveModel = Annotated[str | None, one_of("dq", "map")]


class Bus(Section):
    voltage: Annotated[float, number("V", above=0)]
    type: Annotated[str, one_of("ac", "dc")] = "ac"
    frequency: Annotated[float | None, number("Hz", above=0)] = None
    capacitance: Annotated[float | None, number("F", above=0)] = None

    @model_validator(mode="after")
    def _has_the_keys_of_its_type(self) -> Self:
        try:
            self._check_type()
        except InputError as error:
            raise refusal(error) from None
        return self

    def _check_type(self) -> None:
        if self.dc and self.frequency:
            raise InputError("a DC bus has none", "remove it, or write `type: ac`", ("frequency",))
        if not (self.dc or self.frequency):
            remedy = "add 'frequency' to this section, or write `type: dc`"
            raise InputError("is missing", remedy, ("frequency",))
        if not self.dc and self.capacitance:
            remedy = "remove it, or write `type: dc`"
            raise InputError("only a DC bus has one", remedy, ("capacitance",))

    @property
    def dc(self) -> bool:
        return self.type == "dc"

    @property
    def rating(self) -> str:
        return f"{self.voltage:,.0f} V" + (" DC" if self.dc else f", {self.frequency:g} Hz")


class Tie(Section):
    between: list[str]
    closed: Any = True
    max_slip: Annotated[float | None, number("1", above=0)] = None


class Management(ManagementKeys):
    mode: Annotated[str, one_of("manual", "automatic")] = "automatic"
    strategy: Annotated[str, one_of("load_dependent", "least_fuel")] = "load_dependent"
    fast_load_reduction: Annotated[bool | None, like(Flag())] = None
    load_shedding: Annotated[bool | None, like(Flag())] = None

    @property
    def automatic(self) -> bool:
        return self.mode == "automatic"

    @property
    def cycles_batteries(self) -> bool:
        return self.automatic and self.strategy == "least_fuel"

    def has(self, feature: str) -> bool:
        """Unless the user says, the automatic mode has it and the manual one does not."""
        return self.automatic if getattr(self, feature) is None else bool(getattr(self, feature))


def _mode_alone(given: Any) -> Any:
    return {"mode": given} if isinstance(given, str) else given


class Sensor(Section):
    noise: Any = 0
    heading_noise: Any = 0


class Dp(ControllerKeys):
    objective: Annotated[str, one_of(*OBJECTIVES)] = "power"
    wave_period: Annotated[float | None, number("s", above=0)] = None
    switching_margin: Annotated[float | None, like(ThrustAllocator.switching_margin)] = None


class Ship(SailingKeys, MachineryKeys):
    """A ship's own keys. `ship_keys` adds a section for each kind of unit."""

    title: str = ""
    hull: HullKeys | None = None
    windage: WindageKeys = Field(default_factory=WindageKeys)
    wave_load: WaveLoadKeys = Field(default_factory=WaveLoadKeys)
    buses: dict[PartName, Bus] = Field(default_factory=dict)
    ties: dict[PartName, Tie] = Field(default_factory=dict)
    drive_model: DriveModel = "dq"
    dp: Dp = Field(default_factory=Dp)
    controllers: dict[PartName, MappedFmu] = Field(default_factory=dict)
    capability: CapabilityKeys = Field(default_factory=CapabilityKeys)
    sensor: Sensor = Field(default_factory=Sensor)
    power_management: Annotated[Management, BeforeValidator(_mode_alone)] = Field(
        default_factory=lambda: Management(mode="manual")
    )

    def islands(self, links: Iterable[Sequence[str]]) -> list[tuple[str, ...]]:
        """The groups that these pairs of buses make, in the order of `buses`."""
        joined = {bus: {bus} for bus in self.buses}
        for ends in links:
            together = set[str]().union(*(joined[bus] for bus in ends))
            joined |= dict.fromkeys(together, together)
        groups = (tuple(bus for bus in self.buses if bus in group) for group in joined.values())
        return list(dict.fromkeys(groups))

    def feeders(self, bus: str, key: Key, field: str = "bus") -> str:
        """The port of the bus that `field` of the section at `key` names."""
        if bus not in self.buses:
            remedy = suggest(bus, self.buses, "add it under `buses`")
            raise InputError(f"there is no bus '{bus}'", remedy, (*key, field))
        return f"{bus}.feeders"


def _refuse_direction(_: Any) -> None:
    raise InputError(
        "a direction does not say whether it is from or to", "call the key `from` or `to`"
    )


class Directed(Section):
    from_: Any = Field(None, alias="from")
    to: Any = None
    direction: Annotated[None, reader(_refuse_direction)] = None


class WindWeather(Directed, WindKeys):
    speed: Any


class WaveWeather(Directed, WavesKeys):
    significant_height: Any
    peak_period: Any


class CurrentWeather(Directed):
    speed: Any


class Weather(Section):
    wind: WindWeather | None = None
    waves: WaveWeather | None = None
    swell: WaveWeather | None = None
    current: CurrentWeather | None = None


class Station(Section):
    north: Any = 0
    east: Any = 0
    heading: Any = 0
    watch_circles: dict[PartName, Annotated[float, number("m", above=0)]] = Field(default={})
