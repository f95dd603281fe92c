"""A drive's transformer, diode rectifier, DC link and inverter, averaged over the switching."""

from math import sqrt as root

from ..contract import (
    Component,
    Discrete,
    Flag,
    Input,
    InputError,
    Output,
    Parameter,
    Port,
    State,
    Variables,
)
from ..contract.declarations import Declaration
from ..contract.maths import NEVER, Value, both, clip, hypot, maximum, minimum, negate, select
from ..port_types import BUS, FEEDER, INVERTER, TERMINALS, terminal_power
from .consumer import reactive_ratio
from .dc_bus import refused, supported

OVERLOAD = 1.2
HEADROOM = 1.1
"""The most voltage that the inverter can make at no load, over the rated (assumed)."""
REGULATION = 0.03
"""The DC link's fall in voltage from no load to rated load (assumed)."""
_SUPPLY_LAG = 0.1
_PRECHARGE = 0.03
"""The current over rated that charges the link during a restart (assumed)."""
_CHOPPER_ON, _INRUSH = 1.1, 2.0


class FrequencyConverter(Component):
    """A voltage-source converter with a diode front end and a braking resistor.

    With the link voltage u per unit, and the bus voltage V behind a lag of 0.1 s, since a bus
    voltage that steps would otherwise draw an impulse:

        2 H du/dt = i_rectifier − (P_motor + P_loss + P_brake) / (u P_rated)
        i_rectifier = max(V − u, 0) / 0.03,    P_loss = (1/η − 1) P_rated (s u² + (1 − s) i²)

    The output voltage is limited by u, and the current to `overload` times rated. The current
    limit falls to zero between u = 0.8 and 0.65, so a dead bus stops the drive, and the resistor
    takes braking power above u = 1.1 (all assumed). It feeds a dq motor through `terminals` and
    `control`, or a mapped motor through `feeder`. Harmonics are not modelled.

    A drive that has been switched off, or has lost its supply, is ready again `restart_time` after
    both are back. In that time it charges its link, and its pumps and steering start.

    A `regenerative` drive has an active front end, and feeds its braking power back for as long as
    loads, batteries or braking resistors can take it. Its own resistor takes the rest.
    """

    loss_group = "converters"

    rated_power = Parameter("W", "Rated output", above=0)
    rated_voltage = Parameter("V", "Rated output line voltage", above=0)
    rated_current = Parameter("A", "Rated output current, rms", above=0)
    overload = Parameter(
        "1", "Current limit over rated", default=OVERLOAD, above=0, basis="assumed"
    )
    efficiency = Parameter(
        "1", "At rated load", default=None, above=0, at_most=1,
        basis="derived from FEEMS: 0.967 for a transformer, diode rectifier and inverter, and "
        "0.951 with an active front end",
    )  # fmt: skip
    regenerative = Flag("Whether it has an active front end, which feeds back", default=False)
    no_load_share = Parameter(
        "1", "s", default=0.1, above=0, at_most=1, basis="derived: the same curves at part load"
    )
    power_factor = Parameter(
        "1", "Seen by the bus", default=0.95, above=0, at_most=1, basis="assumed"
    )
    link_time = Parameter(
        "s", "H: stored energy over power", default=0.02, above=0, basis="assumed"
    )
    restart_time = Parameter(
        "s", "From a live bus until it takes orders", default=30.0, at_least=0, basis="assumed"
    )

    running = Input("1", "Whether the drive is switched on", default=1, switch=True)
    wanted = Input("1", "Whether a voyage's plan wants it on", default=1, switch=True)
    bus = Port(BUS)
    terminals = Port(TERMINALS, "For a dq motor", provides=True)
    control = Port(INVERTER, "For that motor's vector control", provides=True)
    feeder = Port(FEEDER, "For a mapped motor", provides=True)

    supply = State("1", "V", scale=0.1, guess=1)
    link_sag = State(
        "1", "1 − u: how far the DC link is below no load", scale=0.1, initial=1, guess=0
    )
    ready_at = Discrete("s", "When its restart ends; zero while it is ready")
    link_voltage = Output("V", "DC link voltage")
    power = Output("W", "Power from the bus")
    loss = Output("W", "Power lost, braking included")
    available = Output("1", "Whether it is on, fed and ready")

    def prepare(self) -> None:
        self.efficiency = self.efficiency or (0.951 if self.regenerative else 0.967)

    def extra_declarations(self) -> dict[str, Declaration]:
        allowed = State("1", "What it may feed back, over its rating")
        return {"allowed_back": allowed} if self.regenerative else {}

    def equations(self, v: Variables) -> None:
        u, on = 1 - v.link_sag, both(v.running, v.wanted)
        v.available = ready(v, on)
        v.link_voltage = HEADROOM * root(2) * v.rated_voltage * u
        v.feeder.share = on * supported(u)
        current_limit = root(2) * v.overload * v.rated_current * v.feeder.share
        invert(v, maximum(v.link_voltage, 0) / root(3), current_limit)

        to_motor = terminal_power(v.terminals)
        output = (to_motor + v.feeder.power) / v.rated_power
        squared = (v.terminals.current_d**2 + v.terminals.current_q**2) / 2 + v.feeder.current**2
        shape = v.no_load_share * u**2 + (1 - v.no_load_share) / v.rated_current**2 * squared
        lost = (1 / v.efficiency - 1) * shape + u * maximum(u - _CHOPPER_ON, 0) / REGULATION
        supply, most_back, held_back = self._front_end(v, output)
        forward, lost = (supply - u) / REGULATION, lost + held_back
        charging = both(v.ready_at > 0, v.ready_at < NEVER) * _PRECHARGE
        rectified = clip(forward, -v.available * most_back, select(v.available, _INRUSH, charging))
        drawn = (output + lost) / maximum(u, 0.01)
        v.rate.link_sag = (drawn - rectified) / (2 * v.link_time)
        v.balance.link_sag = v.available * (drawn - forward) + (1 - v.available) * u

        v.bus.load = v.power = v.rated_power * u * rectified
        if self.regenerative:
            room = (v.bus.room - v.power) / v.rated_power
            v.rate.allowed_back = (clip(room, 0, v.overload) - v.allowed_back) / _SUPPLY_LAG
        v.loss = v.rated_power * lost
        v.account(
            into={"bus": v.power},
            out={"terminals": to_motor, "feeder": v.feeder.power},
            lost=v.loss,
            stored=v.link_time * v.rated_power * u**2,
        )

    def _front_end(self, v: Variables, output: Value) -> tuple[Value, Value, Value]:
        """Return the voltage behind the link, the most current back, and the braking burnt."""
        v.rate.supply = (v.bus.voltage - v.supply) / _SUPPLY_LAG
        # In the search for balance it moves last, so that each drive first settles on a stiff bus.
        v.balance.supply = 1e-3 * (v.bus.voltage - v.supply)
        tangent = reactive_ratio(v.power_factor)
        v.bus.reactive_load = v.available * v.rated_power * tangent * maximum(output, 0)
        most_back = v.allowed_back / maximum(1 - v.link_sag, 0.5) if self.regenerative else 0
        return v.supply, most_back, 0


class Inverter(FrequencyConverter):
    """A drive on a DC bus: a `frequency_converter` with no transformer and no rectifier.

    Its own link hangs on the bus's, and braking power flows back to that. As the bus's voltage
    rises from 107 to 109 %, its own resistor takes that power instead (assumed). The motor's
    voltage is taken to suit the bus's.
    """

    efficiency = Parameter(
        "1", "At rated load", default=0.986, above=0, at_most=1, basis="FEEMS's inverter"
    )

    def prepare(self) -> None:
        if "regenerative" in self.given:
            raise InputError(
                "a drive on a DC bus always feeds back", "remove it", ("regenerative",)
            )

    def lacks(self) -> set[str]:
        return {"supply"}

    def _front_end(self, v: Variables, output: Value) -> tuple[Value, Value, Value]:
        return v.bus.voltage, _INRUSH, maximum(-output, 0) * refused(v.bus.voltage)


def ready(v: Variables, on: Value) -> Value:
    """Whether a drive can work: it has been on, with a live bus, for its `restart_time`."""
    fed, stopped = both(on, v.bus.live), v.ready_at == NEVER
    v.when(both(negate(fed), negate(stopped)), ready_at=NEVER)
    v.when(both(fed, stopped), ready_at=v.time + v.restart_time + 1e-12)
    v.at(select(v.ready_at > 0, v.ready_at, NEVER), "is ready again", ready_at=0)
    return both(fed, v.ready_at == 0)


def invert(v: Variables, voltage_limit: Value, current_limit: Value) -> None:
    """Put what `v.control` asks for on `v.terminals`, within the voltage limit."""
    control, terminals = v.control, v.terminals
    control.voltage_limit, control.current_limit = voltage_limit, current_limit
    granted = minimum(1, voltage_limit / maximum(hypot(control.demand_d, control.demand_q), 1e-3))
    granted += control.blocked * (1 - granted)
    control.voltage_d = terminals.voltage_d = granted * control.demand_d
    control.voltage_q = terminals.voltage_q = granted * control.demand_q
    control.current_d, control.current_q = terminals.current_d, terminals.current_q
    terminals.frame_speed = control.frame_speed
