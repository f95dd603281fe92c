"""Each controller in a loop so simple that its response has a closed form."""

import numpy as np
import pytest
from keelsim.components.contract import Component, Input, Parameter, State
from keelsim.components.control.voyage.charge_keeper import ChargeKeeper, Charges
from keelsim.components.control.voyage.navigator import Course, Navigator
from keelsim.components.control.voyage.sequencer import Sequencer, Setpoint, Stage
from keelsim.components.port_types import BUS
from scipy.optimize import brentq
from support import run

from validation.evidence import CLOSED_FORM, reference, validates


def linear_plant(name, given, state):
    """A plant dy/dt = gain u − decay y + drift, whose u and y have these units."""

    def equations(_, v):
        v.rate.y = v.gain * v.u - v.decay * v.y + v.drift

    numbers = {key: Parameter("1", default=0.0) for key in ("gain", "decay", "drift")}
    members = numbers | {"u": Input(given), "y": State(state), "equations": equations}
    return type(name, (Component,), members, listed=False)


def made_with(name, kind, *arguments):
    """What a voyage would make, as a type that a scenario can name."""
    return type(name, (kind,), {"__init__": lambda it: kind.__init__(it, *arguments)}, listed=False)


LEGS = [Course(0, 100, 25, 0, 0, 0, 0), Course(0, 0, 7, 0, 0, 0, 0)]
STAGES = [Stage({"force": 0}, 1, 0), Stage({"force": 1e5}, 20, 1)]
TYPES = [
    linear_plant("Pitched", "1", "m/s"),
    linear_plant("Yawing", "rad", "rad/s"),
    linear_plant("Heading", "rad/s", "rad"),
    linear_plant("Store", "W", "1"),
    made_with("Keeper", ChargeKeeper, [Charges(0.5, 0, 0)], 1e9, 1, 1e6),
    made_with("Legs", Navigator, LEGS, False),
    made_with("Stages", Sequencer, {"force": Setpoint("N")}, STAGES),
]
MODEL = """mass_matrix: [[1e6, 0, 0], [0, 2e6, 0], [0, 0, 1e9]],
    damping_matrix: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]"""
HULL = f"components:\n  hull: {{type: hull, {MODEL}}}\n"


@pytest.fixture(autouse=True)
def _listed(monkeypatch):
    for kind in TYPES:
        monkeypatch.setitem(Component.types, kind.type_name, kind)


def loop(text, wires="", **changes):
    """`wires` has one on each line, or several between commas."""
    listed = [wire.strip() for wire in wires.replace("\n", ",").split(",") if wire.strip()]
    return run(text, {"connect": listed} | changes, "interpreted")


def from_hull(name, signals, prefix=""):
    return "".join(f"hull.{signal} -> {name}.{prefix}{signal}," for signal in signals.split())


@validates("dp_controller, station_error, watch_circle", CLOSED_FORM, "Two poles at its period")
def test_the_dp_gives_way_to_an_unknown_load_as_a_critically_damped_spring():
    text = f"""{HULL}  dp: {{type: dp_controller, {MODEL}, natural_period: 60 s, period: 0.2 s}}
  station: {{type: station_error}}
  circle: {{type: watch_circle, radius: 0.5 m}}
  line: {{type: external_force}}
duration: 80 s
inputs: {{line.force: 10 kN, line.direction_to: 0}}
"""
    wires = "dp.demand_x -> hull.force_x, station.position_error -> circle.distance,"
    wires += "hull.motion -> line.motion," + from_hull("station", "north east heading", "hull_")
    result = loop(text, wires + from_hull("dp", "north east heading surge sway yaw_rate"))
    omega = 2 * np.pi / 60

    def offset(time):
        return 1e4 / (1e6 * omega**2) * (1 - (1 + omega * time) * np.exp(-omega * time))

    assert result["station.position_error"] == reference(
        "Offset under a load that it does not know", offset(result.time), "m", abs=0.025
    )
    crossing = brentq(lambda time: offset(time) - 0.5, 0, 80)
    assert result["circle.left_at"][-1] == reference("Time to a circle", crossing, "s", rel=0.025)


@validates("dp_observer", CLOSED_FORM, "Newton's law")
def test_the_observer_finds_a_force_and_a_speed_from_positions_alone():
    text = f"""{HULL}  it: {{type: dp_observer, {MODEL}}}
duration: 12 min
inputs: {{hull.force_y: 3 kN, it.thrust_x: 0, it.thrust_y: 1 kN, it.thrust_yaw: 0}}
initial: {{hull.heading: 40 deg}}
"""
    result = loop(text, from_hull("it", "north east heading", "measured_"))
    assert result["it.bias_y"][-1] == reference(
        "The unknown force that it finds", 2e3, "N", rel=1e-3
    )
    assert result["it.sway"][-1] == reference("The speed", 3e3 * 720 / 2e6, "m/s", rel=1e-3)


@validates("wind_estimator", CLOSED_FORM, "A sampled lag, on Blendermann's head wind")
def test_the_estimated_wind_load_follows_a_gust_behind_its_filter():
    text = """
    duration: 20 s
    components:
      it: {type: wind_estimator, ship_type: offshore_supply, frontal_area: 280 m^2,
           lateral_area: 700 m^2, length: 88 m}
    inputs: {it.apparent_x: -10 m/s, it.apparent_y: 0}
    events: [{at: 0.5 s, set: {it.apparent_x: -20 m/s}}]
    """
    result = loop(text)
    expected = -0.55 * 280 * 1.226 / 2 * (20 - 10 * np.exp(-result.time / 5)) ** 2
    assert result["it.force_x"] == reference("Load after a gust", expected, "N", rel=1e-4)


@validates("thrust_lever, thruster_control", CLOSED_FORM, "Thrust goes with the speed squared")
def test_a_fixed_screw_gives_the_thrust_that_the_lever_orders():
    most = 0.45474 * 1025 * 4**2 * 2**4
    text = f"""
    duration: 10 s
    components:
      lever: {{type: thrust_lever}}
      it: {{type: thruster_control, rated_speed: 240 rpm, bollard_curve: {most} N,
           speed_curve: {{0 N: 0, {most} N: 240 rpm}}, pitch_curve: {{0 N: 1, {most} N: 1}}}}
      screw: {{type: propeller, series: B, blades: 4, area_ratio: 0.7, diameter: 2 m}}
    inputs: {{lever.thrust: {{0 s: 10 kN, 10 s: 110 kN}}, it.speed: 0, it.pitch_ratio: 1,
             screw.inflow: 0}}
    """
    wires = """lever.order -> it.order
    it.speed_demand -> screw.speed, it.pitch_demand -> screw.pitch_ratio"""
    result = loop(text, wires)
    ordered = 1e4 * (1 + result.time)
    assert result["screw.thrust"] == reference("Thrust at bollard", ordered, "N", rel=1e-3)


@validates("autopilot", CLOSED_FORM, "The poles that it places in Nomoto's model")
def test_a_small_change_of_course_has_the_designed_frequency_and_damping():
    text = """
    duration: 100 s
    components:
      it: {type: autopilot, length: 100 m, yaw_inertia: 1e9 kg m^2, yaw_damping: 0,
           steering_moment: 200 t, max_angle: 35 deg, max_rate: 1000 deg/s, damping: 0.6,
           responsiveness: 2, lookahead: 1e9 m}
      yaw: {type: yawing, gain: 0.02}
      heading: {type: heading, gain: 1}
    inputs: {it.course: 1 deg, it.north: 0, it.east: 0, it.rudder_flow: 10 m/s,
             it.motion.surge: 10 m/s, it.motion.water_surge: 10 m/s, it.motion.sway: 0,
             it.motion.water_sway: 0}
    """
    wires = """it.rudder_demand -> yaw.u, yaw.y -> heading.u
    yaw.y -> it.motion.yaw_rate, heading.y -> it.motion.heading"""
    result = loop(text, wires)
    phase = 0.2 * result.time
    expected = 1 - np.exp(-0.6 * phase) * (np.cos(0.8 * phase) + 0.75 * np.sin(0.8 * phase))
    assert result["heading.y"] == reference(
        "Heading after a step of 1°", np.radians(expected), "rad", abs=5e-5
    )


@validates("speed_pilot", CLOSED_FORM, "Two poles at the ship's lag")
def test_the_pilot_makes_up_the_speed_that_a_new_resistance_takes():
    text = """
    duration: 300 s
    components:
      it: {type: speed_pilot, response_time: 50 s}
      ship: {type: pitched, gain: 0.1, decay: 0.02, drift: 0.09}
    inputs: {it.planned_speed: 5 m/s}
    initial: {ship.y: 5 m/s, it.reference: 5 m/s}
    """
    result = loop(text, "it.trim -> ship.u, ship.y -> it.speed")
    expected = 0.01 * result.time * np.exp(-result.time / 50)
    assert 5 - result["ship.y"] == reference("Speed lost to a new drag", expected, "m/s", abs=1e-5)


@validates("crash_stop", CLOSED_FORM, "A constant force astern, at constant drift")
def test_a_crash_stop_is_measured_along_a_parabola():
    text = f"""{HULL}  it: {{type: crash_stop}}
duration: 60 s
inputs: {{it.ordered: true, hull.force_x: -100 kN}}
initial: {{hull.surge: 4 m/s, hull.sway: 1 m/s, hull.heading: 70 deg}}
"""
    result = loop(text, from_hull("it", "north east heading surge sway"))
    arc = (4 * np.sqrt(17) + np.arcsinh(4)) / 2 / 0.1
    assert result["it.stopped_after"][-1] == reference("Time to stop", 40, "s", rel=1e-5)
    assert result["it.detour"][-1] == reference("Track less head reach", arc - 80, "m", rel=1e-4)


@validates("navigator, sequencer", CLOSED_FORM, "Newton's law, under a symmetric ramp")
def test_a_leg_ends_where_the_ship_reaches_it_and_the_next_setpoint_ramps_in():
    text = f"""{HULL}  legs: {{type: legs}}
  stages: {{type: stages}}
duration: 50 s
initial: {{hull.surge: 5 m/s}}
"""
    wires = """legs.leg -> stages.leg
    legs.time_left -> stages.time_left, stages.force -> hull.force_x,"""
    result = loop(text, wires + from_hull("legs", "north east", "hull_"))
    ends = [event.time for event in result.events if event.component == "legs"]
    assert ends == reference("Ends of two legs", [20, 27], "s", rel=1e-6)
    gained = result["hull.surge"][-1] - 5
    assert gained == reference("Speed gained from a new setpoint", 0.1 * 20, "m/s", rel=1e-5)


@validates("charge_keeper", CLOSED_FORM, "Two poles at 2 min")
def test_a_surplus_of_charge_is_given_out_without_overshoot():
    text = """
    duration: 15 min
    components: {it: {type: keeper}, store: {type: store, gain: -1e-9}}
    initial: {store.y: 0.55}
    """
    bus = dict.fromkeys(BUS.sent, 0) | {"load_per_battery": 1, "genset_capacity": "2 MW"}
    inputs = {"it.leg": 0, "it.time_left": 0, "it.planned_power": 0}
    inputs |= {f"it.bus.{field}": value for field, value in bus.items()}
    result = loop(text, "it.power -> store.u, store.y -> it.charge", inputs=inputs)
    expected = 0.05 * (1 + result.time / 120) * np.exp(-result.time / 120)
    assert result["store.y"] - 0.5 == reference("Charge above its plan", expected, abs=1e-5)


DRIVETRAIN = """
duration: 60 s
components:
  it: {type: drivetrain_control, rated_speed: 60 rad/s}
"""


@validates("drivetrain_control", CLOSED_FORM, "An exponential approach to the limit")
def test_load_control_eases_the_pitch_up_to_the_engines_limit():
    text = DRIVETRAIN + "inputs: {it.speed: 60 rad/s, it.planned_pitch: 1.4}"
    result = loop(text, "it.pitch_order -> it.utilisation_0", initial={"it.pitch_order": 0.7})
    expected = 1.005 - 0.305 * np.exp(-0.08 * result.time)
    assert result["it.pitch_order"] == reference("Pitch under load control", expected, rel=1e-3)


@validates("engine_control", CLOSED_FORM, "A PI loop on an inertia")
def test_a_main_engine_meets_a_load_step_with_its_governors_poles():
    """With 2 H = 2 s and no lag in the rack, the speed's poles are those of 2 s² + 8 s + 8."""
    text = f"""{DRIVETRAIN}
  control: {{type: engine_control, rated_power: 3600 kW, rated_speed: 60 rad/s}}
  engine: {{type: diesel_engine, rated_power: 3600 kW, rated_speed: 60 rad/s, rack_lag: 0.1 ms,
           friction: 1e-6}}
  shaft: {{type: shaft, inertia: 2000 kg m^2}}
start: balance
record: {{interval: 0.05 s}}
inputs: {{shaft.load_torque: 30 kNm, control.envelope_power: 3600 kW}}
events: [{{at: 0 s, set: {{shaft.load_torque: 36 kNm}}}}]
"""
    wires = """it.drivetrain -> control.drivetrain, control.rack_demand -> engine.rack_demand
    engine.rack_limit -> control.rack_limit, engine.torque -> control.torque
    engine.torque -> shaft.drive_torque
    shaft.speed -> it.speed, shaft.speed -> control.speed, shaft.speed -> engine.speed"""
    result = loop(text, wires, duration="5 s")
    expected = 60 * 0.1 / 2 * result.time * np.exp(-2 * result.time)
    assert 60 - result["shaft.speed"] == reference(
        "Dip in speed after a step in load", expected, "rad/s", abs=1e-3
    )
