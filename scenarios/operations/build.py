"""From a valid scenario file to a setup."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING

from ...components.contract import Component, Input, InputError, State
from ...components.contract.errors import suggest
from ...components.contract.host import Coupled
from ...components.contract.units import quantity
from ...components.series import Series
from ...solvers.graph.system import System
from ...solvers.stepping.orchestrator import Change
from ..reading.data_files import DataFiles
from ..reading.fields import only_checking, under
from ..reading.inputs import Target
from ..reading.size_limits import check_rows
from ..vessel.builder import Builder
from ..vessel.fmu.blocks import add_fmu
from ..vessel.fmu.controllers import connect_fmus
from ..vessel.fmu.keys import FmuKeys, ScaledWire
from ..vessel.fmu.wires import add_scaled_wire
from ..vessel.own_components import OwnEntry, add_own
from ..vessel.schema import Ship
from ..vessel.units.unit import Vessel
from .replay.comparing import comparisons
from .replay.feeding import Feeder
from .replay.under_way import motion_names, replayed
from .schema import ScenarioFile
from .setup import Setup
from .station import add_station
from .terms import Terms

if TYPE_CHECKING:
    from .voyage.plan import Plan


def new_builder(file: ScenarioFile, files: DataFiles) -> Builder:
    with only_checking():
        _check_whole(file)
    return Builder(file, files, file.duration or 0.0)


def build(file: ScenarioFile, files: DataFiles) -> Setup:
    """A ship with FMUs is built twice: by its data sheets, which is its twin, and with the FMUs.

    The plan, the start in balance and the steady analyses go by the twin.
    """
    builder = sheets = new_builder(file, files)
    feeder = twins_feeder = Feeder.of(builder, file)
    vessel, plan = _add_ship(builder, file, feeder)
    if vessel.fmu_keys:
        builder = new_builder(file, files)
        builder.system.twin = sheets.system
        _add_ship(builder, file, feeder := Feeder.of(builder, file), plan)
        connect_fmus(builder, vessel.keys)
    _add_components(builder, file)
    for position, line in enumerate(file.connect):
        with under("connect", position):
            _connect(builder, line, position)
    for dotted, given in file.inputs.items():
        builder.feed(dotted, given, ("inputs", dotted))
    if feeder:
        feeder.feed_the_rest(motion_names(vessel))
    if any(isinstance(part, Coupled) for part in builder.system.components.values()):
        builder.system.master = file.master
    _set_initial(builder, file)
    if builder is not sheets:
        _complete_twin(sheets, builder.system, file)
        if twins_feeder:
            with suppress(InputError):  # A column may be for an input that only an FMU has.
                twins_feeder.feed_the_rest([])
    changes = list(_schedule(builder, file))
    _choose_signals(builder, file)
    if not feeder:
        return Setup.of(file, builder, vessel, changes, plan)
    compared = comparisons(builder, feeder)
    setup = Setup.of(file, builder, vessel, changes + feeder.changes, plan)
    return replace(setup, comparisons=compared)


def _add_ship(
    builder: Builder, file: ScenarioFile, feeder: Feeder | None, plan: "Plan | None" = None
) -> "tuple[Vessel, Plan | None]":
    if file.voyage:
        from .voyage.build import add_voyage  # A ship on station need not wait for the planner.

        plan = add_voyage(builder, file, plan)
        return plan.vessel, plan
    vessel = Vessel(file.ship or Ship(), builder.system, by_levers=not file.station)
    if feeder and vessel.by_levers:
        vessel = replayed(builder, vessel, file, feeder)
    if file.ship:
        add_station(builder, vessel, file, feeder if vessel.follows_log else None)
    return vessel, None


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


def _connect(builder: Builder, line: str | ScaledWire, position: int) -> None:
    if isinstance(line, ScaledWire):
        add_scaled_wire(builder, line, position)
        return
    source, arrow, target = (part.strip() for part in line.partition("->"))
    if not (source and arrow and target):
        remedy = "write it like motor.torque -> shaft.drive_torque"
        raise InputError(f"'{line}' is no wire", remedy)
    builder.system.connect(source, target)


def _complete_twin(twin: Builder, system: System, file: ScenarioFile) -> None:
    """Give the twin the scenario's own components, wires and inputs, which `system` has checked.

    What names a signal of a ship's FMU is left out, and an input that then has no source is zero.
    """
    twin.system.components |= {name: system.components[name] for name in file.components}
    twin.system.initial |= system.initial
    for position, line in enumerate(file.connect):
        with suppress(InputError):
            _connect(twin, line, position)
    for dotted, given in file.inputs.items():
        with suppress(InputError):
            twin.feed(dotted, given, ("inputs", dotted))
    for owner, part in system.sources.keys() - twin.system.sources.keys():
        declared = twin.system.components[owner].declarations if owner in file.components else {}
        if isinstance(end := declared.get(part), Input) and end.default is None:
            twin.system.constants[owner, part] = 0.0


def _check_whole(file: ScenarioFile) -> None:
    if not (file.ship or file.components):
        raise InputError("there is nothing to run", "add a `ship`, or `components`")
    for key in ("weather", "station", "forces"):
        if getattr(file, key) and not (file.ship and file.ship.hull):
            raise InputError("needs a ship with a hull", "add `ship.hull`, or remove it", (key,))
    for key in sorted(file.model_fields_set & {*Terms.model_fields}) if file.voyage else ():
        raise InputError("belongs to the voyage", "move it under `voyage`", (key,))
    if not (file.duration or file.voyage):
        raise InputError(
            "is missing",
            "add 'duration' to this section; only a capability needs none",
            ("duration",),
        )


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
