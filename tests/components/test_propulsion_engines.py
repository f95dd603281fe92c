"""The mapped and the mean-value engine in time."""

import casadi
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keelsim.components.engines.brake_torque import rack_for
from keelsim.components.engines.mapped_engine import MappedEngine
from keelsim.components.engines.mean_value_engine import MeanValueEngine
from keelsim.solvers.design.designed import designed
from keelsim.solvers.graph.model import column
from keelsim.solvers.steady.balance import Balancer
from pytest import approx
from scipy.optimize import brentq
from support import Bench, run

from validation.evidence import (
    WORKED,
    reference,
    validates,
)

RPM = np.pi / 30
RATING = {"rated_power": 3.84e6, "rated_speed": 600 * RPM}
PUBLISHED = {"rated_power": 205e3, "rated_speed": 1800 * RPM, "preset": "sivertsson_eriksson"}
WIDE = {"min_speed": 0.5, "envelope": {0.5: 0.275, 0.85: 0.85, 1: 1}}
both_kinds = pytest.mark.parametrize("kind", [MappedEngine, MeanValueEngine])
ON_A_SHAFT = """
duration: 200 s
start: balance
tolerance: 1e-4
record: {interval: 0.5 s}
components:
  engine: {type: %s, rated_power: 3840 kW, rated_speed: 600 rpm,
           envelope: {30 %%: 0.027, 60 %%: 0.216, 100 %%: 1}}
  shaft: {type: shaft, inertia: 2724 kg m^2, rated_speed: 600 rpm}
connect: [shaft.speed -> engine.speed, engine.torque -> shaft.drive_torque]
inputs: {engine.rack_demand: 0}
events:
  - {at: 10 s, set: {engine.rack_demand: 1}}
  - {at: %g s, set: {engine.rack_demand: 0}}
  - {at: 195 s, set: {engine.rack_demand: 0.1}}
"""
STEP = """
duration: 40 s
start: balance
record: {interval: 0.01 s}
components: {engine: {type: %s}}
inputs: {engine.speed: %s, engine.rack_demand: %r}
events: [{at: 1 s, set: {engine.rack_demand: %r}}]
"""


class Dynamometer:
    """An engine at a held speed, started in balance."""

    def __init__(self, engine):
        self.engine, self.bench = designed(engine), Bench(engine)
        self.balancer = Balancer(self.bench.model)

    def __call__(self, speed, rack):
        slots = self.bench.model.slots
        self.balancer.values[:] = self.bench.model.start
        self.balancer.values[[slots["it", "speed"], slots["it", "rack_demand"]]] = speed, rack
        self.balancer.settle()
        self.bench.values[:] = self.balancer.values
        return self.bench()


def rack_of_fuel(engine, rpm, milligrams):
    rated_torque, wanted = engine.rated_power / engine.rated_speed, milligrams * 6e-6 * rpm / 120
    torque = brentq(lambda q: engine.steady(rpm * RPM, q).fuel_rate - wanted, 0, rated_torque)
    return float(rack_for(engine.friction, rpm * RPM / engine.rated_speed, torque / rated_torque))


@pytest.mark.parametrize(
    ("kind", "keys"),
    [(MappedEngine, RATING), (MeanValueEngine, RATING), (MeanValueEngine, PUBLISHED)],
)
def test_the_equations_settle_where_steady_says(kind, keys):
    rig = Dynamometer(kind(**keys))
    engine = rig.engine
    for n in (0.3, 0.43, 0.6, 0.77, 0.93, 1.05):
        for torque in (0, 0.12, 0.33, 0.58, 0.81, 1.1):
            speed = n * engine.rated_speed
            now = rig(speed, rack_for(engine.friction, n, torque))
            assert now["load"] == approx(n * torque, abs=1e-4)
            steady = engine.steady(speed, now["torque"])
            assert now["fuel_rate"] == approx(steady.fuel_rate, rel=2e-4)
            assert [now[name] for name in steady._fields] == approx(steady, rel=2e-3)
            assert now["envelope_power"] == approx(engine.most_power(speed))


@both_kinds
@settings(max_examples=10)
@given(st.floats(0.6, 1), st.floats(0, 1))
def test_a_run_from_cold_settles_where_steady_says(kind, n, share):
    engine = designed(kind(**RATING))
    speed = n * engine.rated_speed
    load = share * engine.most_power(speed) / engine.rated_power
    rack = float(rack_for(engine.friction, n, load / n))
    keys = f"{kind.type_name}, rated_power: 3840 kW, rated_speed: 600 rpm"
    changes = {"start": "cold", "duration": "5 min", "record.interval": "5 min", "tolerance": 1e-4}
    result = run(STEP % (keys, f"{speed} rad/s", 0, rack), changes)
    assert result["engine.load"][-1] == approx(load, abs=1e-4)
    steady = engine.steady(speed, load * engine.rated_power / speed)
    assert [result[f"engine.{name}"][-1] for name in steady._fields] == approx(steady, rel=2e-3)


@validates("mean_value_engine", WORKED, "The equations of Sivertsson and Eriksson, 2014")
def test_the_published_engine_meets_its_checks():
    # Derived from Sivertsson and Eriksson's equations: rpm, mg; kPa, kPa, rad/s, N m, λ, K; g/kWh.
    checks = [
        (1500, 40, 143.43, 144.88, 6661.0, 317.08, 2.8785, 660.4, 216.83),
        (1500, 80, 216.46, 198.86, 9836.0, 696.74, 2.2024, 775.02, 197.36),
        (1500, 120, 289.52, 263.2, 11916.0, 1033.6, 1.9867, 840.73, 199.56),
        (1800, 100, 295.09, 297.44, 12439.0, 855.05, 2.3557, 797.04, 201.03),
    ]
    rig = Dynamometer(MeanValueEngine(**PUBLISHED))
    for rpm, fuel, *expected in checks:
        now = rig(rpm * RPM, rack_of_fuel(rig.engine, rpm, fuel))
        found = [now["charge_pressure"] / 1e3, now["exhaust_pressure"] / 1e3, now["turbo_speed"]]
        found += [now["torque"], now["air_excess_ratio"], now["turbine_inlet_temperature"]]
        assert [*found, now["fuel_rate"] / now["power"] * 3.6e9] == reference(
            "Seven figures of the preset at four steady states", expected, rel=1e-4
        )


def rise_times(result):
    pressure = result["engine.charge_pressure"]
    share = np.maximum.accumulate((pressure - pressure[0]) / (pressure[-1] - pressure[0]))
    return np.interp([0.632, 0.9], share, result.time) - 1


@validates("mean_value_engine", WORKED, "The equations of Sivertsson and Eriksson, 2014")
def test_the_published_engines_boost_rises_in_its_published_time():
    engine = designed(MeanValueEngine(**PUBLISHED))
    keys = "mean_value_engine, preset: sivertsson_eriksson, rated_power: 205 kW, "
    keys += "rated_speed: 1800 rpm, rack_lag: 1 ms"
    racks = [rack_of_fuel(engine, 1500, fuel) for fuel in (40, 80)]
    times = rise_times(run(STEP % (keys, "1500 rpm", *racks)))
    assert times == reference("Its boost's rise to 63 and 90 %", [0.95, 1.85], "s", rel=0.05)


def test_the_medium_speed_engines_boost_is_slower_and_follows_its_inertia():
    keys = "mean_value_engine, rated_power: 3840 kW, rated_speed: 600 rpm"
    usual, light = (
        rise_times(run(STEP % (keys + more, "600 rpm", 0.4, 0.7)))[0]
        for more in ("", ", turbo_inertia: 0.5 s")
    )
    assert 3 < usual < 8
    assert light == approx(usual / 2, rel=0.15)


@both_kinds
def test_smoke_limit_then_fuel_stop_hold_back_a_step(kind):
    keys = f"{kind.type_name}, rated_power: 3840 kW, rated_speed: 600 rpm"
    result = run(STEP % (keys, "540 rpm", 0.1, 2), {"duration": "60 s"})
    load = result["engine.load"]
    assert 0.25 < load[150] < 0.5
    assert load[-1] == approx(1.1 * 0.9, rel=1e-3)
    assert result["engine.air_excess_ratio"].min() > 1.39
    assert result.summary["energy_residual"] < 1e-9


def test_a_sudden_loss_of_load_winds_the_turbocharger_down_smoothly():
    keys = "mean_value_engine, rated_power: 3840 kW, rated_speed: 600 rpm"
    result = run(STEP % (keys, "600 rpm", 1, 0.06), {"tolerance": 1e-4})
    for name in ("turbo_speed", "charge_pressure", "exhaust_flow"):
        signal = result[f"engine.{name}"][150:]
        assert np.all(np.diff(signal) < 0)
        assert 0 < signal[-1] < 0.35 * signal[0]
    assert result["engine.exhaust_temperature"].min() > 273
    assert result.summary["steps"] < 60


@both_kinds
def test_it_starts_comes_to_rest_and_starts_again(kind):
    first = run(ON_A_SHAFT % (kind.type_name, 30))
    up = first.time[np.argmax(first["shaft.speed"].to("rpm") > 540)]
    assert 15 < up < 28
    result = run(ON_A_SHAFT % (kind.type_name, up))
    for name in ("shaft.speed", "engine.fuel_rate", "engine.exhaust_flow", "engine.torque"):
        assert np.all(result[name][:20] == 0)
        assert abs(result[name][385]) < 1e-5 * result[name].max()
    assert result["shaft.speed"][-1] > 5
    assert result.summary["notices"] == []
    assert result.summary["steps"] < 250


@both_kinds
def test_no_output_feeds_straight_through_from_the_demand(kind):
    model = Bench(designed(kind(**RATING))).model
    demand = model.held[model.slots["it", "rack_demand"] - model.size]
    outputs = [value for (_, name), value in model.signals.items() if name != "rack_demand"]
    assert not casadi.depends_on(column([*outputs, model.fetch_indices]), demand)


@both_kinds
@pytest.mark.parametrize("limits", [{"min_speed": 0.3}, WIDE])
def test_the_air_allows_the_whole_envelope(kind, limits):
    rig = Dynamometer(kind(**RATING, **limits))
    engine = rig.engine
    assert not any("air does not allow" in note for note in engine.approximations)
    for n in np.linspace(engine.min_speed, 1, 8):
        most = engine.most_power(n * engine.rated_speed) / engine.rated_power / n
        for share in (0.5, 0.75, 1):
            rack = rack_for(engine.friction, n, share * most)
            assert rig(n * engine.rated_speed, rack)["rack_limit"] > 1.05 * rack


@both_kinds
def test_an_envelope_beyond_the_air_is_reported(kind):
    engine = designed(kind(**RATING, min_speed=0.3, envelope={0.3: 0.3, 1: 1}))
    assert "air does not allow its envelope between 30 and" in engine.approximations[-1]


def test_steady_broadcasts_and_is_finite_at_rest():
    engine = designed(MappedEngine(**RATING))
    steady = engine.steady(np.array([[0.0], [50.0]]), np.array([-1e5, 0, 3e4]))
    assert np.shape(steady) == (4, 2, 3)
    assert np.isfinite(steady).all()
    assert not steady.fuel_rate[0].any()
    assert not steady.fuel_rate[:, 0].any()
    speeds = np.array([0, 0.6, 0.9, 1.04]) * engine.rated_speed
    assert engine.most_power(speeds) / 3.84e6 == approx([0, 0.36, 0.9, 1])
