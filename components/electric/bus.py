"""The AC switchboard."""

from types import SimpleNamespace
from typing import Any

from ..contract import Component, Discrete, Input, Output, Parameter, Peak, Port, Variables
from ..contract.maths import NEVER, both, clip, either, maximum, negate, select
from ..port_types import BUS, BUS_SUMS, ISLAND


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
    reducible loads. For balanced operation near rated voltage, without short circuits or harmonics.
    """

    rated_voltage = Parameter("V", "Rated line voltage", above=0)
    rated_frequency = Parameter("Hz", "Rated frequency", above=0)
    number = Parameter("1", "Its place among the ship's buses, from 0", default=0, at_least=0)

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

    def equations(self, v: Variables) -> None:
        bus, ties = v.feeders, v.ties
        for name in BUS_SUMS:
            ties[name] = bus[name]
        island = SimpleNamespace(**{name: bus[name] + ties[f"other_{name}"] for name in BUS_SUMS})
        bus.live, bus.black = island.rating > 0, v.black_since >= 0
        ties.healthy = bus.healthy = negate(either(v.fault, v.locked_out))
        bus.island = select(ties.joined_to > 0, ties.joined_to - 1, v.number)
        bus.rated_frequency = v.rated_frequency
        surplus = island.source_power - island.load
        ties.frequency = bus.frequency = surplus / maximum(island.source_damping, 1)
        reactive = island.source_reactive - island.reactive_load
        bus.voltage = reactive / maximum(island.source_admittance, 1)
        bus.speed = island.weighted_speed / maximum(island.rating, 1)
        bus.mean_load = island.shared_power / maximum(island.shared_rating, 1)
        self._share_out(v, island)

        v.frequency, v.voltage = v.rated_frequency * bus.speed, v.rated_voltage * bus.voltage
        v.load, v.reactive_load, v.capacity = bus.load, bus.reactive_load, bus.rating
        v.tie_power = ties.export
        self._lock_out(v)
        self._follow_life(v)
        supplied = bus.source_power - bus.source_damping * bus.frequency
        v.account(into={"feeders": supplied - bus.load}, out={"ties": ties.export})

    @staticmethod
    def _share_out(v: Variables, island: Any) -> None:
        bus, lasting = v.feeders, island.capacity + island.battery_power
        v.available_power = lasting - island.load
        bus.genset_capacity = island.capacity
        bus.thrust_budget = PLANNED_SHARE * (lasting - island.firm_demand)
        bus.spare = lasting - island.firm_demand - island.reducible_demand - island.thrust_plan
        left = island.capability - island.firm_demand
        wanted = maximum(island.reducible_demand, 1)
        bus.reducible_share = clip((left - island.thrust_claim) / wanted, 0, 1)
        left -= bus.reducible_share * island.reducible_demand
        bus.thrust_allowance = maximum(left, 0) / maximum(island.thrust_claim, 1)
        use = _PLAN_SLACK * (island.load + island.planned_intake)
        bus.planned_share = clip(use / maximum(island.planned_supply, 1), 0, 1)
        bus.load_per_battery = island.load / maximum(island.battery_rating, 1)
        # A plan that the budget holds down hides what is really wanted, so it asks for more.
        held_down = island.thrust_plan > 0.98 * bus.thrust_budget
        plan = bus.thrust_plan * select(held_down, 1.1, 1)
        bus.own_demand = bus.firm_demand + bus.reducible_demand + plan
        bus.own_reserve = bus.battery_reserve

    @staticmethod
    def _lock_out(v: Variables) -> None:
        cleared = both(v.locked_out, negate(v.fault))
        v.when(both(v.fault, negate(v.locked_out)), locked_out=1)
        v.when(both(cleared, v.reset), "is reset", locked_out=0)
        v.watch(cleared, "stayed locked out after its fault had gone, until `reset` was set")

    @staticmethod
    def _follow_life(v: Variables) -> None:
        live, healthy = v.feeders.live, v.feeders.healthy
        v.lowest_frequency = select(either(live, v.feeders.black), v.frequency, NEVER)
        v.watch(both(negate(live), healthy), "had no source, so it fed nothing")
        dies = both(v.was_live, negate(live))
        black = either(healthy, negate(v.ties.others_live))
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
