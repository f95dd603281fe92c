"""What a search has found: the best design, what limits it, and how it moves with the prices."""

from collections.abc import Iterator
from math import inf

from ....scenarios.analyses.sizing.costs import RUNNING_COSTS, PriceCase
from ....scenarios.analyses.sizing.figures import AtOtherPrices, DesignFigures, KeyLimit
from ....solvers.optimise.lattice_search import Point
from .search import Search

_FACTORS = {"halved": 0.5, "doubled": 2.0}
_MORE_FOR_CO2 = 100.0
"""In the study's currency, for a tonne."""
_ASIDE = 0.05
"""Of each value: how far from the best design its neighbours lie."""


def price_cases(search: Search, best: Point) -> list[PriceCase]:
    """Each price that counts, halved and doubled; and a charge on CO2."""
    years, axes = search.years[best].costs, search.designs.axes
    prices = {k: k for k in RUNNING_COSTS if any(own[k] for own in years)}
    prices |= {x.dotted: x.label for x in axes if any(x.prices) and x.values[1:]}
    cases = [
        PriceCase(f"price of {label} {word}", {key: factor})
        for key, label in prices.items()
        for word, factor in _FACTORS.items()
    ]
    charge = PriceCase(f"{_MORE_FOR_CO2:g} more a tonne of CO2", more_per_t_co2=_MORE_FOR_CO2)
    return cases + [charge] * bool(search.years[best].co2)


def settle(search: Search) -> Point:
    """Return the best design, once none of its neighbours is better."""
    while True:
        best = search.best()
        assert best
        search.appraise(filter(None, (point for _, _, point in _neighbours(search, best))))
        if search.best() == best:
            return best


def _neighbours(search: Search, best: Point) -> Iterator[tuple[str, str, Point | None]]:
    for number, (axis, level) in enumerate(zip(search.designs.axes, best, strict=True)):
        value, levels = axis.values[level], range(len(axis.values))
        sides = {"smaller": levels[:level][::-1], "larger": levels[level + 1 :]}
        for towards, side in sides.items() if axis.values[1:] else ():
            far = (k for k in side if abs(axis.values[k] - value) >= _ASIDE * abs(value))
            other = next(far, side[-1] if side else None)
            point = None if other is None else (*best[:number], other, *best[number + 1 :])
            yield axis.dotted, towards, point


def shown(search: Search, best: Point | None, most: int) -> list[Point]:
    """Return the rejected designs whose reasons are printed, with the `most` cheapest."""
    rejected = sorted(filter(search.rejection, search.proofs), key=search.cost)
    beside = [x for _, _, x in _neighbours(search, best)] if best else [search.designs.largest]
    return [point for k, point in enumerate(rejected) if k < most or point in beside]


def limits(search: Search, best: Point) -> Iterator[KeyLimit]:
    for key, towards, point in _neighbours(search, best):
        if point is None:
            yield KeyLimit(key=key, towards=towards, reason="its range ends here")
            continue
        other = design_figures(search, point)
        extra = None if other.reason else search.cost(point) - search.cost(best)
        yield KeyLimit(
            key=key, towards=towards, written=other.written[key], extra_cost=extra,
            reason=other.reason,
        )  # fmt: skip


def at_other_prices(search: Search, best: Point, case: PriceCase) -> AtOtherPrices:
    point = search.best(case) or best
    return AtOtherPrices(
        prices=case.name,
        values=search.designs.values(point),
        written=search.designs.written(point),
        lifetime_cost=search.cost(point, case),
        co2_kg_a_year=search.years[point].co2,
        regret=search.cost(best, case) - search.cost(point, case),
    )


def design_figures(search: Search, point: Point) -> DesignFigures:
    year, cost, failed = search.years[point], search.cost(point), search.rejection(point)
    values, written = search.designs.values(point), search.designs.written(point)
    if cost == inf:
        return DesignFigures(values=values, written=written, lifetime_cost=None, reason=year.reason)
    event = failed and ("" if failed.at_s is None else f", as {failed.event}")
    return DesignFigures(
        values=values,
        written=written,
        lifetime_cost=None if failed else cost,
        reason=f"rejected in time ({failed.duty}{event}): {failed.failure}" if failed else None,
        rejected_cost=cost if failed else None,
        proven=not failed if point in search.proofs else None,
        costs=search.costs(point),
        fuel_kg_a_year=year.fuel,
        co2_kg_a_year=year.co2,
        shore_j_a_year=year.shore,
        running_s_a_year=year.running,
        battery_life_years=dict(year.battery_lives),
    )
