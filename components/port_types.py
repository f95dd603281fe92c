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
    returned={"demand_d": "V", "demand_q": "V", "frame_speed": "rad/s", "blocked": "1"},
)
"""A converter's measurements and limits, peak-valued; its controller's voltage demand returns.

While it is `blocked`, the terminals float at that voltage, whatever the link's is.
"""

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

BUS_SUMS = {
    "load": "W",
    "reactive_load": "W",
    # A source gives source_power − source_damping f, and source_reactive − source_admittance V.
    "source_power": "W",
    "source_damping": "W",
    "source_reactive": "W",
    "source_admittance": "W",
    "withheld": "W",  # what the limits of sources on DC keep back from their droops' demand
    "rating": "W",
    "weighted_speed": "W",  # a source's rating times its speed
    "shared_power": "W",  # of the isochronous sets
    "shared_rating": "W",
    "capacity": "W",  # what the gensets can give for long
    "capability": "W",  # what all sources can give this instant
    "battery_rating": "W",
    "battery_power": "W",  # what the batteries can give until other sets are on line
    "battery_reserve": "W",  # what they can give for their endurance
    "intake": "W",  # what they can take this instant
    "brake_rating": "W",  # of the braking resistors
    "planned_supply": "W",  # what sources that follow a voyage's plan are to give
    "planned_intake": "W",  # and to take
    "firm_demand": "W",
    "reducible_demand": "W",
    "thrust_plan": "W",  # the power that the thrusters' orders will take
    "thrust_claim": "W",  # that, with room for each to speed up
}

BUS = PortType(
    "bus",
    sent={
        "voltage": "1",
        "frequency": "1",
        "speed": "1",  # the frequency as a meter shows it
        "supported": "1",  # the share of its power that the voltage lets a load draw
        "rated_frequency": "Hz",
        "live": "1",
        "healthy": "1",  # it has no fault, and is not locked out after one
        "black": "1",  # it is in a blackout
        "island": "1",  # equal for buses that closed ties and converters join
        "section": "1",  # equal for those that closed ties alone join
        "mean_load": "1",  # the isochronous sets' load-sharing line
        "load_per_battery": "1",  # the island's load over its batteries' rating
        "overload_per_battery": "1",  # the same, of the load beyond the gensets' capacity
        "genset_capacity": "W",  # of the island
        "spare": "W",  # the island's capacity less all its demands
        "spare_share": "1",  # that over the gensets' capacity
        "thrust_budget": "W",
        "thrust_allowance": "1",  # what thrusters may draw this instant, over their claim
        "reducible_share": "1",
        "planned_share": "1",  # how much of the planned supply the island has a use for
        "charging": "1",  # the share of their intake that the batteries need for power fed back
        "braking": "1",  # the same of the resistors' rating, for what the batteries leave
        "room": "W",  # how much more could be fed back
        "own_demand": "W",
        "own_reserve": "W",
    },
    returned=BUS_SUMS,
)
"""A switchboard, with voltage V and frequency f per unit, and what its management shares.

On DC it is the voltage that tells of the balance of power, so `frequency` and `speed` are V too.
"""

CONVERSION = PortType(
    "conversion",
    sent={"self_fed": "1", "importable": "W"},
    returned={"formed_rating": "W", "import_power": "W"},
)
"""Whether a section has a source of its own on line, and what all its converters can bring in.

A converter returns its rating if it keeps that side live, and what it can bring in.
"""

ISLAND_SUMS = {**BUS_SUMS, **CONVERSION.returned, "link_energy": "J", "link_lack": "J"}

ISLAND = PortType(
    "island",
    sent={**ISLAND_SUMS, "surplus": "W", "healthy": "1"},
    returned={
        **{f"other_{name}": unit for name, unit in ISLAND_SUMS.items()},
        "joined_to": "1",
        "export": "W",
        "others_live": "1",
    },
)
"""A bus's own sums; those of the buses tied to it come back, with 1 + their lowest number."""

THRUST_ORDER = PortType(
    "thrust order",
    sent={"thrust": "N", "azimuth": "rad"},
    returned={
        "estimated_thrust": "N",
        "measured_azimuth": "rad",
        "available": "1",
        "island": "1",
        "power_budget": "W",
        "derated": "1",  # the share of its most thrust that it cannot give now
        "second_share": "1",  # of its power, which comes from a second bus
        "second_island": "1",
        "second_budget": "W",
    },
)
"""What an allocator asks of one thruster, and what that thruster and its switchboard report."""

SUPPLY = "island", "power_budget", "derated", "second_share", "second_island", "second_budget"
"""The fields of a thrust order that tell of a thruster's supply."""

DRIVETRAIN = PortType(
    "drivetrain",
    sent={
        "engine_speed": "1",  # wanted
        "slipping": "1",
        "grip": "1",  # of the engines' clutches
        "torque_per_weight": "W",
        "speed_bias": "1",
        "motor_trim": "1",
        "neutral": "1",  # an engine with no clutch gets no fuel, and a motor no current
        "leaving": "1",  # the shaft is to reverse, so its generators hand over
        "driven": "1",  # an engine is clutched in, if it has any
        "uncovered": "1",  # the share of the engines that are wanted but lost
    },
    returned={
        "engine_torque": "W",  # as the power that it would make at rated speed
        "weight": "1",
        "engine_rating": "W",
        "engine_count": "1",
        "motor_rating": "W",  # of the machines that motor
        "taken_off": "W",  # by those that generate
        "generating": "1",  # how many machines feed a bus
        "lost_share": "1",
        "shortfall": "W",  # what a machine with no converter gives less than planned
    },
)
"""How the engines and shaft machines on one gearbox share speed and load, with speeds per unit."""


def apply_load(motion: Value, force_x: Value, force_y: Value, moment_z: Value) -> Value:
    """Return a load through a `MOTION` port, and give the power that it puts into the hull."""
    motion.force_x, motion.force_y, motion.moment_z = force_x, force_y, moment_z
    return force_x * motion.surge + force_y * motion.sway + moment_z * motion.yaw_rate


def terminal_power(terminals: Value) -> Value:
    """The power from the provider of a `TERMINALS` port to its user."""
    return 1.5 * (
        terminals.voltage_d * terminals.current_d + terminals.voltage_q * terminals.current_q
    )
