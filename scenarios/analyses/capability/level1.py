"""Capability by DNV-ST-0111 level 1: the highest number that balances, with all below it."""

from math import radians

import numpy as np

from ....components.contract.errors import InputError, suggest
from ....components.environment.ventilation import kept_thrust
from ....components.environment.wave_load import WaveLoad
from ...vessel.capability_keys import Level1ThrusterKeys
from ...vessel.mean_loads import calm_hull
from ...vessel.steady.plant import Island
from ...vessel.units.battery import Battery
from ...vessel.units.propulsor import Propulsor
from ...vessel.units.sail import Sail
from ...vessel.units.source import Source
from . import dnv_level1 as standard
from .assessed_ship import AssessedShip
from .balance import Balance, balance, battery_power, generating_power
from .dnv_level1 import Level1Hull, Level1Thruster
from .envelope import BEYOND_SCALE, DIRECTIONS, INTACT, Envelope, Limit, Tick, causes
from .failures import Case
from .holding import Holding, Unit
from .thrust_outline import Outline
from .weather_scale import SeaState, WeatherScale

_KEY = "ship", "capability", "dnv"
_USUAL_RUDDER = "naca"
_EFFORTS = np.linspace(0, 1, 11)
_FITS = {"azimuth": ("azimuth", "pod", "cycloidal"), "tunnel": "tunnel", "shaft_line": "shaft_line"}


class Level1:
    """A ship as the standard sees it."""

    def __init__(self, subject: AssessedShip) -> None:
        self._subject, self._keys = subject, subject.ship.capability.dnv
        self.notices: list[str] = []
        self._units = {unit.name: unit for unit in subject.propulsors}
        for name in self._keys.thrusters.keys() - self._units.keys():
            remedy = suggest(name, self._units)
            raise InputError("there is no such thruster", remedy, (*_KEY, "thrusters", name))
        self.hull = self._read_hull()
        self.thrusters = {name: self._read_thruster(unit) for name, unit in self._units.items()}
        self._pools = {case.name: case.plant.pools(_own_power) for case in subject.cases}
        self._outlines = {case.name: self._read_outlines(case) for case in subject.cases}
        if subject.setup.vessel.of(Battery):
            self.notices.append(
                "batteries count with the power that they can give for their endurance, which is "
                "not confirmed against the standard's own rule"
            )
        if subject.file.forces:
            self.notices.append("it prescribes its loads, so the external forces are left out")

    def holding(self, case: Case, state: SeaState, angle: float) -> Holding:
        units = []
        for name, outline in self._outlines[case.name].items():
            thruster, kept = self.thrusters[name], 1.0
            if vent := self._units[name].mounting.ventilation:
                nominal = thruster.nominal_thrust()
                kept = kept_thrust(vent, nominal, state.height, state.period, angle)
            powers = thruster.brake_power * _EFFORTS**1.5
            units.append(Unit(name, thruster.x, thruster.y, outline, kept, powers))
        load = standard.DYNAMIC_FACTOR * self.hull.loads(*state, angle).sum(axis=0)
        return Holding(load, units, self._pools[case.name])

    def balance(self, case: Case, state: SeaState, angle: float) -> Balance:
        wind, current, waves = self.hull.loads(*state, angle)
        loads = {"wind": wind, "waves": waves, "current": current}
        loads["dynamic allowance"] = (standard.DYNAMIC_FACTOR - 1) * (wind + current + waves)
        return balance(self.holding(case, state, angle), state, loads, case.plant, _reserve)

    def _read_hull(self) -> Level1Hull:
        parts = calm_hull(self._subject.setup.builder(), self._subject.ship).system.components
        air, waves, keys = parts["wind_load"].values, parts["wave_load"].values, self._keys
        names = "length", "breadth", "draught", "bow_angle", "aft_waterplane_coefficient"
        shape = WaveLoad(**{k: waves[k] for k in names}, water_density=standard.WATER_DENSITY)
        given = (
            keys.given() | self._subject.ship.wave_load.given() | self._subject.ship.windage.given()
        )
        wanted = "frontal_area", "lateral_area", "wetted_area", "wetted_length", *names[3:]
        if missing := [name for name in wanted if name not in given]:
            self.notices.append(f"{', '.join(missing)} assumed")
        sails = [sail.equipment for sail in self._subject.setup.vessel.of(Sail)]
        standing = sum(sail.projected_area for sail in sails)
        lateral = air["lateral_area"] + standing
        centre = air["lateral_centre"]
        centre += sum(sail.projected_area * (sail.x - centre) for sail in sails) / lateral
        return Level1Hull(
            shape, air["frontal_area"] + standing, lateral, centre,
            keys.wetted_area or shape.length * shape.draught, keys.wetted_area_centre,
            keys.wetted_length or shape.length, keys.wetted_length_centre,
        )  # fmt: skip

    def _read_thruster(self, thruster: Propulsor) -> Level1Thruster:
        keys, screw = (
            self._keys.thrusters.get(thruster.name, Level1ThrusterKeys()),
            thruster.mounting.screw,
        )
        key, propeller = (*_KEY, "thrusters", thruster.name), thruster.propeller
        usual = f"{thruster.type}_{'ducted' if propeller.shrouded else 'open'}"
        if thruster.type == "tunnel":
            usual, notice = "tunnel_conical_inlet", "a tunnel's inlet is assumed to be conical"
            self.notices += [] if keys.actuator or notice in self.notices else [notice]
        actuator = keys.actuator or usual
        if not actuator.startswith(_FITS[thruster.type]):  # type: ignore[arg-type]
            cause = f"does not fit a thruster of type {thruster.type}"
            raise InputError(cause, f"use one like {usual}", (*key, "actuator"))
        if keys.rudder and thruster.type != "shaft_line":
            raise InputError("only a shaft line has a rudder", "remove it", (*key, "rudder"))
        rudder = (keys.rudder.profile, keys.rudder.area) if keys.rudder else None
        if thruster.rudder and not rudder:
            rudder, notice = (
                (_USUAL_RUDDER, thruster.rudder.area),
                "a rudder is assumed to be plain",
            )
            self.notices += [] if notice in self.notices else [notice]
        return Level1Thruster(
            thruster.type, actuator, thruster.x, thruster.y, screw.axis,
            propeller.diameter, thruster.rated_power, np.asarray(thruster.forbidden),
            above_keel=screw.z is None or screw.z > 0,
            controllable_pitch=thruster.keys.controllable_pitch is not None,
            rim_driven=keys.rim_driven, rudder=rudder,
        )  # fmt: skip

    def _read_outlines(self, case: Case) -> dict[str, Outline]:
        working = [self.thrusters[name] for name in case.working]
        idle = (k for k, unit in self._units.items() if k not in case.working and not unit.raised)
        dead = [self.thrusters[name] for name in idle]
        outlines = {}
        for name in case.working:
            try:
                outlines[name] = self.thrusters[name].outline(working, dead, self._keys.skegs)
            except InputError:
                raise InputError(
                    "with the zones that DNV-ST-0111 forbids, no direction of thrust is left",
                    "narrow its `forbidden` sectors, and check its neighbours' places",
                    self._units[name].key,
                ) from None
        return outlines


def _reserve(island: Island) -> float:
    """What the standard keeps of all its supplies' power, in the place of the ship's loads."""
    return standard.POWER_RESERVE * (generating_power(island) + battery_power(island))


def _own_power(island: Island) -> float:
    own = sum(source.rating for source in island.of(Source))
    return own + battery_power(island) - _reserve(island)


def level1_envelope(subject: AssessedShip, tick: Tick) -> Envelope:
    ship, states = Level1(subject), WeatherScale().steps
    cases: dict[str, list[Limit]] = {}
    for case in subject.cases:
        tick(len(cases), len(subject.cases))
        cases[case.name], hint = [], None
        for direction in DIRECTIONS:
            limit = Limit(len(states) - 1, (BEYOND_SCALE,))
            for number, state in enumerate(states[1:], 1):
                holding = ship.holding(case, state, radians(direction))
                if holding.holds_easily(hint):
                    continue
                verdict = holding.check(hint)
                if not verdict.holds:
                    limit = Limit(number - 1, causes(holding, verdict, len(case.working)))
                    break
                hint = verdict.forces
            cases[case.name].append(limit)
    balances: dict[str, list[Balance | None]] = {
        case.name: [
            ship.balance(case, states[int(limit.rank)], radians(direction))
            for direction, limit in zip(DIRECTIONS, cases[case.name], strict=True)
        ]
        for case in subject.cases
    }
    return Envelope("dnv", DIRECTIONS, cases, len(states) - 1, ship.notices, balances=balances)


def level1_numbers(envelope: Envelope) -> list[int | None]:
    """A, B, C, D: the least within 30° of the bow and all round, intact and after the worst loss.

    C and D are None for a ship with no redundancy groups.
    """
    numbers: list[int | None] = []
    for limits in envelope.cases[INTACT], [limit for _, limit in envelope.worst()]:
        found = {k: int(limit.rank) for k, limit in zip(envelope.directions, limits, strict=False)}
        ahead = [number for k, number in found.items() if min(k, 360 - k) <= 30]
        numbers += [min(ahead, default=None), min(found.values(), default=None)]
    return numbers
