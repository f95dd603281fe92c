"""Where a propeller meets the water: its wake, thrust deduction, steering and ventilation."""

from contextlib import suppress
from dataclasses import dataclass
from math import copysign, pi, sqrt
from typing import NamedTuple

from ...components.constants import GRAVITY
from ...components.contract import Component, InputError
from ...components.contract.errors import Key
from ...components.environment.ventilation import Ventilation
from ...components.hull.holtrop import HoltropResistance
from ...components.hull.hull import Hull
from ...components.propulsion.actuators import AzimuthActuator
from ...components.propulsion.rudder import Blade, Rudder, Strut
from ...components.propulsion.thruster_mount import ThrusterMount
from ...solvers.graph.system import Name
from .builder import Builder
from .interaction import WALK, check_scale, rudder_interaction, wake_in_turn
from .schema import Ship
from .weather import dimensions

_TYPICAL_FROUDE = 0.2
"""Where Holtrop's wake is taken; it changes little with speed."""
_LARGEST_FACTOR = 0.6
"""A wake or a deduction above this is no longer believed of the regression."""
_PLACE, _RUDDER_PLACE = -0.47, -0.5
"""In lengths ahead of midships (assumed)."""
_TUNNEL_DEDUCTION = 0.25
"""A tunnel gives 900/1200 of a ducted propeller's thrust (DNV-ST-0111)."""
_STRUT_AREAS = {False: 0.5, True: 1.0}
"""Over the diameter squared, of an open and of a ducted unit (assumed)."""
_SEA = "significant_height", "peak_period", "direction_from"


@dataclass(frozen=True)
class Screw:
    """What the hull needs to know of a propeller. None leaves a figure to be estimated."""

    name: str
    x: float | None
    y: float
    diameter: float
    pitch_ratio: float
    wake_fraction: float | None = None
    thrust_deduction: float | None = None
    key: Key = ("ship",)
    type: str = "shaft_line"
    axis: float = 0.0
    """The direction of positive thrust; where an azimuth starts."""
    z: float | None = None
    ducted: bool = False
    azimuth_rate: float | None = None
    speed_loss: float | None = None
    out_of_service: int = 0
    """How many more main propellers the ship has, which shape its stern though they are off."""
    clear_at_rest: bool = False
    """Whether its estimated wake and thrust deduction come only with the ship's way."""
    walk: float | None = None
    """Its side force to port over its thrust astern."""


class Factors(NamedTuple):
    wake_fraction: float
    thrust_deduction: float
    rotative_efficiency: float
    source: str


@dataclass(frozen=True)
class Stern:
    """A hull as its main propellers feel it. `count` is how many of them it has."""

    hull: Hull
    calm_water: Component
    count: int

    @classmethod
    def of(cls, builder: Builder, count: int) -> "Stern":
        hull = builder.system.components["hull"]
        assert isinstance(hull, Hull)
        dimensions(hull, "a propeller with a rudder", "length", "breadth", "draught")
        return cls(hull, builder.system.components["calm_water"], count)

    def factors(self, screw: Screw, area_ratio: float = 0.0) -> Factors:
        """Only the rotative efficiency needs the blades' `area_ratio`."""
        source, calm, single = (
            "from the block coefficient (assumed)",
            self.calm_water,
            self.count == 1,
        )
        if isinstance(calm, HoltropResistance):
            speed = _TYPICAL_FROUDE * sqrt(GRAVITY * calm.waterline_length)
            with suppress(InputError):
                wake, deduction, efficiency = calm.factors(
                    speed, self.count, screw.diameter, area_ratio, screw.pitch_ratio
                )
                if min(wake, deduction) >= 0 and max(wake, deduction) <= _LARGEST_FACTOR:
                    return Factors(wake, deduction, efficiency, "by Holtrop's regression")
            source += ", as Holtrop's regression fails for this stern"
        # Taylor's rules of thumb for the wake.
        block = self.hull.block_coefficient
        wake = max(0.5 * block - 0.05 if single else 0.55 * block - 0.2, 0.0)
        return Factors(wake, 0.6 * wake if single else 0.7 * wake + 0.06, 1.0, source)


@dataclass(frozen=True)
class Mounting:
    """The parts of a propulsor that are in the water, but for its propeller."""

    screw: Screw
    mount: ThrusterMount
    ventilation: Ventilation | None
    blade: Blade | None

    @property
    def blade_name(self) -> str:
        return f"{self.screw.name}_{'rudder' if isinstance(self.blade, Rudder) else 'strut'}"

    @property
    def helm(self) -> tuple[Name, float]:
        """The state that steers, and its value for each radian of helm to starboard."""
        if isinstance(self.blade, Rudder):
            return (self.blade_name, "angle"), 1.0
        return (f"{self.screw.name}_azimuth", "azimuth"), copysign(1.0, self.mount.x)


def add_mounting(builder: Builder, ship: Ship, screw: Screw, stern: Stern | None) -> Mounting:
    """Wire all but the mount's thrust and the steering's orders. With a `stern`, it steers."""
    name, mount = screw.name, _add_mount(builder, ship, screw, stern)
    if screw.type == "azimuth":
        if not builder.has(f"{name}_azimuth.azimuth"):  # An FMU may have the steering gear.
            builder.add(f"{name}_azimuth", AzimuthActuator, screw.key, max_rate=screw.azimuth_rate)
        builder.system.initial[f"{name}_azimuth", "azimuth"] = 0.0 if stern else screw.axis
        builder.wire((f"{name}_azimuth.azimuth", f"{name}_mount.azimuth"))
    else:
        builder.system.constants[f"{name}_mount", "azimuth"] = screw.axis
    blade: Blade | None = None
    if stern and screw.type == "azimuth":
        blade = _add_strut(builder, ship, screw, mount, stern)
    elif stern:
        blade = _add_rudder(builder, ship, screw, mount, stern)
    mounting = Mounting(screw, mount, _add_ventilation(builder, screw, mount.x), blade)
    if blade:
        builder.wire(
            ("hull.motion", f"{mounting.blade_name}.motion"),
            (f"{name}_mount.net_thrust", f"{mounting.blade_name}.thrust"),
        )
    return mounting


def _add_mount(builder: Builder, ship: Ship, screw: Screw, stern: Stern | None) -> ThrusterMount:
    names = "wake_fraction", "thrust_deduction"
    given = {k: getattr(screw, k) for k in names if getattr(screw, k) is not None}
    settings: dict[str, object] = {"x": screw.x, "y": screw.y, "speed_loss": screw.speed_loss}
    said = ""
    if screw.type == "tunnel":
        settings |= {
            "thrust_deduction": _TUNNEL_DEDUCTION,
            "tunnel_area": pi / 4 * screw.diameter**2,
            "water_density": builder.system.components["hull"].values["water_density"],
        }
    if stern:
        factors = stern.factors(screw)
        estimates = {k: getattr(factors, k) for k in names if k not in given}
        if screw.clear_at_rest:
            settings["at_sea"] = [(estimates | given)[k] for k in names]
        else:
            settings |= estimates
        if screw.x is None:
            settings["x"] = _PLACE * stern.hull.length
        if figures := " and ".join(f"{k} {value:.3f}" for k, value in estimates.items()):
            said = f"{figures}{' under way,' * screw.clear_at_rest} {factors.source}"
        if stern.hull.manoeuvres:
            check_scale(ship, stern.hull)
        if stern.hull.manoeuvres and screw.type == "shaft_line":
            # Twin screws are handed, so that each pushes the stern away from its own side.
            usual = 0.0 if screw.ducted else -WALK if screw.y < 0 else WALK
            settings |= wake_in_turn(ship, stern.hull) | {
                "manoeuvres": True,
                "diameter": screw.diameter,
                "walk": usual if screw.walk is None else screw.walk,
                "water_density": stern.hull.water_density,
            }
    mount = builder.add(f"{screw.name}_mount", ThrusterMount, screw.key, **settings | given)
    mount.approximations += [said] if said else []
    builder.wire(("hull.motion", f"{screw.name}_mount.motion"))
    if mount.manoeuvres:
        builder.wire(("hull.mmg_share", f"{screw.name}_mount.mmg_share"))
        if screw.walk is None and mount.walk:
            mount.approximations.append(f"a propeller_walk of {mount.walk:.0%} astern (assumed)")
    return mount


def _add_rudder(
    builder: Builder, ship: Ship, screw: Screw, mount: ThrusterMount, stern: Stern
) -> Rudder:
    hull, given, name = stern.hull, ship.rudder.given(), f"{screw.name}_rudder"
    # The classification societies' customary least area, shared between the rudders.
    area = hull.length * hull.draught / 100 * (1 + 25 * (hull.breadth / hull.length) ** 2)
    settings = {"x": _RUDDER_PLACE * hull.length, "area": area / stern.count} | given
    if settings["x"] > -hull.length / 4:
        raise InputError(
            "is not near the stern", "give it from midships, negative aft", ("ship", "rudder", "x")
        )
    said: list[str] = []
    if hull.manoeuvres:
        interaction, said = rudder_interaction(ship, hull, mount.under_way[0], stern.count)
        settings |= interaction
    rudder = builder.add(
        name, Rudder, ("ship", "rudder"), **settings, y=screw.y,
        propeller_diameter=screw.diameter, water_density=hull.water_density,
    )  # fmt: skip
    if "area" not in given:
        rudder.approximations.append(f"area {rudder.area:.3g} m^2 (assumed)")
    rudder.approximations += said
    builder.wire((f"{screw.name}_mount.inflow", f"{name}.inflow"))
    if hull.manoeuvres:
        builder.wire(("hull.mmg_share", f"{name}.mmg_share"))
        builder.system.wire((f"{screw.name}_mount", "thrust"), (name, "open_water_thrust"))
    return rudder


def _add_strut(
    builder: Builder, ship: Ship, screw: Screw, mount: ThrusterMount, stern: Stern
) -> Strut:
    name, area = f"{screw.name}_strut", _STRUT_AREAS[screw.ducted] * screw.diameter**2
    strut = builder.add(
        name, Strut, screw.key, x=screw.x, y=screw.y, area=area, max_rate=screw.azimuth_rate,
        max_angle=ship.rudder.max_angle, wake_fraction=mount.under_way[0],
        water_density=stern.hull.water_density,
    )  # fmt: skip
    strut.approximations.append(f"its body steers as a rudder of {area:.3g} m^2 (assumed)")
    builder.wire(
        (f"{screw.name}_azimuth.azimuth", f"{name}.azimuth"),
        (f"{name}.azimuth_demand", f"{screw.name}_azimuth.demand"),
    )
    return strut


def _add_ventilation(builder: Builder, screw: Screw, x: float) -> Ventilation | None:
    if screw.z is None:
        return None
    system, name = builder.system, f"{screw.name}_ventilation"
    length, draught = dimensions(system.components["hull"], "a thruster's z", "length", "draught")
    ventilation = builder.add(
        name, Ventilation, screw.key, length=length, draught=draught, diameter=screw.diameter,
        x=x, z=screw.z,
    )  # fmt: skip
    builder.wire(
        ("hull.heading", f"{name}.heading"), (f"{name}.kept", f"{screw.name}_mount.ventilation")
    )
    system.wire((f"{screw.name}_mount", "thrust"), (name, "thrust"))
    for figure in _SEA if "waves" in system.components else ():
        system.wire(("waves", figure), (name, figure))
    return ventilation
