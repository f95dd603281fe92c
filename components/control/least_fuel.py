"""Cycling batteries, so that the gensets run near their best load or not at all."""

from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np

from ..contract import (
    Component,
    Count,
    Derived,
    Discrete,
    Group,
    Input,
    InputError,
    Output,
    Parameter,
    Table,
    Variables,
    maths,
)
from ..contract.declarations import Declaration
from ..contract.maths import (
    NEVER,
    Array,
    Value,
    absolute,
    both,
    clip,
    either,
    elements,
    exp,
    maximum,
    minimum,
    negate,
    select,
    vector,
)
from ..contract.tables import Rows
from ..electric.battery import TAPER, Battery
from .battery_bank import EASING, Bank, Store
from .power_management import PER_WATT_SHORT, Island, PowerManagement, Verdict, most_load

START_AS_RUNNING = 120.0
"""In seconds at full load: the wear of one start, where no cost is given (assumed)."""
SHORTEST_SPELL = 300.0
"""In seconds: no set is stopped for less, nor a battery's floor made up faster."""
_PRICE_SWING, _MOST_EASING = 0.1, 0.03
_STOP_MARGIN = 1.05
_LOWEST_SHARE = 0.1
_HALVINGS, _STEPS = 7, 100
_NOTED = "shares", "floors", "present_costs", "present_drains", "pressed"
_SETTLING, _SURGE_MEMORY = 20.0, 900.0
BATTERY_FIGURES = (
    "rated_power", "charge_power", "capacity", "min_charge", "max_charge", "endurance", "shaving",
)  # fmt: skip


class CycledBattery(Component, listed=False):
    bus = Count("The number of its bus", default=0)
    rated_power = Parameter("W", "Rated electric power", above=0)
    charge_power = Parameter("W", "Most charging power", above=0)
    capacity, endurance = Battery.capacity, Battery.endurance
    min_charge, max_charge = Battery.min_charge, Battery.max_charge
    loss = Parameter("1", "b of its loss a + b p²", at_least=0)
    shaving = Battery.shaving


class Dispatch(NamedTuple):
    """How an island's sets and batteries would best share its mean load."""

    share: Value
    """Each set's power over its rating."""
    battery: Value
    cost: Value
    """In each second, with what the batteries give at the price of stored energy."""
    level_cost: Value
    """That with idle batteries; NEVER if the sets cannot carry the load so."""


class LeastFuel(PowerManagement):
    """Start and stop with cycled batteries, by the least equivalent consumption.

        H = min over x of  Σ cost_i(x) + λ (B + b B²),    B = mean load − x Σ rating_i
        λ = λ_best (1 − 0.1 (2 s − 1)³)

    The sets run steadily at the share x of their rating, and the batteries take the rest. λ is the
    price of stored energy, λ_best the least cost per joule of the island's sets, and s the place
    of the charge between its floor and full. A choice replaces the present one if the fall in H,
    over the time that the batteries can keep it up, pays for the starts and stops. One that turns
    charging into discharging, or back, counts only as the present spell nears its end.

    The reserve rule holds for the recent peak of the load, which fades over the horizon, and for
    the charge that will be left when a set that is ordered now has taken its load. The least
    charge that meets it is the floor. It knows only the past. The price's shape is assumed.

    Each battery has the inputs `charge_NAME` and `closed_NAME`, and the output `power_NAME`. Each
    set also has the input `share_NAME`.
    """

    batteries = Group(CycledBattery, "The batteries by name")
    start_time = Parameter("s", "The longest, from the order until a set has its load", above=0)
    filter_time = Parameter("s", "Lag of the mean load", default=300.0, above=0, basis="assumed")
    start_cost = Parameter(
        "kg", "One start, as fuel; by default that of 2 min at a set's full load", default=None,
        at_least=0,
    )  # fmt: skip
    stop_delay = Parameter("s", "Before a stop", default=60.0, at_least=0, basis="assumed")
    max_battery_load = Parameter(
        "1", "Most load that the batteries are left to carry, over their rating", default=0.67,
        above=0, at_most=1, basis="assumed",
    )  # fmt: skip
    convex_costs = Table()
    best_costs = Table("Each set's least cost per joule, up to each load")

    def prepare(self) -> None:
        super().prepare()
        sets = self.gensets.values()
        if self.start_cost is None:
            full = [np.interp(1, *x.cost.T) for x in sets if not x.always]
            self.start_cost = START_AS_RUNNING * float(np.mean(full or 0.0))
            self.approximations.append(
                f"a start counts as {self.start_cost:.2g} kg, or 2 min at full load (assumed)"
            )
        convex = (_convex(self.knots, np.interp(self.knots, *x.cost.T)) for x in sets)
        self.convex_costs = Rows(np.column_stack([self.knots, *convex]))
        shares = np.clip(np.arange(_STEPS + 1) / _STEPS, _LOWEST_SHARE, self.max_load)
        costs = [np.interp(shares, *x.cost.T) / (shares * x.rated_power) for x in sets]
        self.best_costs = Rows(np.minimum.accumulate(np.transpose(costs)))
        for name, battery in self.batteries.items():
            if battery.bus >= self.buses:
                raise InputError("there is no such bus", "count them from 0", ("batteries", name))
            figures = ("loss", *BATTERY_FIGURES)
            self.values[f"figures {name}"] = np.array([getattr(battery, k) for k in figures])

    def extra_declarations(self) -> dict[str, Declaration]:
        found = super().extra_declarations()
        found |= {f"share_{name}": Input("1", default=1) for name in self.gensets}
        for name in self.batteries:
            found |= {
                f"charge_{name}": Input("1"),
                f"closed_{name}": Input("1", switch=True),
                f"power_{name}": Output("W", "What the battery is to give"),
                f"figures {name}": Derived("1"),
            }
        by_bus = *_NOTED, "recent", "lasting", "surges"
        return found | {name: Discrete("1", size=self.buses) for name in by_bus}

    def equations(self, v: Variables) -> None:
        super().equations(v)
        buses = [v[f"bus_{k}"] for k in range(self.buses)]
        loaded = vector(*(v[f"closed_{name}"] * v[f"share_{name}"] for name in self.gensets))
        islands = self._islands(v, buses, loaded)
        for place, (name, battery) in enumerate(self.batteries.items()):
            island, bank = islands[battery.bus], self._bank(v, islands[battery.bus])
            load = buses[battery.bus].load_per_battery * maximum(bank.total("rating"), 1)
            shaving, mean = elements(v[f"figures {name}"])[-1], island.total(elements(v.loads))
            wanted = mean + shaving * (load - mean) - v.shares[battery.bus] * island.capacity
            least, most = _power_range(bank, v.floors[battery.bus])
            # Full batteries still fill a passing trough, so that the sets run steadily.
            least += shaving * minimum(load - island.total(elements(v.recent)), 0)
            needed = minimum(load - v.max_load * island.capacity, bank.total("rating"))
            v[f"power_{name}"] = bank.share_out(maximum(clip(wanted, least, most), needed))[place]

    def _bank(self, v: Variables, island: Island) -> Bank:
        stores = []
        for name, battery in self.batteries.items():
            here = island.tied[battery.bus] * v[f"closed_{name}"]
            loss, rating, charging, capacity, low, high, endurance, _ = elements(
                v[f"figures {name}"]
            )
            window, stored = maximum(high - TAPER - low, 0), v[f"charge_{name}"] - low
            sizes = rating, charging, capacity, window * capacity, stored * capacity
            stores.append(Store(battery.bus, *(here * x for x in sizes), endurance, loss))  # type: ignore[call-arg]
        return Bank(stores, v.start_time, v.max_load, v.max_battery_load)

    def _observe(self, v: Variables, buses: list[Any], loads: Value) -> dict[str, Value]:
        """The reserve is for the load of the last 30 s, and a surge is its rise, kept up."""
        demands = vector(*(bus.own_demand for bus in buses))
        islands, kept = self._islands(v, buses, v.chosen), v.started * exp(-v.period / v.start_time)
        recent = kept * v.recent + (1 - kept) * demands
        kept = v.started * exp(-v.period / PowerManagement.filter_time.default)
        lasting = kept * v.lasting + (1 - kept) * demands

        def highest(old: Value, new: Value, memory: Value) -> Value:
            faded = loads + (old - loads) * exp(-v.period / memory)
            above = (island.total(elements(faded - new)) > 0 for island in islands)
            return vector(*(select(x, faded[k], new[k]) for k, x in enumerate(above)))

        return {
            "recent": recent,
            "lasting": lasting,
            "peaks": highest(v.peaks, lasting, v.horizon),
            "surges": highest(v.surges, 2 * demands - recent, _SURGE_MEMORY),
        }

    def _judge(self, v: Variables, buses: list[Any], choice: Value, running: int) -> Verdict:
        islands = self._islands(v, buses, choice)
        stops, starts = (either(*elements(x)) for x in (choice < v.chosen, choice > v.chosen))
        peaks, demands = (elements(x if running else v.loads) for x in (v.peaks, v.lasting))
        cost, short, rows = self._preference(v, islands[0], choice), 0.0, []
        for k, (bus, island) in enumerate(zip(buses, islands, strict=True)):
            counts = both(bus.healthy, negate(either(*island.tied[:k])))
            changed = either(
                *(
                    both(island.tied[genset.bus], choice[j] != v.chosen[j])
                    for j, genset in enumerate(self.gensets.values())
                )
            )
            bank = self._bank(v, island)
            margin = select(running * stops * changed, _STOP_MARGIN, 1)
            peak, surge = (margin * island.total(x) for x in (peaks, elements(running * v.surges)))
            pressed = island.shortage(peak, self._allowed(v, island, bank))
            pressed += island.shortage(surge, island.capacity + bank.at_once())
            short += counts * self._short_now(v, island, bank, buses, island.total(demands))
            floor = self._floor(v, island, bank, peak)
            present_floor = select(v.trial == 0, floor, v.floors[k])
            filled = (bank.total("stored") - present_floor) / maximum(
                bank.total("window") - present_floor, 1
            )
            filled = clip(filled, 0, 1)
            best = self._dispatch(v, island, choice, bank, floor, filled)
            whole = v.horizon * best.cost
            if running:
                free = self._change_cost(v, k, bank, best, floor, filled, starts)
                whole = changed * select(v.pressed[k], whole - v.horizon * v.present_costs[k], free)
            cost += counts * (whole + PER_WATT_SHORT * pressed)
            eased = 1 - running * exp(-v.period / _SETTLING)
            share = v.shares[k] + (island.capacity > 0) * eased * (best.share - v.shares[k])
            rows.append((share, floor, best.cost, best.battery, both(counts, pressed > 0)))
        noted = {k: vector(*x) for k, x in zip(_NOTED, zip(*rows, strict=True), strict=True)}
        return Verdict(cost, short, noted)

    def _urgent(self, v: Variables) -> Value:
        return either(*elements(v.pressed))

    @staticmethod
    def _change_cost(
        v: Variables, bus: int, bank: Bank, new: Dispatch, floor: Value, filled: Value,
        starts: Value,
    ) -> Value:  # fmt: skip
        """Return what a change that the reserve does not ask for would add to the cost."""
        stored, drain, now = bank.total("stored"), v.present_drains[bus], v.present_costs[bus]
        emptied = maximum(stored - floor, 0) / maximum(new.battery, 1)
        full = maximum(bank.total("window") - stored, 0) / maximum(-new.battery, 1)
        lasts = minimum(select(new.battery > 0, emptied, select(starts, full, NEVER)), v.horizon)
        idle = 1 - 20 * absolute(drain) / maximum(bank.total("rating"), 1)
        ripe = maximum(select(drain < 0, filled, 1 - filled) ** 4, idle)
        weight = select(drain * new.battery < 0, ripe, 1) * lasts
        cycled = select(
            lasts < minimum(SHORTEST_SPELL, v.horizon), NEVER, weight * (new.cost - now)
        )
        return minimum(cycled, v.horizon * minimum(new.level_cost - now, 1e3))

    def _allowed(self, v: Variables, island: Island, bank: Bank) -> Value:
        """Where no loss is to be survived, the batteries need only bridge a start."""
        carried = bank.carried()
        guarded = most_load(v, island.sources(bank.reserves(self.buses), carried))
        return select(_is_guarded(v), guarded, v.max_load * island.capacity + carried)

    @staticmethod
    def _short_now(
        v: Variables, island: Island, bank: Bank, buses: list[Any], demand: Value
    ) -> Value:
        power = sum(store.lasting(v.start_time) for store in bank.stores)
        guarded = most_load(v, island.sources([bus.own_reserve for bus in buses], power))
        unguarded = v.max_load * island.capacity + power
        return island.shortage(demand, select(_is_guarded(v), guarded, unguarded))

    def _floor(self, v: Variables, island: Island, bank: Bank, peak: Value) -> Value:
        """Return the least stored energy with which these sets meet the reserve rule."""
        share: Value = 1.0
        for halving in range(1, _HALVINGS + 1):
            lower = share - 0.5**halving
            share = select(self._allowed(v, island, bank.filled_to(lower)) >= peak, lower, share)
        return share * bank.total("window")

    def _price(self, v: Variables, island: Island, bank: Bank) -> Value:
        """Return λ_best, at the loads that a set can reach with the batteries charging."""
        reach = island.total(elements(v.loads)) + v.max_load * bank.total("charge_power")
        usable = []
        for k, (name, genset) in enumerate(self.gensets.items()):
            row = maths.floor(_STEPS * clip(reach / v[f"rating {name}"], 0, 1))
            here = both(island.tied[genset.bus], v[f"available_{name}"], not genset.always)
            usable.append(select(here, v.best_costs(row)[k], 1))
        best = minimum(1, *usable)
        return (best < 1) * best

    def _dispatch(
        self, v: Variables, island: Island, choice: Value, bank: Bank, floor: Value, filled: Value
    ) -> Dispatch:
        """The share is chosen on convex curves, so that the sets do not hunt between two loads."""
        load, capacity = island.total(elements(v.loads)), island.capacity
        size, loss = maximum(capacity, 1), bank.loss_factor()
        usual, swing = self._price(v, island, bank), _PRICE_SWING * (2 * filled - 1) ** 3
        # A set that is soon to stop had better fill the batteries first, at a good load.
        price = usual * (1 - minimum(swing, _MOST_EASING))
        least, most = _power_range(bank, floor)
        high = clip((load - least) / size, 0, v.max_load)
        low = minimum(maximum((load - most) / size, _LOWEST_SHARE), high)
        here = [island.tied[x.bus] * choice[k] for k, x in enumerate(self.gensets.values())]
        knots = elements(v.knots)

        def slopes(table: Any) -> list[Value]:
            rows = (zip(here, table(row)[1:], strict=True) for row in range(len(knots)))
            points = zip(knots, (sum(on * cost for on, cost in row) for row in rows), strict=True)
            return [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(points)]

        pieces, share = list(pairwise(knots)), 0.0
        for (start, end), slope in zip(pieces, slopes(v.convex_costs), strict=True):
            wanted = (slope / size - price) / maximum(2 * price * loss, 1e-30)
            share += clip((load - wanted) / size - start, 0, end - start)
        share = clip(share, low, high)
        idle = sum(on * cost for on, cost in zip(here, v.costs(0)[1:], strict=True))
        real = list(zip(pieces, slopes(v.costs), strict=True))
        cost, level = (
            idle + sum(slope * clip(x - start, 0, end - start) for (start, end), slope in real)
            for x in (share, load / size)
        )
        battery = load - share * capacity
        cost += usual * (1 - swing) * battery * (1 + loss * battery)
        return Dispatch(share, battery, cost, select(load <= v.max_load * capacity, level, NEVER))


def _convex(x: Array, y: Array) -> Array:
    """Return the highest convex curve that lies nowhere above these points."""
    lowest = y.copy()
    for first, last in combinations(range(len(x)), 2):
        chord = np.interp(x[first:last], x[[first, last]], y[[first, last]])
        lowest[first:last] = np.minimum(lowest[first:last], chord)
    return lowest


def _is_guarded(v: Variables) -> Value:
    return either(v.guards[0], v.spinning_reserve > 0)


def _power_range(bank: Bank, floor: Value) -> tuple[Value, Value]:
    """Return the least and the most that the batteries are to give, so that they keep a floor."""
    taking, giving = (sum(side) for side in zip(*bank.limits(), strict=True))
    spare = bank.total("stored") - floor
    return -taking, clip(spare / select(spare > 0, EASING, SHORTEST_SPELL), -taking, giving)
