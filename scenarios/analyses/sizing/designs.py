"""The designs among which a sizing chooses: the ship of each, and what it costs to buy."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ....components.contract import InputError
from ....components.contract.errors import Key
from ....components.contract.units import quantity
from ....solvers.optimise.lattice_search import Point
from ...operations.scenario import Scenario, rewritten
from ...reading.fields import under
from ...reading.writing import RevisedFile, Revision, revised, section_at
from ...vessel.units.propulsor import Propulsor
from ...vessel.units.unit import Unit
from ..studies.changes import dotted
from .axes import Axis, read_axis, unit_of, written
from .keys import Varied

_MOST_KEYS = 8
_CHOSEN = "chosen by the sizing"


class Designs:
    """A design is a point: for each axis, the number of its value."""

    def __init__(self, vary: Mapping[str, Varied], scenario: Scenario) -> None:
        document = scenario._document
        if not 1 <= len(vary) <= _MOST_KEYS:
            remedy = "write one like ship.gensets.*.engine_power: {from: 500 kW, to: 2000 kW}"
            raise InputError(f"must have 1 to {_MOST_KEYS} keys", remedy, ("vary",))
        if not isinstance(document.data.get("ship"), dict):
            raise InputError("has no ship", "name a scenario with a `ship`", ("scenario",))
        self._ship, self.axes = section_at(document, "ship"), list[Axis]()
        self._varied = dict[Key, str]()
        for name, varied in vary.items():
            with under("vary", name):
                self.axes.append(axis := read_axis(name, varied, document))
                for key in axis.keys:
                    if self._varied.setdefault(key, name) != name:
                        cause = f"{dotted(*key)} is chosen by {self._varied[key]} too"
                        raise InputError(cause, "give each key once")
        self.sizes = [len(axis.values) for axis in self.axes]
        self.largest: Point = tuple(size - 1 for size in self.sizes)

    @property
    def share_their_thrusters(self) -> bool:
        """Whether they differ only in the plant, so that all take the same power on station."""
        plant = {k for k, kind in Unit.kinds.items() if not issubclass(kind, Propulsor)}
        return all(key[0] in plant | {"power_management"} for key in self._varied)

    def values(self, point: Point) -> dict[str, float]:
        """In SI."""
        return {axis.dotted: axis.si(level) for axis, level in zip(self.axes, point, strict=True)}

    def written(self, point: Point) -> dict[str, str]:
        """With their units."""
        return {x.dotted: str(x.written(level)) for x, level in zip(self.axes, point, strict=True)}

    def scenario(self, point: Point, scenario: Scenario) -> Scenario:
        """Return it with the design's ship."""
        own = (replace(x, dotted=f"ship.{x.dotted}") for x in self._revisions(point))
        return rewritten(scenario, revised(scenario._document, own))

    def vessel_file(self, point: Point, heading: str) -> RevisedFile:
        return RevisedFile(self._ship, self._revisions(point), heading)

    def investments(self, point: Point) -> list[dict[str, float]]:
        """Return for each axis what it costs, by the name of each unit that the design has."""
        counts, found = self._counts(point), []
        for axis, level in zip(self.axes, point, strict=True):
            names = (k for key in axis.keys for k in self._names(key, counts.get(key[:2], 1)))
            found.append(dict.fromkeys(names, axis.prices[level]))
        return found

    def _counts(self, point: Point) -> dict[Key, int]:
        """By each unit whose number is not that of the ship as it is written."""
        chosen = [(key, x, k) for x, k in zip(self.axes, point, strict=True) for key in x.keys]
        counts = {key[:2]: round(x.values[k]) for key, x, k in chosen if x.counts}
        return counts | {key[:2]: 0 for key, x, k in chosen if x.is_a_rating and not x.values[k]}

    def _names(self, key: Key, count: int) -> list[str]:
        """Return those of a unit and its copies. A key of no unit stands for itself."""
        if key[0] not in Unit.kinds or len(key) < 3:
            return [dotted(*key)]
        taken = {name for section in Unit.kinds for name in self._ship.data.get(section) or ()}
        copies = (f"{key[1]}_{number}" for number in range(2, count + len(taken) + 1))
        return [str(key[1]), *(name for name in copies if name not in taken)][:count]

    def _revisions(self, point: Point) -> list[Revision]:
        counts, found = self._counts(point), []
        for axis, level in zip(self.axes, point, strict=True):
            for key in (key for key in axis.keys if not axis.counts and counts.get(key[:2], 1)):
                found.append(Revision(dotted(*key), axis.written(level), _CHOSEN))
                found += self._in_proportion(key, axis, level)
        if not counts:
            return found
        ship, names = revised(self._ship, found).data, dict[Any, list[str]]()
        for (section, name), count in counts.items():
            names[name] = self._names((section, name, ""), count)
            if not count:
                found.append(Revision(dotted(section, name), None, "left out by the sizing"))
            for copy in names[name][1:]:
                found.append(
                    Revision(dotted(section, copy), ship[section][name], f"another {name}")
                )
        for group, old in ((ship.get("capability") or {}).get("groups") or {}).items():
            if (new := [k for member in old for k in names.get(member, [member])]) != old:
                key = "capability", "groups", group
                found.append(Revision(dotted(*key), new or None, "with the units chosen"))
        return found

    def _in_proportion(self, key: Key, axis: Axis, level: int) -> Iterator[Revision]:
        """A larger engine has a larger generator, if the ship's file gives both."""
        kind = Unit.kinds.get(str(key[0]))
        if not (kind and len(key) == 3 and key[2] in kind.in_proportion and self._ship.holds(key)):
            return
        given = self._ship.data[key[0]][key[1]]
        chosen = [k for k in kind.in_proportion if (*key[:2], k) in self._varied]
        if chosen[0] != key[2] or not (old := quantity(given[key[2]], axis.unit)):
            return
        for name in (k for k in kind.in_proportion if given.get(k) and k not in chosen):
            unit = unit_of(given[name])
            value = float(f"{quantity(given[name], unit) * axis.values[level] / old:.5g}")
            yield Revision(dotted(*key[:2], name), written(value, unit), f"as {key[2]} is scaled")
