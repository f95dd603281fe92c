"""An electric machine on a gearbox, for power take-off and take-in."""

from ..contract import (
    Alarm,
    Choice,
    Curve,
    Derived,
    Discrete,
    Flag,
    Input,
    InputError,
    Output,
    Parameter,
    Peak,
    Port,
    State,
    Variables,
)
from ..contract.declarations import Declaration
from ..contract.maths import (
    Value,
    absolute,
    both,
    clip,
    either,
    elements,
    is_traced,
    maximum,
    minimum,
    negate,
    select,
    smooth_sign,
    sqrt,
)
from ..port_types import DRIVETRAIN
from ..timers import after_delay
from .converter_fed import PlanFollower
from .dc_bus import refused
from .generator import Generator, check_efficiency, loss_at
from .machine_losses import LOSS_SOURCES, loss_terms
from .synchronous_source import feed_bus, usable_plan

MOTORING, OFF, GENERATING = -1, 0, 1
OVERLOAD = 1.1
LOWEST_GENERATING_SPEED = 0.3
"""Over rated, with a converter (assumed)."""
_SLIP_TO_CLOSE = 0.005
_RESTART_DELAY = 10.0
_UNLOADED = 0.05
"""The load at which it opens its breaker, when it hands over before a reversal."""
_LOST_SHARE = 1e-3
"""Any share calls the gearbox's engines, and a small one leaves their planned shares alone."""


class ShaftMachine(PlanFollower):
    """A shaft generator (PTO) or motor (PTI), with or without a frequency converter.

        Q / Q_rated = q + loss(|q|),    p = η q n when generating,    p = q n / η when motoring

    q is the air-gap torque, n the speed and p the power to the bus, all over rated, and η is the
    converter's efficiency. The loss follows the efficiency curve as a `generator`'s does, so
    efficiency depends on torque alone, and the power available falls with speed. Off, it takes no
    torque (assumed).

    With `losses: induction` they are those of an `induction_motor` at its rated flux instead, and
    with `permanent_magnet` those of a `magnet_motor` with no current along d:

        Q / Q_rated = q + n (d₀ + d₁ |n| + d₂ q²),    p = η (q n − c₀ − c₂ q²) when generating

    Its copper loss does not fall with speed, so its efficiency does. Only the losses change: its
    slip and its magnetising current are not modelled.

    With no converter it is locked to the bus as a `generator` is, and closes only at the bus's
    frequency. With one it generates from 30 % speed as a grid-forming source, with a droop of 1 %
    around its plan; and as a motor it follows a torque, gives way below 96 % frequency and above
    102 % speed, and brakes only to reverse. It trips on a fault, and after 1 s below 85 % frequency
    or too slow to generate, until its role is off or 10 s after the fault has gone (assumed).
    While it should motor and cannot, it calls the engines on its gearbox. It stops generating when
    the last engine leaves, so that the bus never drives a dead one. Unless it is `scheduled`, it
    shares the load by rating with the isochronous gensets.

    Before its shaft reverses it hands its bus over to the gensets. As a motor it reverses with the
    shaft, and what it brakes until the shaft has stopped goes to a resistor.

    On a DC bus it always has a converter, of one stage, and the voltage stands for the frequency.
    There it feeds back what it brakes, as far as the bus can take it.
    """

    loss_group = "shaft machines"

    rated_speed = Parameter("rad/s", "Speed at rated power and frequency", above=0)
    efficiency = Curve(
        "1", "By torque", default=Generator.efficiency.default, above=0, at_most=1,
        basis=Generator.efficiency.basis,
    )  # fmt: skip
    losses = Choice(("synchronous", *LOSS_SOURCES), "Whose losses it has", default="synchronous")
    rated_efficiency = Parameter(
        "1", "As a motor, unless it is synchronous; it scales all its losses", default=None,
        at_least=0.8, below=1, basis="0.963, from Geyer's circuit; 0.975 with magnets (assumed)",
    )  # fmt: skip
    converter = Flag("Whether a converter lies between it and the bus, as on DC", default=None)
    converter_efficiency = Parameter(
        "1", "η", default=None, above=0.5, at_most=1,
        basis="0.965, FEEMS's active front end; on DC 0.986, its inverter",
    )  # fmt: skip

    speed = Input("rad/s", "Shaft speed")
    role = Input("1", "1 to generate, −1 to motor, 0 for off", default=0, at_least=-1, at_most=1)
    scheduled = Input("1", "Whether it follows planned_power", default=1, switch=True)
    planned_power = Input("W", "Power to the bus that the plan wants", default=0)
    planned_torque = Input("1", "−q that the plan wants of a motor with a converter", default=0)
    fault = Input("1", "A failure: it trips", default=0, switch=True)
    drivetrain = Port(DRIVETRAIN)

    emf = State("1", "Its inner voltage", initial=1)
    closed = Discrete("1", "Whether it holds the bus's frequency and voltage")
    tripped = Discrete("1", "Whether its protection has stopped it")
    trips_at = Discrete("s", size=1)
    returns_at = Discrete("s", size=1)
    torque = Output("N m", "Torque that resists the shaft")
    power = Output("W", "Power to the bus; negative as a motor")
    most_power = Output("W", "What it could give its bus at the present speed")
    utilisation = Output("1", "As a motor, how near it is to its own limit or the bus's")
    largest_load = Peak("1", "The largest |q|")

    def prepare(self) -> None:
        check_efficiency(self.efficiency)
        if self.dc and self.converter is False:
            raise InputError("a machine on a DC bus needs one", "remove the key", ("converter",))
        self.converter = self.dc or bool(self.converter)
        if self.converter_efficiency and not self.converter:
            raise InputError(
                "there is no converter", "add `converter: true`", ("converter_efficiency",)
            )
        usual = 0.986 if self.dc else 0.965 if self.converter else 1.0
        self.converter_efficiency = self.converter_efficiency or usual
        unused = "rated_efficiency" if self.losses == "synchronous" else "efficiency"
        if unused in self.given:
            raise InputError(
                f"has no effect with `losses: {self.losses}`",
                "a synchronous machine takes `efficiency`, and the others `rated_efficiency`",
                (unused,),
            )
        if self.losses != "synchronous":
            self.values["machine_terms"] = loss_terms(self.losses, self.rated_efficiency)
            self.approximations.append(LOSS_SOURCES[self.losses])

    def extra_declarations(self) -> dict[str, Declaration]:
        extra: dict[str, Declaration] = {}
        if self.converter:
            extra |= self.plan_states()
        if self.losses != "synchronous":
            extra["machine_terms"] = Derived("1", "c₀, c₂, d₀, d₁ and d₂")
        return extra

    def equations(self, v: Variables) -> None:
        bus, n = v.bus, v.speed / v.rated_speed
        sound = both(negate(v.fault), bus.healthy, negate(v.tripped))
        self.hold_voltage(v, v.closed)
        most = v.converter_efficiency * maximum(n, 0) if self.converter else 1
        v.most_power = v.rated_power * most
        staying = 1 - v.drivetrain.leaving
        generates, sharing = both(v.role > 0, v.drivetrain.driven), v.closed * (1 - v.scheduled)
        aim = select(v.scheduled, usable_plan(v, v.closed), bus.mean_load * v.rated_power) * staying
        if self.converter:
            aim = select(v.scheduled, minimum(aim, v.most_power), aim)
            wanted, ready = generates, n > 0.9 * LOWEST_GENERATING_SPEED
            # Gensets with droop would else drive one that only shares the load.
            absorbs = either(v.scheduled, bus.genset_capacity <= 0)
            formed, held = self.follow_plan(v, v.closed, aim, OVERLOAD * most, absorbs)
            stalls = either(held < 0.85, n < 0.8 * LOWEST_GENERATING_SPEED)
            motoring = both(v.role < 0, sound, bus.live)
            asked = motoring * (v.planned_torque + v.drivetrain.motor_trim)
            allowed = clip(minimum(bus.speed - 0.92, 1.06 - n) / 0.04, 0, 1)
            motor = clip(asked, 0, OVERLOAD) * allowed * (1 - v.drivetrain.neutral)
            fed_back = (1 - refused(bus.voltage)) * minimum(n, 0) if self.dc else 0
            drawn = -motoring * bus_power(v, -motor, maximum(n, 0) + fed_back)
        else:
            wanted, stalls = either(generates, v.role < 0), n < 0.85
            ready = absolute(n - select(bus.live, bus.speed, 1)) < _SLIP_TO_CLOSE
            formed, motoring, motor, drawn = feed_bus(v, n, v.closed), 0, 0, 0
            asked = -formed
            v.drivetrain.shortfall = v.closed * aim - v.rated_power * formed
        q = v.closed * air_gap_torque(v, formed, n) - motor
        working = either(v.closed, motoring)
        v.torque = working * shaft_torque(v, q, n)
        v.power, v.largest_load = v.rated_power * (formed - drawn), absolute(q)
        bus.load = v.rated_power * drawn
        bus.shared_power, bus.shared_rating = sharing * v.power, sharing * v.rated_power
        bus.firm_demand = maximum(bus.load, 0) + v.closed * maximum(-v.planned_power, 0)
        v.drivetrain.generating = generating = v.closed * (v.role > 0)
        bus.capability = generating * v.rated_power * most
        bus.capacity = staying * generating * v.rated_power * most
        unloading = both(formed > _UNLOADED, bus.genset_capacity > 0)
        needed = both(generating, either(unloading, bus.spare < 0))
        v.utilisation = (v.role < 0) * sound * maximum(asked, 1 - bus.spare / v.rated_power)
        v.drivetrain.lost_share = both(v.role < 0, negate(working)) * _LOST_SHARE
        self._switch(v, both(wanted, sound, either(staying, needed)), ready, stalls)
        taken = v.torque * v.speed
        v.drivetrain.motor_rating = both(v.role < 0, working) * v.rated_power
        v.drivetrain.taken_off = maximum(taken, 0)
        v.account(into={"speed": taken}, out={"bus": v.power}, lost=taken - v.power)

    @staticmethod
    def _switch(v: Variables, wanted: Value, ready: Value, stalls: Value) -> None:
        v.at_balance(closed=wanted)
        v.when(both(v.role != 0, v.fault, negate(v.tripped)), Alarm("trips on a fault"), tripped=1)
        v.when(both(v.tripped, v.role == 0), tripped=0)
        v.when(both(v.closed, negate(wanted)), "opens its breaker", closed=0)
        v.when(both(negate(v.closed), wanted, ready), "closes its breaker", closed=1)
        slow = both(v.closed, stalls)
        after_delay(v, "trips_at", slow, slow, 1.0, Alarm("trips on under-speed"), tripped=1)
        cleared = both(v.tripped, negate(v.fault))
        after_delay(v, "returns_at", cleared, cleared, _RESTART_DELAY, "is reset", tripped=0)


def shaft_torque(v: Variables, air_gap: Value, speed: Value) -> Value:
    """In N m, from the air-gap torque and the speed over their rated values."""
    if terms := _machine_terms(v):
        drag = speed * (terms[2] + terms[3] * absolute(speed) + terms[4] * air_gap**2)
    else:
        drag = loss_at(v, absolute(air_gap)) * smooth_sign(speed, 0.01)
    return v.rated_power / v.rated_speed * (air_gap + drag)


def bus_power(v: Variables, air_gap: Value, speed: Value) -> Value:
    """All per unit."""
    power = air_gap * speed
    if terms := _machine_terms(v):
        power = power - terms[0] - terms[1] * air_gap**2
    return power * _passed(v, power)


def air_gap_torque(v: Variables, power: Value, speed: Value) -> Value:
    """The inverse of `bus_power`, from a tenth of rated speed."""
    power, n = power / _passed(v, power), maximum(speed, 0.1)
    if terms := _machine_terms(v):
        needed = power + terms[0]
        return 2 * needed / (n + sqrt(maximum(n**2 - 4 * terms[1] * needed, 1e-4)))
    return power / n


def _machine_terms(v: Variables) -> list[Value]:
    """Return none for a synchronous machine, which does not declare them."""
    terms = getattr(v, "machine_terms", ())
    return list(elements(terms) if is_traced(terms) else terms)


def _passed(v: Variables, power: Value) -> Value:
    """The converter's power at the bus, over that at the machine."""
    return select(power > 0, v.converter_efficiency, 1 / v.converter_efficiency)
