"""Load profiles, and the least fuel for them with the future known, by dynamic programming.

It shares no code with keelsim. It starts and stops sets at once and for nothing, so no real plant
can do as well.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

STEP, HOURS = 60.0, 12
MINUTES = np.arange(60 * HOURS)
LOADS = np.array([0.1, 0.25, 0.5, 0.75, 1.0])
MEDIUM_SPEED, HIGH_SPEED = (320, 240, 205, 195, 198), (350, 255, 220, 210, 208)
GENERATOR, MOST_LOAD, LEAST, MOST, START = 0.96, 0.9, 0.2, 0.9, 0.7


@dataclass
class Plant:
    """In kW, g/kWh and kWh. `load` has one value for each minute."""

    sets: list
    power: float
    capacity: float
    load: np.ndarray
    survive: str = "nothing"

    def scenario(self):
        gensets = {
            f"dg{k + 1}": {
                "bus": "main",
                "engine_power": f"{rating / GENERATOR} kW",
                "generator_power": f"{rating} kW",
                "generator_efficiency": GENERATOR,
                "sfoc": {f"{100 * x:g} %": f"{y} g/kWh" for x, y in zip(LOADS, sfoc, strict=True)},
            }
            for k, (rating, sfoc) in enumerate(self.sets)
        }
        powers = {f"{STEP * (k + 0.5)} s": f"{x:.1f} kW" for k, x in enumerate(self.load)}
        ends = {"0 s": f"{self.load[0]:.1f} kW"}, {f"{HOURS} h": f"{self.load[-1]:.1f} kW"}
        battery = {"bus": "main", "power": f"{self.power} kW", "capacity": f"{self.capacity} kWh"}
        ship = {
            "buses": {"main": {"voltage": "690 V", "frequency": "50 Hz"}},
            "gensets": gensets,
            "batteries": {"battery": battery},
            "loads": {"all": {"bus": "main", "power": ends[0] | powers | ends[1]}},
            "power_management": {"strategy": "least_fuel", "survive": self.survive},
        }
        return {"duration": f"{HOURS} h", "record": {"interval": "10 s"}, "ship": ship}

    def _options(self):
        """Each choice of sets at each load: its power, its fuel in kg/h, and what a trip leaves."""
        rows = [(0.0, 0.0, 0.0)]
        for running in product((0, 1), repeat=len(self.sets)):
            chosen = [x for x, on in zip(self.sets, running, strict=True) if on]
            ratings = [rating for rating, _ in chosen]
            for share in np.arange(0.1, MOST_LOAD + 1e-9, 0.025) if chosen else ():
                fuel = sum(r * np.interp(share, LOADS, LOADS * np.array(y)) for r, y in chosen)
                left = sum(ratings) - max(ratings)
                rows.append((share * sum(ratings), fuel / GENERATOR / 1e3, left))
        return np.unique(rows, axis=0).T

    def least_fuel(self, final_charge):
        """In kg, to end with that charge."""
        charges, hours = np.linspace(LEAST, MOST, 281), STEP / 3600
        supplied, fuel, left = self._options()
        reserve = np.minimum((charges - LEAST) * self.capacity / 0.5, self.power)[:, None]
        to_go = 1.0 * np.maximum(final_charge - charges, 0) * self.capacity
        for load in self.load[::-1]:
            share = (load - supplied) / self.power
            drain = self.power * (share + 0.002 + (1 / 0.96 - 1.002) * share**2)
            after = charges[:, None] - drain * hours / self.capacity
            legal = (abs(share) <= 1) & (after >= LEAST) & (after <= MOST)
            if self.survive == "genset":
                legal &= load <= left + reserve
            cost = fuel * hours + np.interp(after, charges, to_go)
            to_go = np.where(legal, cost, np.inf).min(axis=1)
            to_go = np.minimum(to_go, to_go.min() + 0.5 * self.capacity)
        return float(np.interp(START, charges, to_go))


def _spells(draw, levels, minutes):
    """Spells of random length at random levels, each of which is (chance, kW)."""
    chances, powers = np.transpose(levels)
    found = []
    while len(found) < len(MINUTES):
        level = draw.choice(powers, p=chances) * draw.uniform(0.85, 1.15)
        found += [level] * draw.integers(*minutes)
    return np.array(found[: len(MINUTES)])


def ferry():
    """A crossing each hour: at the quay, leaving, under way and berthing."""
    hour = np.repeat([150, 700, 1250, 550, 150], [8, 4, 32, 6, 10])
    return Plant([(1000, HIGH_SPEED)] * 2, 1000, 800, np.tile(hour, HOURS).astype(float))


def offshore():
    """On station in weather that rises and falls, with a crane, and reserve for a lost set."""
    draw = np.random.default_rng(1)
    weather = 1500 - 900 * np.cos(2 * np.pi * MINUTES / 600)
    load = weather * draw.normal(1, 0.06, len(MINUTES)) + 300 * (MINUTES % 17 < 4)
    return Plant([(1800, MEDIUM_SPEED)] * 2 + [(900, HIGH_SPEED)], 2000, 1500, load, "genset")


def tug():
    """Mostly waiting, with passages and short pulls."""
    levels = (0.55, 90), (0.3, 550), (0.1, 1200), (0.05, 2100)
    load = _spells(np.random.default_rng(2), levels, (5, 40))
    return Plant([(1300, HIGH_SPEED)] * 2, 2400, 1200, load)


def drawn(seed):
    """A plant and a profile that played no part in choosing the strategy's constants."""
    draw = np.random.default_rng(seed)
    ratings = draw.choice([400, 700, 1100, 1700, 2500], draw.integers(2, 5))
    sets = [(int(x), MEDIUM_SPEED if x > 1200 else HIGH_SPEED) for x in ratings]
    size = ratings.sum()
    levels = zip(draw.dirichlet([2, 2, 1]), size * np.array([0.08, 0.25, 0.5]), strict=True)
    load = _spells(draw, list(levels), (10, 120)) * draw.normal(1, 0.05, len(MINUTES))
    power = round(size * draw.uniform(0.5, 0.7))
    survive = str(draw.choice(["nothing", "genset"]))
    return Plant(sets, power, round(power * draw.uniform(0.6, 2)), load, survive)
