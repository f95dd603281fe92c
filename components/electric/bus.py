"""The AC switchboard."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any, NamedTuple

from ..contract import Component, Discrete, Flag, Input, Output, Parameter, Peak, Port, Variables
from ..contract.declarations import Declaration
from ..contract.maths import NEVER, Value, both, clip, either, maximum, minimum, negate, select
from ..port_types import BUS, BUS_SUMS, CONVERSION, ISLAND


class Blackout(str):
    """The message with which a bus logs its blackout."""

    __slots__ = ()


PLANNED_SHARE = 0.95
"""Thrust is planned at bollard, so the rest is left for what inflow adds (assumed)."""
_PLAN_SLACK = 1.005
"""A planned supply is cut only this far above its island's load, so not while the plan holds."""


class Bus(Component):
    """A busbar, whose frequency and voltage follow in closed form from its island's balances.

        Σ (P_source − D f) = P_load,    Σ (Q_source − Y V) = Q_load

    The frequency shown is the sources' speed, weighted by their ratings; the f of the balance also
    jumps with each load step, as the phase does. With no source the bus is dead: it has no voltage
    and feeds nothing. That is a blackout, unless a `fault` caused it and another bus lives.

    A fault locks every breaker on the bus out. They stay open after the fault has gone, until
    someone presses `reset`.

    It also shares out the power available. Firm loads come first, then the thrusters' plan, then
    reducible loads. Power that is fed back goes to the loads, then to batteries, and then to
    braking resistors. Buses that converters join share all that, within the converters' ratings.
    For balanced operation near rated voltage, without short circuits or harmonics.
    """

    rated_voltage = Parameter("V", "Rated line voltage", above=0)
    rated_frequency = Parameter("Hz", "Rated frequency", above=0)
    number = Parameter("1", "Its place among the ship's buses, from 0", default=0, at_least=0)
    converted = Flag("Whether converters join buses of its ship", default=False)

    fault = Input("1", "A failure: every breaker on it is locked out", default=0, switch=True)
    reset = Input(
        "1", "Ends the lock-out, if the fault has gone", default=0, switch=True, momentary=True
    )
    feeders = Port(BUS, "For sources, controllers, converters and consumers", provides=True)
    ties = Port(ISLAND, "For the grid", provides=True)

    locked_out = Discrete("1", "Whether a fault has locked its breakers out")
    was_live = Discrete("1", "Whether it had a source at the last event")
    blackouts = Discrete("1", "How often it has blacked out")
    black_since = Discrete("s", "When the present blackout began; −1 if there is none", initial=-1)
    recovery = Discrete("s", "The longest blackout that has come to an end")
    frequency = Output("Hz", "Frequency")
    voltage = Output("V", "Line voltage")
    load = Output("W", "Power consumed on this bus")
    reactive_load = Output("var", "Reactive power consumed on this bus")
    capacity = Output("W", "Rated power of the sources on this bus")
    available_power = Output("W", "What the island's sets and batteries can give, less its load")
    tie_power = Output("W", "Power that leaves through the ties")
    lowest_frequency = Peak("Hz", "The least frequency; zero in a blackout", least=True)

    def extra_declarations(self) -> dict[str, Declaration]:
        ports: dict[str, Declaration] = {
            "converters": Port(CONVERSION, "For converters to other buses", provides=True),
            "pool": Port(ISLAND, "For the grid of ties and converters", provides=True),
        }
        return ports if self.converted else {}

    def equations(self, v: Variables) -> None:
        bus, ties = v.feeders, v.ties
        own = {name: bus[name] for name in BUS_SUMS}
        own |= {k: v.converters[k] if self.converted else 0 for k in CONVERSION.returned}
        own["link_energy"], own["link_lack"] = self._link(v)
        bus.healthy = negate(either(v.fault, v.locked_out))
        widest = v.pool if self.converted else ties
        section = _summed(ties, own, bus.healthy)
        island = _summed(widest, own, bus.healthy) if self.converted else section
        bus.live, bus.black = section.rating + section.formed_rating > 0, v.black_since >= 0
        bus.section, bus.island = (
            select(port.joined_to > 0, port.joined_to - 1, v.number) for port in (ties, widest)
        )
        taken, storing = self._balance(v, section)
        ties.surplus = widest.surplus = taken - storing
        bus.mean_load = island.shared_power / maximum(island.shared_rating, 1)
        self._share_out(v, island, section)
        self._take_back(v, island)

        v.load, v.capacity, v.tie_power = bus.load, bus.rating, ties.export
        self._lock_out(v)
        self._follow_life(v, widest.others_live)
        v.account(into={"feeders": taken}, out={"ties": ties.export}, stored=-own["link_lack"])

    def _link(self, v: Variables) -> tuple[Value, Value]:
        """Return the energy that it stores at rated voltage, and how much of that it lacks."""
        return 0, 0

    def _balance(self, v: Variables, section: Any) -> tuple[Value, Value]:
        """Set frequency and voltage. Return the power from its feeders, and what it stores."""
        bus = v.feeders
        bus.rated_frequency, bus.supported = v.rated_frequency, 1
        surplus = section.source_power - section.load
        bus.frequency = surplus / maximum(section.source_damping, 1)
        reactive = section.source_reactive - section.reactive_load
        bus.voltage = reactive / maximum(section.source_admittance, 1)
        speed = section.weighted_speed / maximum(section.rating, 1)
        bus.speed = select(section.formed_rating > 0, 1, speed) if self.converted else speed
        v.frequency, v.voltage = v.rated_frequency * bus.speed, v.rated_voltage * bus.voltage
        v.reactive_load = bus.reactive_load
        v.lowest_frequency = select(either(bus.live, bus.black), v.frequency, NEVER)
        return bus.source_power - bus.source_damping * bus.frequency - bus.load, 0

    def _share_out(self, v: Variables, island: Any, section: Any) -> None:
        bus, shares = v.feeders, _shares(island, 0)
        if self.converted:
            v.converters.self_fed = section.rating > 0
            v.converters.importable = section.import_power
            # Each section's thrusters have a budget of their own, so they split what is left over.
            part = maximum(section.thrust_claim / maximum(island.thrust_claim, 1), 0.5)
            budget = section.thrust_plan + part * (shares.thrust_budget - island.thrust_plan)
            limits = shares._replace(thrust_budget=budget), _shares(section, section.import_power)
            shares = _Shares(*map(minimum, *limits))
        v.available_power, bus.thrust_budget, bus.spare = shares[:3]
        bus.reducible_share, bus.thrust_allowance, bus.spare_share = shares[3:]
        bus.genset_capacity = island.capacity
        use = _PLAN_SLACK * (island.load + island.planned_intake)
        bus.planned_share = clip(use / maximum(island.planned_supply, 1), 0, 1)
        bus.load_per_battery = island.load / maximum(island.battery_rating, 1)
        bus.overload_per_battery = (island.load - island.capacity) / maximum(
            island.battery_rating, 1
        )
        # A plan that the budget holds down hides what is really wanted, so it asks for more.
        held_down = section.thrust_plan > 0.98 * bus.thrust_budget
        plan = bus.thrust_plan * select(held_down, 1.1, 1)
        bus.own_demand = bus.firm_demand + bus.reducible_demand + plan
        bus.own_reserve = bus.battery_reserve

    @staticmethod
    def _take_back(v: Variables, island: Any) -> None:
        bus, surplus = v.feeders, -island.load
        bus.charging = clip(surplus / maximum(island.intake, 1), 0, 1)
        bus.braking = clip((surplus - island.intake) / maximum(island.brake_rating, 1), 0, 1)
        bus.room = island.intake + island.brake_rating - surplus

    @staticmethod
    def _lock_out(v: Variables) -> None:
        cleared = both(v.locked_out, negate(v.fault))
        v.when(both(v.fault, negate(v.locked_out)), locked_out=1)
        v.when(both(cleared, v.reset), "is reset", locked_out=0)
        v.watch(cleared, "stayed locked out after its fault had gone, until `reset` was set")

    @staticmethod
    def _follow_life(v: Variables, others_live: Value) -> None:
        live, healthy = v.feeders.live, v.feeders.healthy
        v.watch(both(negate(live), healthy), "had no source, so it fed nothing")
        dies = both(v.was_live, negate(live))
        black = either(healthy, negate(others_live))
        v.at_balance(was_live=live)
        v.when(
            both(dies, black),
            Blackout("blackout"),
            was_live=0,
            blackouts=v.blackouts + 1,
            black_since=v.time,
        )
        v.when(dies, "is lost", was_live=0)
        lasted = maximum(v.recovery, v.feeders.black * (v.time - v.black_since))
        v.when(
            both(live, negate(v.was_live)), "is live", was_live=1, recovery=lasted, black_since=-1
        )
        # Once the rest of the plant lives again, a faulty bus is merely lost.
        v.when(both(v.feeders.black, negate(black)), recovery=lasted, black_since=-1)


class _Shares(NamedTuple):
    available_power: Value
    thrust_budget: Value
    spare: Value
    reducible_share: Value
    thrust_allowance: Value
    spare_share: Value


def _shares(buses: Any, imported: Value) -> _Shares:
    """Return what some buses' sources, and the power that can be brought in, leave for whom."""
    lasting = buses.capacity + buses.battery_power + imported
    left = buses.capability + imported - buses.firm_demand
    reducible = clip((left - buses.thrust_claim) / maximum(buses.reducible_demand, 1), 0, 1)
    spare = lasting - buses.firm_demand - buses.reducible_demand - buses.thrust_plan
    return _Shares(
        lasting - buses.load,
        PLANNED_SHARE * (lasting - buses.firm_demand),
        spare,
        reducible,
        maximum(left - reducible * buses.reducible_demand, 0) / maximum(buses.thrust_claim, 1),
        select(buses.capacity > 0, spare / maximum(buses.capacity, 1), 1),
    )


def _summed(grid: Any, own: Mapping[str, Value], healthy: Value) -> SimpleNamespace:
    """Give a grid the bus's own sums, and return those of all the buses that it joins to it."""
    grid.healthy = healthy
    for name, value in own.items():
        grid[name] = value
    return SimpleNamespace(**{name: value + grid[f"other_{name}"] for name, value in own.items()})
