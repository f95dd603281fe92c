"""The port types that the library's components share."""

from .contract import PortType
from .contract.maths import Value

MOTION = PortType(
    "motion",
    sent={
        "heading": "rad",
        "surge": "m/s",
        "sway": "m/s",
        "yaw_rate": "rad/s",
        "water_surge": "m/s",
        "water_sway": "m/s",
    },
    returned={"force_x": "N", "force_y": "N", "moment_z": "N m"},
)
"""A hull's velocities over ground and through the water, in body axes; loads come back."""

TERMINALS = PortType(
    "terminals",
    sent={"voltage_d": "V", "voltage_q": "V", "frame_speed": "rad/s"},
    returned={"current_d": "A", "current_q": "A"},
)
"""Three phases as peak-valued space vectors, in the provider's rotating frame."""

INVERTER = PortType(
    "inverter",
    sent={
        "voltage_d": "V",
        "voltage_q": "V",
        "current_d": "A",
        "current_q": "A",
        "voltage_limit": "V",
        "current_limit": "A",
    },
    returned={"demand_d": "V", "demand_q": "V", "frame_speed": "rad/s"},
)
"""A converter's measurements and limits, peak-valued; its controller's voltage demand returns."""

FEEDER = PortType("feeder", sent={"share": "1"}, returned={"power": "W", "current": "A"})
"""The share of its current that a converter can give; a mapped motor's draw (rms) returns."""

SEA = PortType(
    "sea",
    sent={
        "significant_height": "m",
        "peak_period": "s",
        "direction_from": "rad",
        "elevation": "m",
        "excursion": "m",
        "grouping": "1",
    },
    returned={},
)
"""The sea at the ship: `excursion` is the surface water's, and `grouping` the squared envelope."""

BUS = PortType(
    "bus",
    sent={
        "voltage": "1",
        "frequency": "1",
        "rated_frequency": "Hz",
        "live": "1",
        "mean_load": "1",
    },
    returned={
        "load": "W",
        "reactive_load": "W",
        "source_power": "W",
        "source_damping": "W",
        "source_reactive": "W",
        "source_admittance": "W",
        "rating": "W",
        "weighted_speed": "W",
        "shared_power": "W",
        "shared_rating": "W",
    },
)
"""An AC switchboard, with voltage V and frequency f per unit.

A source gives the power source_power − source_damping f, and the reactive power
source_reactive − source_admittance V. `weighted_speed` is its rating times its speed, and
`mean_load` is the isochronous sets' load-sharing line.
"""

THRUST_ORDER = PortType(
    "thrust order",
    sent={"thrust": "N", "azimuth": "rad"},
    returned={"estimated_thrust": "N", "measured_azimuth": "rad", "available": "1"},
)
"""What an allocator asks of one thruster, and what that thruster reports back."""


def apply_load(motion: Value, force_x: Value, force_y: Value, moment_z: Value) -> Value:
    """Return a load through a `MOTION` port, and give the power that it puts into the hull."""
    motion.force_x, motion.force_y, motion.moment_z = force_x, force_y, moment_z
    return force_x * motion.surge + force_y * motion.sway + moment_z * motion.yaw_rate


def terminal_power(terminals: Value) -> Value:
    """The power from the provider of a `TERMINALS` port to its user."""
    return 1.5 * (
        terminals.voltage_d * terminals.current_d + terminals.voltage_q * terminals.current_q
    )
