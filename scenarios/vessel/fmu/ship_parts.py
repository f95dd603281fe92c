"""FMUs in the place of a ship's gensets, drives, thrusters and controllers.

The ship is first wired from its data sheets, so the optimisers and the balance have those. Then
the FMUs take over.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from ....components.contract import Input, InputError
from ....components.contract.declarations import Signal
from ....components.contract.errors import Key, suggest
from ....components.engines.governor import Governor
from ....solvers.graph.system import Name
from ..builder import Builder
from ..schema import Ship
from ..units.genset import Genset
from ..units.thruster import Thruster
from ..units.unit import Vessel
from .keys import MappedFmu
from .port_map import PortMap
from .roles import DRIVE, GENSET, THRUSTER, TORQUE_DRIVE, Role
from .swapping import copy_of, rewire, swap, twin_of

GENSET_STEP = 0.02
"""In seconds. A longer one shows in how a genset shares its load, and can make it hunt."""

Feed = tuple[PortMap, dict[str, Name]]
"""A port map, and the signals that our names in it stand for."""


@contextmanager
def fmus_in_ship(builder: Builder, vessel: Vessel) -> Iterator[None]:
    """Inside, the FMUs are in place, and the rest of the scenario is added."""
    before = copy_of(builder.system)
    feeds = [*_machines(builder, vessel), *_controllers(builder, vessel.keys)]
    for ports, offers in feeds:
        ports.feed(offers)
    after = copy_of(builder.system)
    yield
    if feeds:
        builder.system.twin = twin_of(builder.system, before, after)


def fmu_keys(ship: Ship) -> list[str]:
    """The dotted keys without which the ship has no FMU."""
    return [
        f"ship.{section}.{name}.{key}"
        for section in ("gensets", "thrusters")
        for name, part in getattr(ship, section).items()
        for key in ("fmu", "drive_fmu")
        if getattr(part, key, None)
    ] + ["ship.controllers"] * bool(ship.controllers)


def _machines(builder: Builder, vessel: Vessel) -> Iterator[Feed]:
    for unit in vessel.of(Genset):
        name, genset = unit.name, unit.keys
        if genset.fmu:
            ports = PortMap(
                builder, f"{name}_fmu", genset.fmu, ("ship", "gensets", name, "fmu"), GENSET_STEP
            )
            yield _replace(builder, name, genset.bus, ports, GENSET)
    for propulsor in vessel.of(Thruster):
        name, thruster, key = propulsor.name, propulsor.keys, propulsor.key
        if thruster.fmu and thruster.drive_fmu:
            raise InputError("has both `fmu` and `drive_fmu`", "a thruster includes its drive", key)
        if f"{name}_converter" not in builder.system.components:
            continue
        if thruster.drive_fmu:
            ports = PortMap(builder, f"{name}_fmu", thruster.drive_fmu, (*key, "drive_fmu"))
            own_shaft = "speed" in ports.gives or "torque" not in ports.gives
            yield _replace(builder, name, thruster.bus, ports, DRIVE if own_shaft else TORQUE_DRIVE)
        elif thruster.fmu:
            ports = PortMap(builder, f"{name}_fmu", thruster.fmu, (*key, "fmu"))
            if "azimuth" in ports.gives and thruster.type != "azimuth":
                with ports.at(ports.gives["azimuth"]):
                    raise InputError(f"a {thruster.type} thruster does not turn", "remove it")
            feed = _replace(builder, name, thruster.bus, ports, THRUSTER)
            _close_thruster(builder, name)
            yield feed


def _replace(builder: Builder, unit: str, bus: str, ports: PortMap, role: Role) -> Feed:
    system, components = builder.system, builder.system.components

    def full(text: str) -> Name:
        part, _, signal = text.partition(".")
        return {"": unit, "bus": bus}.get(part, f"{unit}_{part}"), signal

    _check(ports, role)
    moved = dict(role.moved)
    for port in ports.gives.keys() & role.optional.keys():
        moved |= role.optional[port]
    heirs = {full(old): new for old, new in moved.items()}
    parts = [*(f"{unit}_{part}" for part in role.parts), *(owner for owner, _ in heirs)]
    parts = [part for part in dict.fromkeys(parts) if part in components]
    sheet = {k: value for part in reversed(parts) for k, value in components[part].values.items()}
    sheet |= {k: components[full(at)[0]].values[full(at)[1]] for k, at in role.sheet.items()}
    swap(builder, parts, role.stand_in(list(ports.gives), sheet), heirs)
    for ours, theirs in ports.gives.items():
        with ports.at(theirs):
            system.wire((ports.name, theirs), (parts[0], f"fmu_{ours}"))
        if ours in role.seeds:
            system.seeds[ports.name, theirs] = full(role.seeds[ours])
    ports.block.runs_up = role.loads is not None
    ports.block.loads = [k for k, ours in ports.takes.items() if ours in (role.loads or ())]
    ports.block.stand_in = parts[0]
    return ports, {ours: full(signal) for ours, signal in role.offers.items()}


def _check(ports: PortMap, role: Role) -> None:
    ports.check_names(role.offers, role.stand_in.takes)
    mapped = {*ports.gives, *ports.takes.values()}
    for group in role.needs:
        if mapped.isdisjoint(group):
            wanted = " or ".join(map(repr, group))
            with ports.at():
                raise InputError(f"nothing is mapped to {wanted}", f"add `ITS_NAME: {group[0]}`")
    ports.block.notices += [
        f"has no port `{port}`, so {effect}"
        for port, effect in role.missed.items()
        if port not in mapped
    ]


def _close_thruster(builder: Builder, name: str) -> None:
    """The allocator is told the thrust itself, as the data sheet's estimate has lost its inputs."""
    system, control = builder.system, f"{name}_control"
    system.wire((control, "thrust_demand"), (f"{name}_converter", "net_demand"))
    rewire(system, (control, "order.estimated_thrust"), (f"{name}_mount", "net_thrust"))
    for signal in ("speed", "pitch_ratio"):
        system.constants.setdefault((control, signal), 0.0)


def _controllers(builder: Builder, ship: Ship) -> Iterator[Feed]:
    known = [
        name
        for name, part in builder.system.components.items()
        if ".components.control." in type(part).__module__ or isinstance(part, Governor)
    ]
    for name, keys in ship.controllers.items():
        key = "ship", "controllers", name
        if name not in known:
            raise InputError(f"the ship has no controller '{name}'", suggest(name, known), key)
        yield _override(builder, name, keys, key)


def _override(builder: Builder, name: str, keys: MappedFmu, key: Key) -> Feed:
    """The built-in controller stays, for the outputs that the FMU does not give."""
    system, ports = builder.system, PortMap(builder, f"{name}_fmu", keys, key)
    declared = system.components[name].declarations
    inputs = [part for part, item in declared.items() if isinstance(item, Input)]
    outputs = [
        part
        for part, item in declared.items()
        if isinstance(item, Signal) and (name, part) in _used(builder)
    ]
    ports.check_names(inputs, outputs)
    if not ports.gives:
        with ports.at():
            raise InputError("no output of the FMU is mapped", suggest("", outputs))
    for ours, theirs in ports.gives.items():
        old, new = (name, ours), (ports.name, theirs)
        with ports.at(theirs):
            system.match_units(new, old)
            rewire(system, old, new)
        system.redirected[old], system.seeds[new] = new, old
        builder.recorded = {k: new if at == old else at for k, at in builder.recorded.items()}
    if left := [part for part in outputs if part not in ports.gives and "." not in part]:
        ports.block.notices.append(f"leaves {', '.join(left)} to the built-in {name}")
    return ports, {part: (name, part) for part in inputs}


def _used(builder: Builder) -> set[Name]:
    return {start for starts in builder.system.sources.values() for start in starts}
