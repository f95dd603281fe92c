"""All on a ship that burns fuel, whatever kind of unit it is part of."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from ...components.engines.fuel import GAS_OIL, FuelBurner
from ...components.engines.fuel_types import Burning, Consumption, Fuel, listed_fuel, other_fuel
from ...components.engines.second_fuel import BACKUP, ChangingBurner
from ...solvers.graph.model import Array, Model
from ...solvers.graph.system import Name, System
from .builder import Builder

ON_BACKUP = "on_backup"


def burners(system: System) -> dict[str, FuelBurner]:
    return {k: part for k, part in system.components.items() if isinstance(part, FuelBurner)}


def main_fuel(system: System) -> Fuel:
    """Return the fuel on which most of the rated power runs."""
    powers: dict[Fuel, float] = defaultdict(float)
    for burner in burners(system).values():
        powers[burner.burning.fuel] += dict(burner.values).get("rated_power") or 0.0
    return max(powers, key=lambda fuel: (powers[fuel], fuel.name), default=listed_fuel("mgo"))


def units_of(system: System) -> dict[str, str]:
    """Return, for each part that burns a unit's fuel, the unit under whose name that is shown."""
    shown = (pair for pair in system.aliases.items() if pair[1][1] == "fuel_used")
    return {owner: dotted.partition(".")[0] for dotted, (owner, _) in shown}


def fuel_meter(model: Model) -> Callable[[Array], Consumption]:
    """Return what tells what was burnt, from the model's totals over a run or a spell of it.

    A user's own component that only counts `fuel_used` is taken to burn an oil of unknown origin.
    """
    places: dict[str, dict[str, int]] = defaultdict(dict)
    for place, total in enumerate(model.totals):
        if total.kind == "signal":
            places[total.owner][total.name] = place
    metered = {name: own for name, own in places.items() if "fuel_used" in own}
    known, unknown = burners(model.system), Burning(other_fuel(GAS_OIL, 0.0))

    def burnt(totals: Array) -> Consumption:
        amounts, found = totals.tolist(), Consumption()
        for name, own in metered.items():
            used = {quantity: amounts[place] for quantity, place in own.items()}
            found.add(known[name].used(used) if name in known else {unknown: used["fuel_used"]})
        return found

    return burnt


def fuel_orders(system: System, ordered: str) -> dict[Name, float]:
    """Return the inputs by which all that can change to this fuel does, and all else does not."""
    changing = {k: x.orders[1] for k, x in burners(system).items() if x.orders[1:]}
    return {(name, ON_BACKUP): float(fuel == ordered) for name, fuel in changing.items()}


def show_fuels(builder: Builder) -> None:
    """Give a unit with a backup the input `fuel`. With unlike fuels, record the flow of each."""
    found, units = burners(builder.system), units_of(builder.system)
    unlike = len({x.fuel.name for burner in found.values() for x in burner.burnings}) > 1
    for part, burner in found.items():
        unit = units.get(part, part)
        if burner.orders[1:]:
            builder.system.aliases[f"{unit}.fuel"] = part, ON_BACKUP
        elif isinstance(burner, ChangingBurner):
            cause = f"'{unit}' can burn only {burner.burning.fuel.name}"
            builder.system.lacking[f"{unit}.fuel"] = cause, "give it a `backup` fuel"
        if unlike and unit in builder.roles:
            flows = {name: f"{part}.{signal}" for name, signal in _flows(burner)}
            builder.show(unit, builder.roles[unit], **flows)


def flow_names(fuel: str) -> tuple[str, str, str]:
    """Return the signals that show a fuel's flow: as a unit's own, its pilot and its backup."""
    return f"{fuel}_flow", f"{fuel}_pilot_flow", f"{fuel}_backup_flow"


def _flows(burner: FuelBurner) -> Iterator[tuple[str, str]]:
    further = burner.further if isinstance(burner, ChangingBurner) else {}
    yield flow_names(burner.burning.fuel.name)[0], "own_rate" if further else "fuel_rate"
    for role, burning in further.items():
        yield flow_names(burning.fuel.name)[2 if role == BACKUP else 1], f"{role}_rate"
