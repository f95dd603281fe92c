"""A ship wired for every draught and weather of its log, and its hull's loads on each row."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ....components.contract import InputError
from ....solvers.graph.model import Array
from ...operations.scenario import Scenario, checked_file, locating, planner_of
from ...operations.voyage.schema import UNSAILED_LEG
from ...reading.document import Document
from ...reading.fields import only_checking
from ...reading.usage import note_used
from ...vessel.loadings import loadings_between
from ...vessel.steady_hull import CALM, Conditions
from .rows import Rows

_DIRECTIONS = np.radians([15.0, 45.0, 75.0, 105.0, 135.0, 165.0])
"""Over which weather with no direction is averaged. A ship is alike on its two sides."""


class HullLoads(NamedTuple):
    """By row, as the ship is described. All are NaN where it cannot hold its course."""

    calm: Array
    wind: Array
    waves: Array
    thrust: Array
    inflow: Array
    """The mean of the propellers'."""
    exposed: Array
    """The sizes of the wind's and the waves' resistance, together."""
    kept: Array
    """The share of a further thrust that drives the ship."""


class LoggedShip:
    """The vessel, less its calibration and its margin, for which the fitted figures stand."""

    def __init__(self, vessel: Scenario, ship: Any, rows: Rows) -> None:
        """`ship` is what `described_ship` gives for the vessel."""
        scenario, self._draughts = _for_rows(vessel, ship, rows)
        self.planner = planner = planner_of(scenario)
        usual = float(np.nanmedian(np.append(rows.water_speed, 5.0)))
        with locating(scenario):
            calm = [self._solve(case.conditions, usual) for case in planner.cases]
        self._kept = [x.resistance["total"] / sum(x.thrusts) for x in calm]
        self.thrust_shares = np.divide(calm[0].thrusts, sum(calm[0].thrusts))
        self.inflow_shares = np.divide(calm[0].inflows, np.mean(calm[0].inflows))
        self._names = [name for name, _ in planner.cases[0].conditions.others]
        self._inputs = np.array([[x for _, x in case.conditions.others] for case in planner.cases])

    def loads(self, rows: Rows, water_speeds: Array) -> HullLoads:
        found = np.full((len(rows), 6), np.nan)
        for row, speed in enumerate((water_speeds + rows.current).tolist()):
            parts = []
            for conditions in self._conditions(rows, row):
                with suppress(InputError):
                    own = self._solve(conditions, speed)
                    calm, wind, waves = (own.resistance[k] for k in ("calm", "wind", "waves"))
                    thrust, inflow = sum(own.thrusts), sum(own.inflows) / len(own.inflows)
                    parts.append([calm, wind, waves, thrust, inflow, abs(wind) + abs(waves)])
            if parts and speed > 0:
                found[row] = np.mean(parts, 0) if parts[1:] else parts[0]
        return HullLoads(*found.T, np.interp(-rows.draught, -self._draughts, self._kept))  # type: ignore[call-arg]

    def _solve(self, conditions: Conditions, speed: float) -> Any:
        return self.planner.trim.solve(conditions, speed, 0.0)

    def _conditions(self, rows: Rows, row: int) -> Iterator[Conditions]:
        """The ship heads north. Its inputs lie between those of the two nearest loadings."""
        place = np.interp(-rows.draught[row], -self._draughts, np.arange(len(self._draughts)))
        deeper, lighter = self._inputs[int(place)], self._inputs[int(np.ceil(place))]
        others = dict(zip(self._names, deeper + place % 1 * (lighter - deeper), strict=True))
        if rows.depth[row] > 0:
            others |= {
                ("waterway", k): 1 / rows.depth[row] for k in ("shallowness", "mean_shallowness")
            }
        (waves, swell), current = (rows.waves, rows.swell), float(rows.current[row])
        known = Conditions(
            wind_speed=rows.wind_speed[row], wave_height=waves.height[row],
            wave_period=waves.period[row], swell_height=swell.height[row],
            swell_period=swell.period[row], current_speed=abs(current),
            current_to=np.pi * (current < 0), margin=0.0, others=tuple(others.items()),
        )  # fmt: skip
        sides = np.array([rows.wind_off_bow[row], waves.off_bow[row], swell.off_bow[row]])
        unknown = np.isnan(sides) & np.array(
            [known.wind_speed, known.wave_height, known.swell_height], bool
        )
        for direction in _DIRECTIONS if unknown.any() else (0.0,):
            wind_from, waves_from, swell_from = np.nan_to_num(sides, nan=direction).tolist()
            yield replace(known, wind_from=wind_from, waves_from=waves_from, swell_from=swell_from)


def described_ship(vessel: Scenario) -> Any:
    """Return the checked keys of its `ship`."""
    scenario = _with(vessel, {"voyage": {"legs": {"at sea": UNSAILED_LEG}}})
    with locating(scenario):
        ship = checked_file(scenario).ship
        with only_checking():
            if not (ship and ship.hull and ship.hull.draught):
                raise InputError("needs a hull with a draught", "add it", ("ship",))
    return ship


def _with(vessel: Scenario, sections: dict[str, Any]) -> Scenario:
    document = vessel._document
    for name in sections:
        note_used(name)
    return Scenario(
        vessel.name, Document({"ship": document.data["ship"], **sections}, document.places)
    )


def _for_rows(vessel: Scenario, ship: Any, rows: Rows) -> tuple[Scenario, Array]:
    """Return a voyage with a leg at each draught, the deepest first, and those draughts."""
    low, high = rows.draught.min(), rows.draught.max()
    if low == high == ship.hull.draught:
        legs, loadings = {"at sea": UNSAILED_LEG}, {low: ""}
    else:
        loadings = loadings_between(ship, low, high)
        legs = {name: UNSAILED_LEG | {"loading": name} for name in loadings.values()}
    added = {x: name for x, name in loadings.items() if name and name not in ship.loadings}
    if not np.isnan(rows.depth).all():
        legs = {name: leg | {"depth": "1000 m"} for name, leg in legs.items()}
    present = {
        "wind": rows.wind_speed, "waves": rows.waves.height, "swell": rows.swell.height,
        "current": rows.current,
    }  # fmt: skip
    weather = {kind: CALM[kind] for kind, strength in present.items() if strength.any()}
    changes: dict[str, Any] = {f"ship.loadings.{k}.draught": f"{x!r} m" for x, k in added.items()}
    if ship.resistance.calibration:
        changes["ship.resistance.calibration"] = None
    scenario = _with(vessel, {"weather": weather, "voyage": {"legs": legs}})
    return scenario.with_changes(changes), np.array(list(loadings))
