"""The study `propeller`: the best fixed propeller for a route, and what that compromise costs."""

from collections.abc import Sequence
from dataclasses import field
from typing import Annotated, Any

from pydantic import Field

from ....components.contract import InputError, Parameter
from ....components.contract.errors import suggest
from ....components.contract.units import quantity
from ....components.propulsion.propeller import Propeller
from ...operations.scenario import Scenario, locating, planner_of
from ...operations.voyage.figures import PlanFigures
from ...operations.voyage.pace import Reach
from ...operations.voyage.plan import Plan
from ...operations.voyage.steps import planned_report
from ...reading.fields import Section, number, reader, under
from ...reading.figures import INLINE, Figures
from ...vessel.steady_sailing import SharedSailing
from .battery_use import BatteryUse
from .changes import blaming, dotted, fixed_pitch, named_propulsors
from .schema import Study
from .selection import Candidate, Cavitation, Choice, Range, best_choice, duties, time_on
from .thrust_curves import ThrustCurves, thrust_curves

Length = Annotated[float, number("m", above=0)]
Ratio = Annotated[float, number("1", above=0)]
_SHAPE = "blades area_ratio design_pitch_ratio hub_ratio geometry table ducted polynomial"


def _read_light_running(given: Any) -> float | None:
    """`free` leaves the pitch to the cost alone."""
    if given == "free":
        return None
    return float(Parameter("1", at_least=-0.2, at_most=0.2).checked(quantity(given, "1")))


class PublishedLeg(Section):
    speed: Annotated[float, number("m/s", above=0)]
    shaft_speed: Annotated[float, number("rad/s", above=0)]
    power: Annotated[float, number("W", above=0)]


class PublishedRow(Section):
    legs: dict[str, PublishedLeg]
    cost: Ratio


class Published(PublishedRow):
    candidate: str
    diameter: Length
    pitch_ratio: Ratio
    cost_divisor: Ratio = 1.0
    sfoc: Annotated[float | None, number("kg/J", above=0)] = None
    other_rows: dict[str, PublishedRow] = Field(default_factory=dict)


class PropellerStudy(Study):
    """The best fixed propeller for a whole voyage, counting a push or pull at rest too.

    For each candidate, SLSQP moves the diameter, the pitch and the open speeds together. It keeps
    within the propeller's top `speed`, the limits of the engines or motors, the least draught and
    Keller's cavitation criterion, and gives the wanted light running. The gear ratio, the wake and
    the thrust deduction stay as they are. During the search, batteries give on each leg what they
    do in the plan of the ship as it is. The chosen propeller's plan then uses them anew.

    The study shows what the compromise costs against the best propeller for each leg, and against a
    controllable pitch with no loss at its hub. It plots the route, the open-water diagram, the
    search's iterations, and the thrust that each leg needs beside what the propeller gives.
    """

    scenario: str
    """A scenario with a voyage."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Changes to it, as `--set` takes them."""
    propellers: list[str] = Field(default_factory=list)
    """The drivetrains or thrusters that get the new propeller. By default these are all that drive
    the ship.
    """
    candidates: dict[str, dict[str, Any]]
    """By name, the keys of a propeller, such as `series`, `blades` and `area_ratio`."""
    min_diameter: Annotated[float | None, number("m", above=0)] = None
    """By default half of the least draught."""
    max_diameter: Annotated[float | None, number("m", above=0)] = None
    """By default the least draught."""
    shaft_depth: Annotated[float | None, number("m", above=0)] = None
    """By default the shaft is at its `z`, or else the tips reach the keel."""
    keller_constant: Annotated[float | None, number("1", at_least=0)] = None
    """By default 0.2 for one screw, and else 0.1."""
    light_running: Annotated[float | None, reader(_read_light_running)] = 0.05
    """How much faster than the propeller law through the engine's rating the screw turns, at 85 %
    power with no margin in calm, deep water. 4 to 7 % is usual, and `free` leaves the pitch to the
    cost alone. Electric drives have none.
    """
    paper: Published | None = None
    """A published choice to work out beside ours, which also sets the time under way."""
    remarks: list[str] = Field(default_factory=list)
    """Lines to print."""


class ChoiceFigures(Figures):
    candidate: str
    diameter_m: float
    pitch_ratio: float
    light_running: float | None
    """None for electric drives, which have no layout curve."""
    feasible: bool
    saving: float
    binding: list[str]


class PlannedChoice(Figures):
    """A propeller, and the voyage that is planned with it."""

    plan: PlanFigures = field(metadata=INLINE)
    choice: ChoiceFigures = field(metadata=INLINE)
    propellers: list[str]
    """Those that it replaces."""
    cavitation: dict[str, float]
    under_way_s: float


class LegCompromise(Figures):
    leg: str
    own_propeller: ChoiceFigures
    controllable_pitch: ChoiceFigures


class Compromise(Figures):
    legs: list[LegCompromise]
    own_propeller_saving: float
    controllable_pitch_saving: float


class OwnCost(Figures):
    """What a published row's own speeds and powers cost, with no model of ours."""

    duration_s: float
    energy_j: float
    cost: float
    printed: float


class PaperChoice(Figures):
    theirs: Published = field(metadata=INLINE)
    ours: PlannedChoice
    own_costs: dict[str, OwnCost]


class Iteration(Figures):
    diameter_m: float
    pitch_ratio: float
    excess: float
    """Its cost, as a share above the chosen propeller's."""
    feasible: bool


class PropellerFigures(Figures):
    chosen: PlannedChoice
    candidates: dict[str, ChoiceFigures]
    compromise: Compromise
    iterations: dict[str, list[Iteration]]
    """By candidate."""
    paper: PaperChoice | None = None
    remarks: list[str]
    notices: list[str]


class Selection:
    def __init__(self, study: PropellerStudy, scenario: Scenario) -> None:
        if not study.candidates:
            raise InputError("there are none", "add one, like B4: {series: B}", ("candidates",))
        self._study, self._sailings = study, SharedSailing()
        with blaming(study.set, "set"):
            scenario = scenario.with_changes(study.set)
            planner = planner_of(scenario, self._sailings)
        with under("propellers"):
            self._units = named_propulsors(planner.vessel, study.propellers)
            for unit in (x for x in self._units if not isinstance(x.propeller, Propeller)):
                raise InputError(f"{unit.name} has no screw", "name only those that have one")
        self.names = [unit.name for unit in self._units]
        self._batteries = BatteryUse(planner)
        pitches = dict.fromkeys(self.names, 1.0)
        self._scenario = scenario.with_changes(fixed_pitch(planner.vessel, pitches))
        planner = planner_of(self._scenario, self._sailings)
        with locating(self._scenario):
            self._reaches = duties(planner)
            if not self._reaches:
                raise InputError("the ship never moves", "add a leg under way", ("voyage", "legs"))
            draughts = []
            for reach in self._reaches:
                with under(*reach.stretch.key):
                    speed = min(reach.case.speed, reach.cap.speed) if reach.stretch.paced else None
                    sailing = planner.sailing(reach.case._replace(speed=speed or reach.case.speed))
                    draughts.append(sailing.water["draught"] if sailing else 0.0)
        largest = min(study.max_diameter or min(draughts), *draughts)
        self._diameters: Range = study.min_diameter or largest / 2, largest
        if self._diameters[0] > largest:
            cause = f"is above the {largest:g} m that max_diameter and the least draught allow"
            raise InputError(cause, "lower it", ("min_diameter",))
        usual = 0.2 if len(planner.trains) == 1 else 0.1
        constant = usual if study.keller_constant is None else study.keller_constant
        heights = {unit.name: unit.mounting.screw.z for unit in self._units}
        self._cavitation = Cavitation(constant, study.shaft_depth, heights)
        self._candidates = {name: self._candidate(name) for name in study.candidates}
        self.plans: dict[str, Plan] = {}
        self.curves: ThrustCurves | None = None
        """Those of the chosen propeller, once the report is made."""

    def _candidate(self, name: str) -> Candidate:
        keys = dict.fromkeys(_SHAPE.split()) | self._study.candidates[name]
        changes = {
            dotted(*unit.key, "propeller", k): x for unit in self._units for k, x in keys.items()
        }
        with blaming(changes, "candidates", name):
            planner = planner_of(self._scenario.with_changes(changes), self._sailings)
        return Candidate(name, planner, self.names, self._cavitation, self._batteries)

    def report(self) -> PropellerFigures:
        """With a paper, the open legs get the time that its speeds take."""
        theirs = self._published()
        speeds = theirs.speeds if theirs else [reach.case.speed for reach in self._reaches]
        choices = [
            candidate.best(
                self._reaches,
                self._diameters,
                candidate.pitches,
                speeds,
                paced=True,
                lightness=self._study.light_running if candidate.has_engines else None,
            )
            for candidate in self._candidates.values()
        ]
        best = best_choice(*choices)
        if not best.feasible:
            raise InputError(
                f"none can sail this route: the nearest is {best.candidate.name}, of "
                f"{best.diameter:.2f} m and P/D {best.pitch_ratio:.2f}, which fails at "
                f"'{best.binding[0]}'",
                "allow more time or a larger propeller, add one with more blade area, or change "
                "the propeller's `speed` or `light_running`",
                ("candidates",),
            )
        chosen, paper = self._planned("chosen", best), None
        fitted = best.candidate.fitted(best.diameter, best.pitch_ratio)
        self.curves = thrust_curves(fitted, self._reaches, best.speeds, self.names[0])
        if theirs and self._study.paper:
            ours, published = self._planned("paper", theirs), self._study.paper
            paper = PaperChoice(theirs=published, ours=ours, own_costs=self._own_costs(published))
        return PropellerFigures(
            chosen=chosen,
            candidates={choice.candidate.name: _figures(choice, best) for choice in choices},
            compromise=self._compromise(best),
            iterations={x.candidate.name: _iterations(x, best) for x in choices},
            paper=paper,
            remarks=self._study.remarks,
            notices=chosen.plan.notices,
        )

    def _published(self) -> Choice | None:
        if not (paper := self._study.paper):
            return None
        if paper.candidate not in self._candidates:
            remedy = suggest(paper.candidate, self._candidates)
            raise InputError("is no candidate", remedy, ("paper", "candidate"))
        names = [reach.stretch.name for reach in self._reaches]
        rows = [((), paper), *((("other_rows", k), x) for k, x in paper.other_rows.items())]
        for key in (key for key, row in rows if set(names) != row.legs.keys()):
            remedy = f"give {', '.join(dict.fromkeys(names))}"
            raise InputError("are not the legs under way", remedy, ("paper", *key, "legs"))
        speeds = [paper.legs[name].speed for name in names]
        candidate = self._candidates[paper.candidate]
        return candidate.at(self._reaches, paper.diameter, paper.pitch_ratio, speeds)

    def _own_costs(self, paper: Published) -> dict[str, OwnCost]:
        prices, found = self.plans["paper"].voyage.prices, dict[str, OwnCost]()
        if not (prices and paper.sfoc):
            return found
        for name, row in (paper.other_rows | {"its choice": paper}).items():
            legs = [(reach, row.legs[reach.stretch.name]) for reach in self._reaches]
            energy = sum(time_on(reach, leg.speed) * leg.power for reach, leg in legs)
            found[name] = OwnCost(
                duration_s=sum(time_on(reach, leg.speed) for reach, leg in legs), energy_j=energy,
                cost=energy * paper.sfoc * prices.fuel_per_t / 1e3, printed=row.cost,
            )  # fmt: skip
        return found

    def _planned(self, label: str, choice: Choice) -> PlannedChoice:
        planner = choice.candidate.fitted(choice.diameter, choice.pitch_ratio)
        paces = list(zip(self._reaches, choice.speeds, strict=True))
        with locating(self._scenario):
            self.plans[label] = planner.plan(
                {k: v for reach, v in paces for k in reach.numbers}, strict=True
            )
        cavitation = {
            reach.stretch.name: choice.candidate.cavitation(planner, reach.case._replace(speed=v))
            for reach, v in paces
        }
        return PlannedChoice(
            plan=planned_report(self.plans[label]),
            choice=_figures(choice, choice),
            propellers=self.names,
            cavitation=cavitation,
            under_way_s=sum(time_on(reach, speed) for reach, speed in paces),
        )

    def _compromise(self, best: Choice) -> Compromise:
        """At the chosen speeds: each leg with its own propeller, and with its own pitch alone."""
        legs, own, same = [], best.candidate, (best.diameter, best.diameter)
        for reach, speed in zip(self._reaches, best.speeds, strict=True):
            fixed = own.at([reach], best.diameter, best.pitch_ratio, [speed])
            turned = best_choice(own.best([reach], same, own.pitches, [speed]), fixed)
            others = (
                candidate.best([reach], self._diameters, candidate.pitches, [speed])
                for candidate in self._candidates.values()
            )
            legs.append((reach, fixed, best_choice(turned, *others), turned))
        return Compromise(
            legs=[_leg_figures(*leg) for leg in legs],
            own_propeller_saving=_saving([leg[2] for leg in legs], best),
            controllable_pitch_saving=_saving([leg[3] for leg in legs], best),
        )


def _iterations(choice: Choice, best: Choice) -> list[Iteration]:
    return [
        Iteration(
            diameter_m=x.diameter, pitch_ratio=x.pitch_ratio, excess=x.cost / best.cost - 1,
            feasible=x.feasible,
        )
        for x in choice.path
    ]  # fmt: skip


def _saving(choices: Sequence[Choice], usual: Choice) -> float:
    return 1 - sum(choice.cost for choice in choices) / usual.cost


def _leg_figures(reach: Reach, fixed: Choice, own: Choice, turned: Choice) -> LegCompromise:
    return LegCompromise(
        leg=reach.stretch.name,
        own_propeller=_figures(own, fixed),
        controllable_pitch=_figures(turned, fixed),
    )


def _figures(choice: Choice, usual: Choice) -> ChoiceFigures:
    own, size = choice.candidate, (choice.diameter, choice.pitch_ratio)
    return ChoiceFigures(
        candidate=own.name,
        diameter_m=choice.diameter,
        pitch_ratio=choice.pitch_ratio,
        light_running=own.light_running(*size) if own.has_engines else None,
        feasible=choice.feasible,
        saving=_saving([choice], usual),
        binding=choice.binding,
    )
