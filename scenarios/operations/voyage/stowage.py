"""What cargo each leg carries, and how deep the ship floats with it.

With no `cargo` anywhere, the ship floats as its hull is stated. Otherwise each tonne of cargo above
or below `cargo_at_draught` adds or removes a tonne of displacement, which goes with the draught to
the power C_WP / C_B. Fuel that is burnt does not lighten the ship.

If you leave `cargo_at_draught` out, it is assumed to be the voyage's heaviest cargo. With the
hull's `displacement`, and a `cii.deadweight` of at most 90 % of that, it is at least 90 % of the
deadweight. Without those, and with the same cargo on all legs, the draught cannot follow the cargo,
and the result says so.

A light ship takes water ballast. It floats no higher than its lightest loading, if that has `cargo:
0 t` or under 60 % of the stated draught. With no such loading, it keeps a mean draught of 0.9
propeller diameters, and at least 40 % of the stated draught (assumed).

`voyage.cargo` belongs to the deepest condition that is sailed. A lighter loading with no `cargo` of
its own is taken for ballast. If it is lighter by less than a quarter of the cargo, the ship is
taken to have landed that much. The result names either assumption, so give a part load its `cargo`.

The resistance, wake, thrust deduction, squat and added resistance follow the draught. So do the
hull's inertia, lift and drag, and the autopilot's gains. The wind areas grow by the strip of hull
that comes out of the water. The hull keeps its stated trim, and the propeller and the rudder are
taken to stay under water.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ....components.contract import InputError
from ....components.contract.errors import Key, suggest
from ...reading.fields import only_checking, under
from ...vessel.builder import Builder
from ...vessel.hull import add_bare_hull
from ...vessel.hydrostatics import Hydrostatics
from ...vessel.sailing_keys import Loading
from ...vessel.schema import Ship
from ...vessel.units.propulsor import propelling
from ...vessel.units.unit import Vessel
from .returns import back_name, booked_legs
from .schema import Leg, Voyage

_CARGO_SHARE = 0.9
"""Of the deadweight; the rest is fuel, water and stores (assumed)."""
_LEAST_LIGHTSHIP = 0.1
"""Of the displacement. With less, the hull is not stated at its deadweight's draught (assumed)."""
_LEAST_IMMERSION = 0.9
"""The mean draught in ballast over the propeller's diameter, with trim by the stern (assumed)."""
_LIGHTERING = 0.25
"""Of the cargo: a loading that is lighter by more than this is taken for ballast (assumed)."""
_MOST_DRAUGHTS = 12


class Stowage:
    """Gives each booked leg its `cargo` and `loading`.

    `loadings` are those that the voyage uses, the deepest first, each with its displacement. Among
    them is one for each cargo that moves the draught. `assumptions` are sentences for the user.
    """

    def __init__(self, ship: Ship, voyage: Voyage, hull: Any, propeller: float) -> None:
        """`propeller` is the largest one's diameter."""
        self._ship, self._voyage, self._hull = ship, voyage, hull
        self._hydrostatics = Hydrostatics(hull, ship.resistance)
        self.legs = booked_legs(voyage)
        self.assumptions: list[str] = []
        self.loadings = self._named_loadings()
        open_legs = self._share_out_cargo()
        if open_legs:
            self._follow_cargo(open_legs, propeller)
        for name, leg in self.legs.items():
            if leg.cargo and not leg.in_port and leg.cargo >= (mass := self._mass(leg.loading)):
                raise InputError(
                    f"{_tonnes(leg.cargo)} on the leg '{name}' is more than the {_tonnes(mass)} "
                    "that the whole ship displaces there",
                    "check the cargo, and the displacement of the hull or of the leg's loading",
                    self._cargo_key(name),
                )
        self.loadings = dict(sorted(self.loadings.items(), key=lambda entry: -entry[1].draught))

    def _named_loadings(self) -> dict[str, Loading]:
        voyage, known, used = self._voyage, self._ship.loadings, {}
        places: list[tuple[Key, Any]] = [(("ship", "resistance"), self._ship.resistance)]
        for key in ("legs", "return_legs"):
            places += [(("voyage", key, name), leg) for name, leg in getattr(voyage, key).items()]
        names: dict[Key, str | None] = {("voyage", "return_loading"): voyage.return_loading}
        for place, section in places:
            names[*place, "loading"] = getattr(section, "loading", None)
            names |= {
                (*place, "trials", k, "loading"): x.loading for k, x in enumerate(section.trials)
            }
        for place, name in names.items():
            if name is None:
                continue
            if name not in known:
                remedy = suggest(name, known, "add it under `ship.loadings`")
                raise InputError(f"there is no loading condition '{name}'", remedy, place)
            with under("ship", "loadings", name):
                used[name] = self._hydrostatics.completed(known[name])
        return used

    def _mass(self, loading: str | None) -> float:
        mass = self._hull.displacement if loading is None else self.loadings[loading].displacement
        return float(mass or 0.0)

    def _share_out_cargo(self) -> dict[str, float]:
        """Give the legs whose draught is left to follow their cargo, each with that cargo.

        The voyage's cargo is that of the deepest condition that is sailed.
        """
        voyage, found, lightened = self._voyage, {}, {}
        sailed = [self._mass(leg.loading) for leg in self.legs.values() if not leg.in_port]
        stated = "cargo" in voyage.model_fields_set or any(
            leg.cargo is not None for leg in self.legs.values()
        )
        for name, leg in self.legs.items():
            cargo, follows = leg.cargo, stated and leg.loading is None
            if cargo is None and leg.loading is not None:
                cargo = self.loadings[leg.loading].cargo
            if cargo is None:
                cargo, lost = voyage.cargo, max(sailed, default=0) - self._mass(leg.loading)
                if cargo and lost > 0 and not leg.in_port:
                    cargo, follows = cargo - lost if lost < _LIGHTERING * cargo else 0.0, False
                    lightened[leg.loading] = cargo
            self.legs[name] = leg.model_copy(update={"cargo": cargo})
            if follows:
                found[name] = cargo
        for loading, cargo in lightened.items():
            where = "at the hull's stated draught" if loading is None else f"in loading '{loading}'"
            self.assumptions.append(
                f"{_tonnes(cargo) + ' of' if cargo else 'no'} cargo {where}, as the ship is "
                "lighter there than at its deepest (assumed); a leg or a loading can give its own "
                "`cargo`"
            )
        return found

    def _follow_cargo(self, cargoes: Mapping[str, float], propeller: float) -> None:
        under_way = [x for name, x in cargoes.items() if not self.legs[name].in_port]
        if not under_way:
            return
        stated = self._cargo_at_draught(max(under_way), len(set(under_way)) > 1)
        lightest = self._lightest(propeller)
        masses = {
            name: max(self._hull.displacement + cargo - stated, lightest)
            for name, cargo in cargoes.items()
        }
        levels = sorted(set(masses.values()) - {self._hull.displacement}, reverse=True)
        if len(levels) > _MOST_DRAUGHTS:
            levels = np.linspace(levels[0], levels[-1], _MOST_DRAUGHTS).tolist()
            self.assumptions.append(f"each leg floats at the nearest of {_MOST_DRAUGHTS} draughts")
        for name, mass in masses.items():
            if mass == self._hull.displacement:
                continue
            number = int(np.abs(np.subtract(levels, mass)).argmin())
            loading, draught = f"(cargo {number + 1})", self._hydrostatics.draught(levels[number])
            with under(*self._cargo_key(name)):
                self._check_afloat(draught)
            self.loadings[loading] = Loading.model_construct(
                draught=draught, displacement=levels[number]
            )
            self.legs[name] = self.legs[name].model_copy(update={"loading": loading})
        sailed = {cargoes[k]: mass for k, mass in masses.items() if not self.legs[k].in_port}
        if levels and set(sailed.values()) != {self._hull.displacement}:
            ends = (
                f"{self._hydrostatics.draught(sailed[cargo]):.2f} m with {_tonnes(cargo)}"
                + " and water ballast" * (self._hull.displacement + cargo - stated < lightest)
                for cargo in dict.fromkeys((max(sailed), min(sailed)))
            )
            self.assumptions.append(f"the draught follows the cargo: {', and '.join(ends)}")

    def _check_afloat(self, draught: float) -> None:
        if draught > 2 * self._hull.draught:
            raise InputError(
                f"would sink the hull to {draught:.1f} m, over twice its stated draught",
                "check it, and `ship.cargo_at_draught`",
            )

    def _cargo_at_draught(self, heaviest: float, varies: bool) -> float:
        """What the hull carries as it is stated."""
        ship, hull = self._ship, self._hull
        if ship.cargo_at_draught is not None:
            if ship.cargo_at_draught >= hull.displacement:
                raise InputError(
                    f"is more than the hull's whole displacement of {_tonnes(hull.displacement)}",
                    "check the two figures",
                    ("ship", "cargo_at_draught"),
                )
            return ship.cargo_at_draught
        deadweight = ship.cii.deadweight if ship.cii and "displacement" in hull.given else None
        known = deadweight and deadweight <= (1 - _LEAST_LIGHTSHIP) * hull.displacement
        cargo = max(heaviest, _CARGO_SHARE * deadweight if deadweight and known else 0.0)
        why = f"{_CARGO_SHARE:.0%} of the deadweight" if cargo > heaviest else "the voyage's most"
        assumption = (
            f"the stated draught of {hull.draught:g} m is that with {_tonnes(cargo)} of cargo"
        )
        if known or varies:
            self.assumptions.append(
                f"{assumption}, {why} (assumed); `ship.cargo_at_draught` sets it"
            )
        else:
            self.assumptions.append(
                f"the draught does not follow the cargo: {assumption} (assumed); give "
                "`ship.cargo_at_draught` to make it follow"
            )
        return cargo

    def _lightest(self, propeller: float) -> float:
        """The displacement below which the ship takes water ballast.

        It is that of its lightest loading, if that is an empty ship's. Else the propeller sets it.
        """
        hull, loadings = self._hull, self._ship.loadings
        if loadings:
            name = min(loadings, key=lambda name: loadings[name].draught)
            empty = loadings[name].cargo == 0 or loadings[name].draught < 0.6 * hull.draught
            if empty and not loadings[name].cargo:
                with under("ship", "loadings", name):
                    mass = self._hydrostatics.completed(loadings[name]).displacement
                return float(min(mass or 0.0, hull.displacement))
        draught = max(_LEAST_IMMERSION * propeller, 0.4 * hull.draught)
        return (
            self._hydrostatics.displacement(draught)
            if draught < hull.draught
            else hull.displacement
        )

    def _cargo_key(self, booked: str) -> Key:
        voyage = self._voyage
        written = {name: ("legs", name) for name in voyage.legs}
        written |= {back_name(name): ("return_legs", name) for name in voyage.return_legs}
        section, name = written.get(booked, ("legs", ""))
        own = getattr(voyage, section).get(name, Leg()).cargo is not None
        return ("voyage", section, name, "cargo") if own else ("voyage", "cargo")


def stow(builder: Builder, ship: Ship, voyage: Voyage) -> Stowage:
    """Return it for a ship that is not wired yet."""
    with only_checking():
        diameters = [x.keys.propeller.diameter for x in propelling(Vessel(ship))]
    if not diameters:
        remedy = "add `drivetrains`, or `thrusters` that are no tunnels, and keep one in service"
        raise InputError("a voyage needs a propeller", remedy, ("ship",))
    apart = builder.afresh()
    hull = add_bare_hull(apart, ship.model_copy(update={"loadings": {}}), under_way=True)
    return Stowage(ship, voyage, hull, max(diameters))


def _tonnes(mass: float) -> str:
    return f"{mass / 1e3:,.0f} t"
