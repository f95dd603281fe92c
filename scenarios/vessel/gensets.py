"""Wiring the gensets."""

from ...components.control.genset_control import GensetControl
from ...components.control.voltage_regulator import VoltageRegulator
from ...components.electric.generator import Generator
from ...components.engines.diesel_engine import DieselEngine
from ...components.engines.governor import Governor
from ...components.propulsion.shaft import Shaft
from .drive_sources import usual_inertia
from .schema import Genset, Ship
from .setup import Setup

_GENERATOR_SHARE = 0.965
"""Generator over engine power, where it is not given: that guide's design figure."""


def add_gensets(setup: Setup, ship: Ship, planned: bool) -> None:
    """Where a voyage is `planned`, its plan manages them."""
    droops = {name: genset.droop for name, genset in ship.gensets.items()}
    if planned or ship.power_management.automatic:
        holds_frequency = planned and bool(ship.shaft_machines or ship.shore_power)
        for buses in ship.islands(ship.ties):
            sets = {name: genset for name, genset in ship.gensets.items() if genset.bus in buses}
            if len({x.droop for x in sets.values()} | ({0} if holds_frequency else set())) > 1:
                common = 0.0 if holds_frequency else _common_droop(list(sets.values()))
                droops |= dict.fromkeys(sets, common)
                setup.notices.append(
                    f"{', '.join(sets)}: so that they share load by rating, the power management "
                    f"trims them to a droop of {100 * common:.3g} %"
                )
    for name, droop in droops.items():
        _add_genset(setup, ship, name, droop)


def _common_droop(sets: list[Genset]) -> float:
    """With it, the frequency falls with the load of them all as it does with their own."""
    if not all(genset.droop for genset in sets):
        return 0.0
    return sum(map(_rating, sets)) / sum(_rating(genset) / genset.droop for genset in sets)


def _rating(genset: Genset) -> float:
    return genset.generator_power or _GENERATOR_SHARE * genset.engine_power


def _add_genset(setup: Setup, ship: Ship, name: str, droop: float) -> None:
    """The set's sequence takes its name, so that the log speaks of the set."""
    genset, key = ship.gensets[name], ("ship", "gensets", name)
    engine, generator, shaft, governor, regulator = (
        f"{name}_{part}" for part in ("engine", "generator", "shaft", "governor", "regulator")
    )
    speed = {"rated_speed": genset.speed}
    electric = {"rated_power": _rating(genset)}
    setup.add(name, GensetControl, key, **electric, **speed, **genset.control.given())
    burner = setup.add(
        engine, DieselEngine, key,
        rated_power=genset.engine_power, sfoc=genset.sfoc, **speed, **genset.engine.given(),
    )  # fmt: skip
    setup.add(
        generator, Generator, key,
        efficiency=genset.generator_efficiency, **electric, **speed, **genset.generator.given(),
    )  # fmt: skip
    typical = burner.typical
    inertia = genset.inertia or usual_inertia(
        burner,
        genset.engine_power,
        genset.speed,
        typical.genset_inertia,
        typical.genset_inertia_source,
    )
    setup.add(shaft, Shaft, key, inertia=inertia, **speed)
    setup.add(governor, Governor, key, droop=droop, **electric, **speed, **genset.governor.given())
    setup.add(regulator, VoltageRegulator, key, **speed, **genset.voltage_regulator.given())
    setup.wire(
        *(
            (f"{shaft}.speed", f"{part}.speed")
            for part in (name, engine, generator, governor, regulator)
        ),
        *((ship.feeders(genset.bus, key), f"{part}.bus") for part in (name, generator, governor)),
        *(
            (f"{name}.{k}", f"{governor}.{k}")
            for k in ("closed", "fuel_on", "speed_reference", "share")
        ),
        (f"{name}.closed", f"{generator}.closed"),
        (f"{engine}.torque", f"{shaft}.drive_torque"),
        (f"{generator}.torque", f"{shaft}.load_torque"),
        (f"{governor}.rack_demand", f"{engine}.rack_demand"),
        (f"{engine}.rack_limit", f"{governor}.rack_limit"),
        *((f"{generator}.load", f"{part}.load") for part in (name, governor)),
        (f"{engine}.power_limit", f"{name}.power_limit"),
        (f"{generator}.voltage", f"{regulator}.voltage"),
        (f"{generator}.reactive_load", f"{regulator}.reactive_load"),
        (f"{regulator}.field", f"{generator}.field"),
    )
    setup.feed(f"{name}.running", genset.running, (*key, "running"))
    if setup.balanced and genset.running:
        setup.system.initial |= {(shaft, "speed"): genset.speed, (generator, "emf"): 1.0}
    setup.show(
        name, "genset", "closed",
        speed=f"{shaft}.speed",
        engine_power=f"{engine}.power",
        **{k: f"{generator}.{k}" for k in ("power", "reactive_power", "load")},
        **{k: f"{engine}.{k}" for k in ("fuel_rate", "fuel_used")},
    )  # fmt: skip
