"""A ship's machinery as a voyage's optimiser sees it."""

from dataclasses import replace
from functools import partial

from ....components.contract import InputError
from ....components.control.power_management import ReserveRule
from ....components.electric.shaft_machine import MOTORING
from ...vessel.steady.machinery import Bank, GensetChoice, Heat, Machinery
from ...vessel.steady.plant import Island, SteadyPlant
from ...vessel.units.battery import Battery
from ...vessel.units.drivetrain import Drivetrain
from ...vessel.units.load import Load
from ...vessel.units.propulsor import Propulsor, propelling, works_aside
from ...vessel.units.shaft_machine import ShaftMachine
from ...vessel.units.shore_power import ShorePower
from ...vessel.units.source import Source
from .leg_terms import check_terms
from .objective import weights_of
from .schema import Voyage


def machinery_of(plant: SteadyPlant, voyage: Voyage, heat: Heat | None) -> list[Machinery]:
    """Return it by island. That which is planned with the heat plant comes last."""
    check_terms(voyage, plant.vessel)
    islands: list[Island | None] = [x for x in plant.islands if x.units] or [None]
    if heat and (bus := plant.vessel.keys.heat and plant.vessel.keys.heat.bus):
        islands.sort(key=lambda island: bool(island and bus in island.buses))
    homes = {unit.name: _home(plant, unit) or islands[-1] for unit in propelling(plant.vessel)}
    found, weights = [], weights_of(voyage, plant.vessel.system)
    for island in islands:
        last, quays = island is islands[-1], island.of(ShorePower) if island else []
        found.append(
            Machinery(
                trains=[x.train for x in propelling(plant.vessel) if homes[x.name] is island],
                gensets=_genset_choices(plant, island, voyage, heat) if island else [],
                bank=_bank(plant, island, voyage) if island and island.of(Battery) else None,
                shore={x.name: x.keys.power for x in quays},
                shore_efficiencies={x.name: x.supply.efficiency for x in quays},
                dumping_power=sum(x.dumping_power for x in island.units) if island else 0.0,
                sections=island.sections if island else None,
                heat_bus=(plant.vessel.keys.heat and plant.vessel.keys.heat.bus) or "",
                heat=heat if last or not heat else replace(heat, generates=False, here=False),
                buses=island.buses if island else (),
                stays_live=bool(island and _has_users(island)),
                loads=tuple(x.name for x in island.of(Load)) if island else (),
                side_thrusters=tuple(
                    x.name for x in (island.of(Propulsor) if island else ()) if works_aside(x)
                ),
                max_load=voyage.max_load,
                weights=weights,
            )
        )
    return found


def _bank(plant: SteadyPlant, island: Island, voyage: Voyage) -> Bank:
    """Where a reserve is to be kept, the plan never spends the charge that it counts on for it."""
    bank = Bank({battery.name: battery.store.numbers() for battery in island.of(Battery)})
    if _keeps_reserve(plant, island):
        for battery in island.of(Battery):
            bank.batteries[battery.name].min_charge = _reserve_charge(voyage, battery)
        choices = plant.commitments(island, plant.candidates("fuel"), partial(_reserve, voyage))
        bank.most_alone, bank.keeps_reserve = choices.with_batteries[()], True
    return bank


def _keeps_reserve(plant: SteadyPlant, island: Island) -> bool:
    management = plant.vessel.keys.power_management
    sources, batteries = island.of(Source), island.of(Battery)
    kept = management.automatic or plant.vessel.takes_station
    if not (kept and sources and batteries):
        return False
    rule = ReserveRule(**management.given(ReserveRule))
    return bool(rule.survive != "nothing" or rule.spinning_reserve)


def _reserve_charge(voyage: Voyage, battery: Battery) -> float:
    """Return the charge at which a plan counts on its reserve."""
    first, *others = voyage.legs.values()
    stands = not (others or first.distance or first.waypoints or voyage.round_trip)
    kept = (1.0 if stands else 0.5) if voyage.kept_charge is None else voyage.kept_charge
    return float((1 - kept) * battery.store.min_charge + kept * battery.store.target_charge)


def _reserve(voyage: Voyage, battery: Battery) -> float:
    return battery.reserve(_reserve_charge(voyage, battery))


def _has_users(island: Island) -> bool:
    """Whether anything on it can take power on a voyage. If not, it is left dead."""
    motors = any(MOTORING in machine.roles for machine in island.of(ShaftMachine))
    fed = island.is_fed or island.of(ShorePower)
    return bool(island.of(Load) or island.of(Propulsor) or (motors and fed))


def _home(plant: SteadyPlant, unit: Propulsor) -> Island | None:
    """Return the island with which a propeller exchanges power, if there is one."""
    buses = [x.bus for x in unit.machines] if isinstance(unit, Drivetrain) else unit.buses
    if (
        len({x.name for bus in unit.buses for x in plant.island_of(bus).parts if bus in x.buses})
        > 1
    ):
        raise InputError(
            f"is fed from {' and '.join(buses)}, which are not tied, and a plan cannot share one "
            "propeller between them",
            "close the tie, or remove `second_bus` for this voyage",
            unit.key,
        )
    islands = list(dict.fromkeys(map(plant.island_of, buses)))
    if len(islands) > 1:
        raise InputError(
            f"its shaft machines are on {islands[0].name} and {islands[1].name}, which are split, "
            "and a plan cannot share one gearbox between two islands",
            "close the tie, or take one of the machines out of service",
            unit.key,
        )
    return islands[0] if islands else None


def _genset_choices(
    plant: SteadyPlant, island: Island, voyage: Voyage, heat: Heat | None
) -> list[GensetChoice]:
    gensets = plant.candidates("fuel", heat.fed if heat else ())
    commitments = plant.commitments(island, gensets, partial(_reserve, voyage), voyage.max_load)
    choices = []
    sections = island.sections.buses if island.sections else ()
    for names, most_load in commitments.choices().items():
        running = [genset for genset in gensets if genset.name in names]
        exhausts = [genset.exhaust for genset in running if genset.exhaust is not None]
        own = commitments.max_load * sum(genset.rating for genset in running)
        choices.append(
            GensetChoice(
                {genset.name: genset.rating for genset in running},
                {genset.name: genset.burnt for genset in running},
                most_load,
                heat.mixed(exhausts) if heat and exhausts else None,
                (own, commitments.with_batteries[names]) if _keeps_reserve(plant, island) else None,
                tuple(commitments.most_load_on(buses, names) for buses in sections),
            )
        )
    return choices
