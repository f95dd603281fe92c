"""The thrust allocator.

1. Each thruster's best pitch and speed for a thrust are its own problem, which is solved on the
   steady states of its own components. That leaves a curve of cost against thrust, which is fitted
   to be convex. At a few per cent of full thrust the fit is up to 1 % off. A fixed `design_ratio`
   still falls at the propeller's lowest speed.
2. Given prices for force, moment and each island's power, each thruster answers in closed form.
   Newton's method finds the prices.
3. Forbidden sectors, and the thrust that a jet costs a neighbour, are searched by branch and bound.
   The dual gives a lower bound on the cost, so each answer comes with its largest possible gap. The
   bound allows for the fit of the curves, so it is loose for very small demands. Where a dozen or
   more thrusters have many answers that cost nearly the same, the search passes over savings of
   some tenths of a percent, and the gap includes them.
4. In a run, the thrusters move towards that optimum within their rates. One crosses a sector with
   no thrust, and only for a saving of `dp.switching_margin`.
5. On one island, fuel rises with electric power whichever sets run. So the least power, with the
   best sets for it, is the least fuel. A study tries every distinct choice of sets. A run tries
   starts, stops and exchanges, and pays for each start.

In a run it allocates within 95 % of the power available to each island: its running sets' rating
and what its batteries can give for 5 min, less the loads that cannot be reduced. It knows of a lost
thruster or bus at its next sample.
"""

from ...contract import (
    Alarm,
    Component,
    Derived,
    Discrete,
    Group,
    Input,
    Output,
    Parameter,
    Port,
    Table,
    Variables,
)
from ...contract.declarations import Declaration
from ...contract.events import Event
from ...contract.maths import (
    PI,
    Value,
    absolute,
    both,
    determinant,
    elements,
    negate,
    select,
    vector,
)
from ...port_types import THRUST_ORDER
from ..dp.ship_model import AXES, triple
from .actuator import Actuator
from .dual import dual_declarations
from .fleet import Fleet, Member, fleet_values, limit_count
from .rates import add_rate_limits
from .search import add_search, search_declarations

_NOTICED = 1e-3
"""A thrust or a shortfall below this share of the largest thruster's is as good as none."""


class ThrustAllocator(Component):
    """Shares a force and a moment among the thrusters, at the least cost.

        minimise Σ cost_i(T_i)    subject to    Σ T_i effect_i(α_i) = τ

    within each thruster's thrust, sectors and rates, and each island's power. It finds the optimum
    without rates, by Newton's method on the dual and branch and bound over the sectors and losses,
    and moves towards it as fast as they allow. A demand that cannot be met gets the nearest legal
    answer, with heading first. It allows for the thrust that a jet costs a neighbour, while that
    neighbour works. Each thruster has a port `order_NAME`.
    """

    thrusters = Group(Actuator, "The thrusters by name")
    period = Parameter("s", "Time between samples", default=1.0, above=0)
    switching_margin = Parameter(
        "1", "The saving for which a thruster crosses a sector", default=0.02, at_least=0, below=1,
        basis="assumed",
    )  # fmt: skip

    curves = Table("Each thruster's cost and power by its thrust, ahead and astern")

    demand_x = Input("N", "Wanted force ahead")
    demand_y = Input("N", "Wanted force to starboard")
    demand_yaw = Input("N m", "Wanted moment, bow to starboard")
    engaged = Input("1", "Whether a loss of control counts", default=1, switch=True)

    shortfall_x = Discrete("N", "The demand that the thrusters cannot meet, rates aside")
    shortfall_y = Discrete("N", "The demand that the thrusters cannot meet, rates aside")
    shortfall_yaw = Discrete("N m", "The demand that the thrusters cannot meet, rates aside")
    control_lost = Discrete("1", "Whether the thrusters left cannot set all three axes")
    started = Discrete("1", "Whether it has had a sample")
    thrust_x = Output("N", "What the thrusters estimate that they give, ahead")
    thrust_y = Output("N", "What the thrusters estimate that they give, to starboard")
    thrust_yaw = Output("N m", "The moment that the thrusters estimate that they give")

    def prepare(self) -> None:
        for actuator in self.thrusters.values():
            actuator.meet(self.thrusters)
        self._fleet = fleet_values(list(self.thrusters.values()), self.period)
        self.values |= self._fleet

    def extra_declarations(self) -> dict[str, Declaration]:
        count, limits = len(self.thrusters), limit_count(list(self.thrusters.values()))
        return {
            **{f"order_{name}": Port(THRUST_ORDER, provides=True) for name in self.thrusters},
            **{name: Discrete("1", size=count) for name in ("thrusts", "angles", "lows", "highs")},
            **{name: Derived("1") for name in self._fleet if name != "curves"},
            **dual_declarations(limits),
            **search_declarations(count, limits),
        }

    def equations(self, v: Variables) -> None:
        orders = [v[f"order_{name}"] for name in self.thrusters]
        fleet = Fleet(v, list(self.thrusters.values()), orders)
        members = fleet.members
        estimated = vector(0, 0, 0)
        for k, (member, order) in enumerate(zip(members, orders, strict=True)):
            order.thrust = v.thrusts[k] * v.units[0]
            order.azimuth = select(v.started, v.angles[k], member.direction)
            angle = order.measured_azimuth if member.steers else member.direction
            estimated += order.estimated_thrust / v.units[0] * member.effect(angle)
        v.thrust_x, v.thrust_y, v.thrust_yaw = elements(estimated * v.units)

        reachable = sum(
            v.best_thrusts[k] * m.effect(v.best_angles[k]) for k, m in enumerate(members)
        )
        self._schedule(v, fleet, reachable)

    def _schedule(self, v: Variables, fleet: Fleet, reachable: Value) -> None:
        sample, balance = v.every(v.period), v.at_balance()
        self._find_optimum(balance, v, fleet, reachable)
        sample.actions += balance.actions
        add_rate_limits(sample, v, fleet, reachable)
        balance.then(thrusts=v.best_thrusts, angles=v.anchors)
        self._report(v, fleet.members)

    @staticmethod
    def _find_optimum(event: Event, v: Variables, fleet: Fleet, reachable: Value) -> None:
        members = fleet.members
        home = vector(*(member.direction for member in members))
        event.then(
            angles=select(v.started, v.angles, home),
            anchors=select(v.started, v.anchors, home),
            started=1,
        )
        demand = triple(v, AXES, "demand_")
        add_search(event, v, fleet, demand / v.units)
        aims = [
            select(v.best_thrusts[k] > 1e-9, v.best_angles[k], v.anchors[k])
            for k in range(len(members))
        ]
        shortfall = elements(demand - reachable * v.units)
        event.then(
            anchors=vector(*aims),
            **{f"shortfall_{axis}": value for axis, value in zip(AXES, shortfall, strict=True)},
        )

    @staticmethod
    def _report(v: Variables, members: list[Member]) -> None:
        for k, (axis, word) in enumerate(zip(AXES, ("surge", "sway", "yaw"), strict=True)):
            v.watch(
                absolute(v[f"shortfall_{axis}"]) > _NOTICED * v.units[k],
                Alarm(f"the thrusters could not meet the demand in {word}"),
            )
        effects = [
            member.high * member.effect(angle)
            for member in members
            for angle in ((0, PI / 2) if member.steers else (member.direction,))
        ]
        spans = determinant(sum(effect @ effect.T for effect in effects)) > _NOTICED**2
        v.when(
            both(v.engaged, negate(spans), negate(v.control_lost)),
            "loss of control: the thrusters left cannot set surge, sway and yaw independently",
            control_lost=1,
        )
        v.when(both(spans, v.control_lost), "has control again", control_lost=0)


class StaticAllocator(ThrustAllocator, listed=False):
    """The same optimum, without rates or time: it solves whenever `asked` is set."""

    asked = Discrete("1")

    def _schedule(self, v: Variables, fleet: Fleet, reachable: Value) -> None:
        self._find_optimum(v.when(v.asked, asked=0), v, fleet, reachable)
