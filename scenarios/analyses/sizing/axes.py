"""One key that a sizing chooses: its values, their prices, and the units that it changes."""

import re
from dataclasses import dataclass
from math import floor, log10

from ....components.contract import InputError
from ....components.contract.errors import Key, suggest
from ....components.contract.units import convert, quantity, si_unit
from ...reading.document import Document
from ...reading.fields import under
from ...vessel.units.engine import Engine
from ...vessel.units.source import Supply
from ...vessel.units.unit import Unit
from .keys import Varied

COUNT = "count"
"""In the place of a unit's key: how many there are of that unit."""
_LEVELS, _MOST_LEVELS, _MOST_UNITS = 400, 100_000, 12
_NUMBER = re.compile(r"(?:(?<!\s)\s+)?[-+]?[\d.,]+([eE][-+]?\d+)?\s*")


@dataclass(frozen=True)
class Axis:
    dotted: str
    """As it is written, with its stars."""
    keys: tuple[Key, ...]
    """Within the ship."""
    unit: str
    """In which its values are written."""
    values: tuple[float, ...]
    """Rising, in that unit."""
    prices: tuple[float, ...]
    """Of each value, for one unit. A count has the price of one at every value."""

    @property
    def label(self) -> str:
        return label_of(self.dotted)

    @property
    def counts(self) -> bool:
        return self.keys[0][-1] == COUNT

    @property
    def is_a_rating(self) -> bool:
        """Whether it is a unit's power or capacity, so that zero leaves the unit out."""
        key = self.keys[0]
        return len(key) == 3 and key[0] in Unit.kinds and si_unit(self.unit) in ("W", "J")

    def si(self, level: int) -> float:
        value = float(convert(self.values[level], self.unit, si_unit(self.unit)))
        return round(value) if self.counts else float(f"{value:.12g}")

    def written(self, level: int) -> str | float:
        return written(self.values[level], self.unit)


def label_of(dotted: str) -> str:
    """Return a key as a table or a plot names it."""
    return dotted.removeprefix("ship.").replace(".*.", ".")


def written(value: float, unit: str) -> str | float:
    """Return it as a file gives it."""
    if unit != "1":
        return f"{value:.10g} {unit}"
    return round(value) if value == round(value) else float(f"{value:.10g}")


def unit_of(*given: object) -> str:
    """Return the unit of the first of these quantities that has one."""
    return next(filter(None, (_NUMBER.sub("", str(x), count=1).strip() for x in given)), "1")


def read_axis(dotted: str, varied: Varied, scenario: Document) -> Axis:
    keys = _keys(dotted, scenario)
    if varied.values is not None:
        unit, own = _listed(varied)
    else:
        unit, values = _range(varied, whole=keys[0][-1] == COUNT)
        own = dict.fromkeys(values, 0.0)
    values = sorted(own)
    if keys[0][-1] == COUNT:
        _check_counts(keys, unit, values, priced=any(own.values()))
    rates = {"price_per_kw": ("W", "kW"), "price_per_kwh": ("J", "kWh")}
    for name, (dimension, per) in rates.items():
        if (rate := getattr(varied, name)) is None:
            continue
        if si_unit(unit) != dimension:
            remedy = "use price_per_kw for a power, price_per_kwh for a capacity, or price_each"
            raise InputError(f"the values are not in {per}", remedy, (name,))
        if values[0] < 0:
            raise InputError("a rating cannot be negative", "start from zero or above")
        own = {x: price + rate * convert(x, unit, per) for x, price in own.items()}
    prices = tuple(own[x] + (varied.price_each or 0.0) for x in values)
    return Axis(dotted, keys, unit, tuple(values), prices)


def _keys(dotted: str, scenario: Document) -> tuple[Key, ...]:
    keys = [scenario.key_of(match) for match in scenario.matches(dotted)]
    for key in keys:
        if key[0] != "ship" or len(key) < 2:
            raise InputError("is no key of the ship", "write it like ship.gensets.dg.engine_power")
        if len(key) > 3 and key[1] in Unit.kinds and not scenario.holds(key[:3]):
            known = scenario.data["ship"].get(key[1]) or ()
            raise InputError(f"the ship has no '{key[2]}' there", suggest(key[2], known, "add it"))
        if key[-1] == COUNT and not (len(key) == 4 and key[1] in Unit.kinds):
            raise InputError("counts no unit", "write it like ship.gensets.dg.count")
    return tuple(key[1:] for key in keys)


def _listed(varied: Varied) -> tuple[str, dict[float, float]]:
    """Return the unit, and each value with its own price."""
    for name in sorted(varied.model_fields_set & {"from_", "to", "step"}):
        raise InputError("stands beside `values`", "give one of the two", (name.rstrip("_"),))
    given = varied.values
    with under("values"):
        if not (given and isinstance(given, list | dict)):
            remedy = "write them like [800 kW, 1200 kW], or with prices like {800 kW: 310000}"
            raise InputError("is no list of values", remedy)
        unit, found = unit_of(*given), {}
        for value in given:
            price = quantity(given[value], "1") if isinstance(given, dict) else 0.0
            if price < 0:
                raise InputError("a price cannot be negative", "check it", (value,))
            found[quantity(value, unit)] = price
    return unit, found


def _range(varied: Varied, whole: bool) -> tuple[str, list[float]]:
    """With no step, it is a round number that gives some hundreds of values."""
    if varied.from_ is None or varied.to is None:
        raise InputError("has no values to choose from", "give `from` and `to`, or `values`")
    unit, read = unit_of(varied.to, varied.from_), {}
    for name, given in (("to", varied.to), ("from", varied.from_), ("step", varied.step)):
        with under(name):
            read[name] = None if given is None else quantity(given, unit)
    first, last = read["from"] or 0.0, read["to"] or 0.0
    if last < first:
        raise InputError("lies below `from`", "exchange the two", ("to",))
    if first == last:
        return unit, [first]
    step = read["step"]
    if step is None:
        power = 10.0 ** floor(log10(fine := (last - first) / _LEVELS))
        step = 1.0 if whole else max(k * power for k in (1, 2, 5) if k * power <= fine * 1.001)
    if step <= 0 or (last - first) / step > _MOST_LEVELS:
        raise InputError(f"must give 1 to {_MOST_LEVELS:,} steps", "check it", ("step",))
    values = [first + k * step for k in range(floor((last - first) / step + 1e-9) + 1)]
    return unit, sorted({float(f"{x:.10g}") for x in (*values, *[last] * (not read["step"]))})


def _check_counts(keys: tuple[Key, ...], unit: str, values: list[float], priced: bool) -> None:
    kind = Unit.kinds[str(keys[0][0])]
    most = _MOST_UNITS if issubclass(kind, Supply | Engine) else 1
    if unit != "1" or any(x != round(x) or not 0 <= x <= most for x in values):
        why = "" if most > 1 else f", as a second {kind.title} would need a place of its own"
        raise InputError(f"a count is a whole number from 0 to {most}{why}", "check its values")
    if priced:
        raise InputError("a count has one price for each unit", "give `price_each`", ("values",))
