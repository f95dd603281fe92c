"""What converters between AC and DC buses add to the steady state of one mode."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .choices import Choices
from .limits import Bound, Limit
from .sections import Sections, Sharing

_SLACK = 1e-6


class Converted(NamedTuple):
    loss: Any
    loads: dict[str, Any]
    """Of each unit that balances the buses: its power over its size."""
    margins: dict[Limit, Any]
    figures: dict[str, dict[str, Any]]


def converted(problem: Choices, given: Mapping[str, Any], burnt: Any) -> Converted:
    """`given` is the power to the buses, by unit or bus, of all but the loads and the balancers.

    `burnt` goes to braking resistors, which are taken to stand where the loads feed it back.
    """
    sections, balancers = problem.machinery.sections, problem.balancing()
    assert sections
    loads = np.array(problem.demand.by_section)
    back = np.minimum(loads, 0) / np.minimum(np.minimum(loads, 0).sum(0), -1)
    rows = zip(loads, sections.totals(given), back, strict=True)
    needs = [load - power + burnt * share for load, power, share in rows]
    sizes, sets = sections.totals(balancers), problem.balancer == "gensets"
    bank, crossings = problem.machinery.bank, sections.crossings
    running = (*problem.units, *(bank.batteries if bank else ()))
    fed, hub = {sections.homes[name] for name in running if name in sections.homes}, crossings[0].ac
    if sets and hub not in fed and all(x.ac == hub and sizes[x.dc] for x in crossings):
        sharing = sections.share_through(hub, needs)
    else:
        sharing = sections.share(needs, sizes, free=sets)
    figures = {
        unit.name: {"passed": power * unit.rating / x.rating, "loss": loss * unit.rating / x.rating}
        for x, power, loss in zip(sections.crossings, sharing.passed, sharing.losses, strict=True)
        for unit in x.converters
    }
    margins = _ratings(problem, sections, sharing, sizes, fed)
    margins |= _reserves(problem, sections, needs, sizes) if sets else {}
    homes = {name: sections.homes[name] for name in balancers}
    shares = {name: sharing.supplied[k] / sizes[k] for name, k in homes.items()}
    return Converted(sum(sharing.losses), shares, margins, figures)


def _ratings(
    problem: Choices, sections: Sections, sharing: Sharing, sizes: list[float], fed: set[int]
) -> dict[Limit, Any]:
    """Between running gensets a converter may stay at its rating, as they make up the rest.

    No power passes from one DC section to another through an AC bus that has no source.
    """
    margins = {}
    for x, power in zip(sections.crossings, sharing.passed, strict=True):
        yields = problem.balancer == "gensets" and sizes[x.ac] and sizes[x.dc]
        most = 1 + _SLACK if yields else problem.machinery.max_load
        margins[Limit(x.names, Bound.MOST_POWER)] = most - np.abs(power) / x.rating
        if x.ac not in fed and len(sections.around(x.ac)) > 1:
            margins[Limit(x.names, Bound.NO_LOAD)] = power / x.rating + _SLACK
    return margins


def _reserves(
    problem: Choices, sections: Sections, needs: list[Any], sizes: list[float]
) -> dict[Limit, Any]:
    """For reserve, a section can count on the others only as far as its converters reach."""
    assert problem.mode.gensets is not None
    margins = {}
    for k, own in enumerate(problem.machinery.gensets[problem.mode.gensets].most_by_section):
        if (sizes[k] or own < 0) and sizes[k] < sum(sizes):
            imported = sum(crossing.rating for crossing in sections.around(k))
            spare = (own + imported - needs[k]) / (max(own, 0) + imported)
            margins[Limit("+".join(sections.buses[k]), Bound.MOST_LOAD)] = spare
    return margins
