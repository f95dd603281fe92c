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
    """A switchboard."""

    voltage: Annotated[float, number("V", above=0)]
    """The rated voltage."""
    type: Annotated[str, one_of("ac", "dc")] = "ac"
    """Whether it carries alternating or direct current."""
    frequency: Annotated[float | None, number("Hz", above=0)] = None
    """The rated frequency, which only an AC bus has, and needs."""
    capacitance: Annotated[float | None, number("F", above=0)] = None
    """That of a DC bus's link. By default it stores 20 ms of the power of the bus's sources and
    converters (assumed).
    """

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
    """A breaker between two AC buses, or between two DC buses of one voltage."""

    between: list[str]
    """The names of the two buses."""
    closed: Any = True
    """Whether it is to be closed. Opening it compiles nothing."""
    max_slip: Annotated[float | None, number("1", above=0)] = None
    """The largest difference in frequency, or on DC in voltage, at which it closes."""


class Management(ManagementKeys):
    """What starts and stops the sources, and what it keeps in reserve.

    With the strategy `least_fuel`, a start or a stop must save the fuel of 2 min at a set's full
    load, `stop_delay` is 1 min and `filter_time` 5 min, unless you give them (all assumed). A
    battery too small to save that in one spell is not cycled.
    """

    mode: Annotated[str, one_of("manual", "automatic")] = "automatic"
    """In the `manual` mode, every set that is `running` runs until an event or its protection stops
    it. In the `automatic` mode, sets start and stop with the load, a tripped set resets itself, and
    after a blackout all start at once.
    """
    strategy: Annotated[str, one_of("load_dependent", "least_fuel")] = "load_dependent"
    """With `least_fuel` the batteries carry load too, so that the sets run near their best load or
    stop.
    """
    fast_load_reduction: Annotated[bool | None, like(Flag())] = None
    """Cuts `reducible` loads, and then thrusters, at once to what the sources can give, allowing
    for turbocharger lag. By default it is on in the automatic mode, and for thrusters on a voyage.
    """
    load_shedding: Annotated[bool | None, like(Flag())] = None
    """Switches `sheddable` loads off on overload or low frequency, and on again when there is room.
    By default it is on in the automatic mode.
    """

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
    """The position reference system and the compass."""

    noise: Any = 0
    """The standard deviation of the measured position."""
    heading_noise: Any = 0
    """The standard deviation of the measured heading."""


class Dp(ControllerKeys):
    """The dynamic positioning system, whose gains are designed from the hull's own linear model.

    `natural_period` sets how stiffly the position is held. By default it grows with the root of the
    ship's size, from about 60 s at a length of 80 m, and `heading_period` is two thirds of it.
    """

    objective: Annotated[str, one_of(*OBJECTIVES)] = "power"
    """What the thrust allocator makes least."""
    wave_period: Annotated[float | None, number("s", above=0)] = None
    """The period that the observer filters out. By default it follows that of the waves."""
    switching_margin: Annotated[float | None, like(ThrustAllocator.switching_margin)] = None


class Ship(SailingKeys, MachineryKeys):
    """A ship. These keys stand under `ship`, or at the top of a vessel file."""

    title: str = ""
    """The title of a vessel file."""
    hull: HullKeys | None = None
    """The hull, from its matrices or its main dimensions. Waves and voyages need `length`,
    `breadth` and `draught`. Leave it out for a power plant alone.
    """
    windage: WindageKeys = Field(default_factory=WindageKeys)
    """What the wind sees of the ship. Areas that you leave out follow its `ship_type` and the
    hull's size (assumed). With no type, a hull of up to 130 m and 5.5 breadths is taken for a
    supply vessel's, and any other for a cargo ship's. Leave rotor sails out of it, as they bring
    their own drag.
    """
    wave_load: WaveLoadKeys = Field(default_factory=WaveLoadKeys)
    """The shape of the waterline, or your own `table` of wave drift."""
    buses: dict[PartName, Bus] = Field(default_factory=dict)
    ties: dict[PartName, Tie] = Field(default_factory=dict)
    drive_model: DriveModel = "dq"
    """With `dq`, motors are modelled by their currents, under vector control. With `map`, they are
    efficiency maps.
    """
    dp: Dp = Field(default_factory=Dp)
    controllers: dict[PartName, MappedFmu] = Field(default_factory=dict)
    """FMUs in the place of keelsim's controllers, by the controller's name."""
    capability: CapabilityKeys = Field(default_factory=CapabilityKeys)
    sensor: Sensor = Field(default_factory=Sensor)
    power_management: Annotated[Management, BeforeValidator(_mode_alone)] = Field(
        default_factory=lambda: Management(mode="manual")
    )
    """What starts and stops the sources: `manual` (the default), `automatic`, or a section."""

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
    """The direction from which it comes, clockwise from north."""
    to: Any = None
    """The direction in which it goes, in the place of `from`."""
    direction: Annotated[None, reader(_refuse_direction)] = None


class WindWeather(Directed, WindKeys):
    """The wind."""

    speed: Any
    """The hourly mean at a height of 10 m."""


class WaveWeather(Directed, WavesKeys):
    """A long-crested sea."""

    significant_height: Any
    """The mean height of the highest third of the waves."""
    peak_period: Any
    """The period that holds most energy."""


class CurrentWeather(Directed):
    """A current that is the same everywhere."""

    speed: Any
    """Its speed over ground."""


class Weather(Section):
    wind: WindWeather | None = None
    waves: WaveWeather | None = None
    swell: WaveWeather | None = None
    """A second sea, with the keys of `waves`, which is then the wind sea alone. Their loads add up,
    and a run records both. Ventilation and the DP observer's filter follow `waves` alone.
    """
    current: CurrentWeather | None = None


class Station(Section):
    """The setpoint of the DP system, at which the ship starts. It may vary in time."""

    north: Any = 0
    """The place north of the origin."""
    east: Any = 0
    """The place east of the origin."""
    heading: Any = 0
    """The heading, clockwise from north."""
    watch_circles: dict[PartName, Annotated[float, number("m", above=0)]] = Field(default={})
    """Radii by name. A run logs each crossing."""
