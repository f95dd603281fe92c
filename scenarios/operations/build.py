"""From a valid scenario file to a setup."""

from collections.abc import Iterator
from fnmatch import fnmatchcase

from ...components.contract import Component, InputError, State
from ...components.contract.errors import suggest
from ...components.contract.host import Coupled
from ...components.contract.units import quantity
from ...components.series import Series
from ...solvers.stepping.orchestrator import Change
from ..reading.data_files import DataFiles
from ..reading.fields import only_checking, under
from ..reading.inputs import Target
from ..reading.size_limits import check_rows
from ..vessel.builder import Builder
from ..vessel.fmu.blocks import add_fmu
from ..vessel.fmu.keys import FmuKeys, ScaledWire
from ..vessel.fmu.ship_parts import fmus_in_ship
from ..vessel.fmu.wires import add_scaled_wire
from ..vessel.own_components import OwnEntry, add_own
from ..vessel.schema import Ship
from ..vessel.units.unit import Vessel
from .schema import ScenarioFile
from .setup import Setup
from .station import add_station
from .voyage.build import add_voyage


def new_builder(file: ScenarioFile, files: DataFiles) -> Builder:
    with only_checking():
        _check_whole(file)
    return Builder(file, files, file.duration or 0.0)


def build(file: ScenarioFile, files: DataFiles) -> Setup:
    builder = new_builder(file, files)
    plan = add_voyage(builder, file) if file.voyage else None
    vessel = plan.vessel if plan else Vessel(file.ship or Ship(), builder.system)
    if file.ship and not plan:
        add_station(builder, vessel, file)
    with fmus_in_ship(builder, vessel):
        _add_components(builder, file)
    if any(isinstance(part, Coupled) for part in builder.system.components.values()):
        builder.system.master = file.master
    _set_initial(builder, file)
    changes = list(_schedule(builder, file))
    _choose_signals(builder, file)
    return Setup.of(file, builder, vessel, changes, plan)


def _add_components(builder: Builder, file: ScenarioFile) -> None:
    for name, entry in file.components.items():
        if isinstance(entry, FmuKeys):
            add_fmu(builder, name, entry, ("components", name))
            continue
        if isinstance(entry, OwnEntry):
            add_own(builder, name, entry, ("components", name))
            continue
        settings = entry.given()
        builder.add(name, Component.types[settings.pop("type")], ("components", name), **settings)
    for position, line in enumerate(file.connect):
        with under("connect", position):
            if isinstance(line, ScaledWire):
                add_scaled_wire(builder, line, position)
                continue
            source, arrow, target = (part.strip() for part in line.partition("->"))
            if not (source and arrow and target):
                raise InputError(
                    f"'{line}' is no wire", "write it like motor.torque -> shaft.drive_torque"
                )
            builder.system.connect(source, target)
    for dotted, given in file.inputs.items():
        builder.feed(dotted, given, ("inputs", dotted))


def _check_whole(file: ScenarioFile) -> None:
    if not (file.ship or file.components):
        raise InputError("there is nothing to run", "add a `ship`, or `components`")
    for key in ("weather", "station", "forces"):
        if getattr(file, key) and not (file.ship and file.ship.hull):
            raise InputError("needs a ship with a hull", "add `ship.hull`, or remove it", (key,))
    if not (file.duration or file.voyage):
        raise InputError("is missing", "add 'duration' to this section", ("duration",))


def _set_initial(builder: Builder, file: ScenarioFile) -> None:
    for dotted, given in file.initial.items():
        with under("initial", dotted):
            name = builder.system.find(dotted, "state")
            state = builder.system.declaration(name)
            assert isinstance(state, State)
            if builder.run.balanced and state.start == "solved":
                raise InputError(
                    "a start in balance works this state out itself",
                    "remove it, or ask for `start: cold`",
                )
            builder.system.initial[name] = quantity(given, state.unit)


def _schedule(builder: Builder, file: ScenarioFile) -> Iterator[Change]:
    for position, event in enumerate(file.events):
        for dotted, given in event.set.items():
            with under("events", position, "set", dotted):
                target = Target(builder.system, dotted)
                value = target.constant(given)
            owner, _, part = dotted.partition(".")
            shown = str(given).lower() if isinstance(given, bool) else given
            yield Change(event.at, target.name, value, owner, f"{part} set to {shown}")


def _choose_signals(builder: Builder, file: ScenarioFile) -> None:
    check_rows(builder.duration, file.record.interval)
    if file.record.signals is None and not file.components:
        return
    system = builder.system
    outputs, signals = (
        {
            k: n
            for k, n in system.names(kind).items()
            if not isinstance(system.components[n[0]], Series)
        }
        for kind in ("output", "signal")
    )
    if file.record.signals is None:
        builder.recorded |= {k: name for k, name in outputs.items() if name[0] in file.components}
        return
    usual, builder.recorded = builder.recorded, {}
    for position, pattern in enumerate(file.record.signals):
        chosen = {k: name for k, name in (outputs | usual).items() if fnmatchcase(k, pattern)}
        if pattern in signals:
            chosen = {pattern: signals[pattern]}
        if not chosen:
            key = "record", "signals", position
            raise InputError(f"no signal is called '{pattern}'", suggest(pattern, signals), key)
        builder.recorded |= chosen
