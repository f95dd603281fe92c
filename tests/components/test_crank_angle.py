"""The crank-angle model, its calibration, and the maps that it makes."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keelsim.components.contract import InputError
from keelsim.components.engines import crank_angle
from keelsim.components.engines.crank_angle import Tuning
from keelsim.components.engines.engine_map import RACKS
from keelsim.components.engines.gas import Gas
from keelsim.components.engines.mapped_engine import MappedEngine
from keelsim.components.engines.mean_value_engine import MeanValueEngine
from keelsim.solvers.design import engine_design
from keelsim.solvers.design.designed import designed
from keelsim.solvers.design.engine_calibration import calibrate, operate
from keelsim.solvers.design.engine_design import crank_angle_model, measurements
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from validation.evidence import (
    CLOSED_FORM,
    PUBLISHED,
    WORKED,
    record,
    reference,
    validates,
)

RPM, G_PER_KWH = np.pi / 30, 1 / 3.6e9
RATING = {"rated_power": 4e6, "rated_speed": 750 * RPM}
L32_40 = MappedEngine(**RATING, cylinders=8, bore=0.32, stroke=0.4)
MODEL = crank_angle_model(L32_40)


def curve(points):
    return {load: value * G_PER_KWH for load, value in points.items()}


def at(engine, n, load):
    """The steady state, and its sfoc."""
    speed, power = np.asarray(n) * engine.rated_speed, np.asarray(load) * engine.rated_power
    steady = engine.steady(speed, power / speed)
    return steady, steady.fuel_rate / power / G_PER_KWH


@validates(
    "crank-angle model, mapped_engine",
    PUBLISHED,
    "MAN 32/40 project guide, 2016",
    inputs="Calibrated on its rows at constant speed",
)
def test_calibrated_at_constant_speed_it_predicts_the_propeller_law():
    # MAN 32/40 project guide, 2016: the L engine, rated 450 kW a cylinder in place of 500.
    load, sfoc = np.array([1, 0.85, 0.75, 0.5, 0.25]), np.array([189, 184, 192, 194, 201])
    n = np.array([750, 710, 683, 600, 473]) / 750
    measured = measurements(L32_40)
    assert all(np.all(points.speed == 1) for points in measured.values())
    assert measured["heat"].torque == approx([0.25, 0.5, 0.75, 1])
    torque = 0.9 * load / n
    found = operate(MODEL, calibrate(MODEL, measured), n, torque).heat / torque / 42.7e6
    mapped = at(designed(L32_40), n, 0.9 * load)[1]
    record("Fuel on the propeller law, 25 to 100 % load", found / G_PER_KWH, sfoc, "g/kWh")
    record("The same from the finished map", mapped, sfoc, "g/kWh")
    for predicted in (found / G_PER_KWH, mapped):
        assert np.all(np.abs(predicted / sfoc - 1) < [0.03, 0.04, 0.03, 0.03, 0.03])


@validates(
    "crank-angle model",
    PUBLISHED,
    "MAN 32/40 project guide, 2016",
    inputs="Calibrated on its rows at constant speed",
)
def test_it_predicts_the_guides_air_side_on_the_propeller_law_down_to_75_percent():
    load, n = np.array([1, 0.85, 0.75]), np.array([750, 710, 683]) / 750
    torque = 0.9 * load / n
    tuning = calibrate(MODEL, measurements(L32_40))
    found = operate(MODEL, tuning, n, torque)
    assert found.exhaust_temperature - 273.15 == reference(
        "Exhaust on the propeller law, from 75 % load", [327, 341, 365], "°C", abs=20
    )
    assert found.air / torque * 3.6e6 == reference(
        "Air flow there", [7.34, 7.14, 7.09], "kg/kWh", rel=0.06
    )
    assert found.charge / 1e5 == reference(
        "Charge pressure there", [4.06, 3.47, 3.15], "bar", rel=0.08
    )


@validates("mapped_engine", PUBLISHED, "A Wärtsilä 6L46B's shop test (Baldi et al., 2018)")
def test_another_makers_engine_has_the_classs_exhaust_at_part_load():
    engine = designed(MappedEngine(rated_power=5850e3, rated_speed=500 * RPM))
    steady, _ = at(engine, np.array([315, 397]) / 500, np.array([0.25, 0.5]))
    assert steady.exhaust_temperature - 273.15 == reference(
        "Default exhaust at 25 and 50 % load on the propeller law", [477, 324], "°C", abs=40
    )


@validates("crank-angle model", CLOSED_FORM, "The ideal fuel-air cycle")
@pytest.mark.parametrize("heat", [0.5, 1.2, 2.2])
def test_with_no_losses_and_a_sudden_burn_it_is_the_ideal_fuel_air_cycle(heat, monkeypatch):
    finer = np.interp(np.linspace(0, 28, 561), np.arange(29), crank_angle._ANGLES)
    monkeypatch.setattr(crank_angle, "_ANGLES", finer)
    charge, start, air_gas = 4e5, 341.15, Gas()
    shut, top, bottom = MODEL._volume(np.radians([-150, 0, 180]))
    air = 0.95 * charge * shut / air_gas.gas_constant / start
    fuel = heat * MODEL.bmep / 42.7e6
    exhaust = Gas(fuel / (air + fuel))

    def energy(gas, t):
        return gas.enthalpy(t) - gas.enthalpy(298.15) - gas.gas_constant * t

    def isentropic(gas, t, ratio):
        def rise(x):
            return gas.entropy(x) - gas.entropy(t) + gas.gas_constant * np.log(ratio * t / x)

        return brentq(rise, 200, 4000)

    held = air * energy(air_gas, isentropic(air_gas, start, top / shut)) + fuel * 42.7e6
    peak = brentq(lambda t: (air + fuel) * energy(exhaust, t) - held, 300, 4000)
    left = (air + fuel) * energy(exhaust, isentropic(exhaust, peak, bottom / top))
    work = air * energy(air_gas, start) + fuel * 42.7e6 - left - charge * (bottom - shut)
    ideal = Tuning(burn_duration=np.radians(10), heat_transfer=0, friction=0)
    found = MODEL.cycle(ideal, 1.0, heat, charge, charge)
    assert found.torque == reference(
        "Work with no losses, over rated", work / MODEL.bmep, rel=0.002
    )


def test_a_second_engine_of_a_kind_is_not_calibrated_again(monkeypatch):
    first = designed(MappedEngine(**RATING))
    monkeypatch.delattr(engine_design, "calibrate")
    assert at(designed(MeanValueEngine(**RATING)), 0.8, 0.5)[1] == at(first, 0.8, 0.5)[1]


@validates("crank-angle model", WORKED, "A fine integration of the first law")
@pytest.mark.parametrize(("n", "heat", "charge"), [(1, 2.2, 4.2e5), (0.6, 0.9, 1.4e5)])
def test_its_coarse_steps_follow_a_fine_integration_of_the_first_law(n, heat, charge):
    shut, ignition, swept = np.radians(-150), np.radians(-4), np.pi / 4 * 0.32**2 * 0.4
    speed, tuning, start = n * 750 * RPM, Tuning(friction=0), 341.15

    def volume(angle):
        rod = 0.2 / 0.204
        pin = 0.2 * np.cos(angle) + np.sqrt(rod**2 - (0.2 * np.sin(angle)) ** 2)
        return swept * (1 / 14 + (rod + 0.2 - pin) / 0.4)

    air = tuning.filling * charge * volume(shut) / Gas().gas_constant / start
    fuel, first = heat * MODEL.bmep * swept / 42.7e6, tuning.filling * charge
    duration = tuning.burn_duration * n**0.5 * (0.1 + 0.9 * (2.2 * 14.473 * fuel / air) ** 2) ** 0.3

    def rates(angle, state):
        t, x = state[0], max(angle - ignition, 0) / duration
        burnt = fuel * (1 - np.exp(-6.9 * x * x))
        gas, pure = Gas(burnt / (air + burnt)), Gas(1.0)
        p = (air + burnt) * gas.gas_constant * t / volume(angle)
        rise = abs(p - first * (volume(shut) / volume(angle)) ** 1.36) * (x > 0)
        w = 2.28 * speed * 0.4 / np.pi + 0.00324 * swept * start / first / volume(shut) * rise
        h = 3.26 * 0.32**-0.2 * (p / 1e3) ** 0.8 * t**-0.53 * w**0.8
        wall = h * (2 * swept / 0.4 + 4 * volume(angle) / 0.32) * (t - 470) / speed
        own = pure.enthalpy(t) - pure.enthalpy(298.15) - pure.gas_constant * t
        released = (fuel - burnt) * 13.8 * x / duration * (42.7e6 - own)
        work = p * (volume(angle + 1e-6) - volume(angle - 1e-6)) / 2e-6
        capacity = (air + burnt) * (gas.heat_capacity(t) - gas.gas_constant)
        return (released - wall - work) / capacity, work

    work = solve_ivp(rates, (shut, np.pi), [start, 0], rtol=1e-7, max_step=0.05).y[1, -1]
    expected = (work - charge * (volume(np.pi) - volume(shut))) / swept / MODEL.bmep
    assert MODEL.cycle(tuning, n, heat, charge, charge).torque == reference(
        "Work in its 28 steps, over rated", expected, rel=0.01
    )


def test_the_default_map_passes_through_the_guides_points():
    engine = designed(MappedEngine(**RATING))
    assert (engine.cylinders, engine.bore, engine.stroke) == approx((8, 0.32, 0.4), rel=1e-3)
    assert any("8 cylinders, bore 320 mm" in note for note in engine.approximations)
    load = np.array([0.25, 0.5, 0.75, 1])
    steady, sfoc = at(engine, 1, load)
    assert sfoc == approx([210, 197, 190, 186], rel=1e-9)
    assert steady.exhaust_temperature[1:] - 273.15 == approx([353, 307, 322], rel=1e-9)
    assert (steady.exhaust_flow / (4e3 * load) * 3600)[1:] == approx([8.53, 8.33, 7.52], abs=0.015)


@settings(max_examples=12)
@given(
    st.floats(0.05, 1), st.floats(400, 2000), st.floats(175, 220), st.floats(0.05, 0.25),
    st.booleans(),
)  # fmt: skip
def test_any_likely_engine_gets_a_sound_map_through_its_shop_test(size, rpm, best, rise, on_law):
    power = size * 2e7 * 400 / rpm
    load = np.array([0.25, 0.5, 0.75, 0.85, 1])
    sfoc = best * (1 + rise * ((load - 0.8) / 0.55) ** 2)
    engine = MeanValueEngine(
        rated_power=power, rated_speed=rpm * RPM, sfoc=curve(dict(zip(load, sfoc, strict=True))),
        shop_test="propeller_law" if on_law else "constant_speed",
    )  # fmt: skip
    designed(engine)
    assert at(engine, np.cbrt(load) if on_law else 1, load)[1] == approx(sfoc, rel=1e-8)
    assert not any("air does not allow" in note for note in engine.approximations)
    n, torque = np.linspace(0.3, 1.05, 16)[:, None], np.linspace(1e-6, 1.1, 45)
    steady, everywhere = at(engine, n, n * torque)
    assert np.all(np.diff(steady.fuel_rate) > 0)
    assert everywhere.min() > 0.9 * best
    assert np.all(np.array(steady) > 0)
    exhaust_heat = steady.exhaust_flow * 1050 * (steady.exhaust_temperature - 316.15)
    closed = power * n * torque + exhaust_heat < steady.fuel_rate * 42.7e6
    assert closed[:, torque >= RACKS[0]].all()


def test_one_value_of_sfoc_holds_at_every_load():
    engine = designed(MappedEngine(**RATING, sfoc=curve({0.25: 195, 1.1: 195})))
    # From 25 to 30 % load the map rounds the bend where Willans's line begins.
    assert at(engine, 1, np.append(0.25, np.linspace(0.3, 1.1, 30)))[1] == approx(195, rel=1e-3)


def test_a_users_own_map_is_followed_at_and_between_its_points():
    def sfoc(n, load):
        return 188 + 50 * (load / n - 0.8) ** 2 + 20 * (n - 0.8) ** 2

    rows = [(n, n * q, sfoc(n, n * q)) for n in (0.6, 0.8, 1) for q in (0.2, 0.4, 0.6, 0.8, 1)]
    engine = designed(MappedEngine(**RATING, fuel_map=rows))
    n, load, expected = np.transpose(rows)
    assert at(engine, n, load)[1] == approx(expected, rel=1e-8)
    assert at(engine, [0.7, 0.9], [0.35, 0.63])[1] == approx(
        sfoc(np.array([0.7, 0.9]), np.array([0.35, 0.63])), rel=0.005
    )


@pytest.mark.parametrize(("count", "scatter"), [(80, 0.01), (2000, 0.005)])
def test_scattered_points_are_smoothed_and_a_stray_one_is_named(count, scatter):
    generator = np.random.default_rng(0)
    n, torque = generator.uniform([0.6, 0.2], 1, (count, 2)).T
    true = 188 + 50 * (torque - 0.8) ** 2 + 20 * (n - 0.8) ** 2
    rows = np.column_stack([n, n * torque, true * generator.normal(1, scatter, count)])
    engine = designed(MappedEngine(**RATING, fuel_map=rows))
    assert np.std(at(engine, n, n * torque)[1] / true) < scatter / 2
    assert "fuel_map smoothed, by up to" in engine.approximations[-1]
    rows[6, 2] *= 1.1
    with pytest.raises(InputError, match="check point 7"):
        designed(MappedEngine(**RATING, fuel_map=rows))


@pytest.mark.parametrize(("rpm", "note"), [(110, "a two-stroke engine"), (1800, "a high-speed")])
def test_an_engine_of_another_class_is_reported(rpm, note):
    engine = designed(MappedEngine(rated_power=2e6, rated_speed=rpm * RPM))
    assert any(note in text for text in engine.approximations)


def test_the_default_engine_needs_the_same_heat_of_another_fuel():
    engine = designed(MappedEngine(**RATING, heating_value=40.2e6))
    assert at(engine, 1, 1)[1] == approx(186 * 42.7 / 40.2)


@pytest.mark.parametrize(
    ("given_settings", "message"),
    [
        (
            {"envelope": {0.7: 0.5, 1: 1}, "min_speed": 0.6},
            "envelope: starts at 70 % speed, but min_speed is 60 %",
        ),
        ({"envelope": {0.25: 1, 1.1: 1}}, "beyond the engine's map"),
        ({"sfoc": curve({0: 300, 1: 190})}, "no load"),
        ({"sfoc": curve({0.5: 20, 1: 19})}, "none passes 58 %"),
        ({"sfoc": curve({0.5: 2000, 1: 1900})}, "from the nearest engine|no turbocharged"),
        ({"sfoc": curve({50: 200, 100: 190})}, "shares of rated"),
        ({"sfoc": curve({0.5: 200, 0.75: 190, 0.76: 200})}, "more power costing less fuel"),
        ({"fuel_map": [[1, 0.5, 200], [1, 0.5, 210]]}, "close together and disagree"),
        ({"fuel_map": [[1, 1, 190]], "sfoc": curve({0.5: 200, 1: 190})}, "only one of the two"),
        ({"test_exhaust_temperature": {0.5: 800, 1: 850}}, r"carry 1\d\d % of the fuel's heat"),
        ({"fuel_map": []}, "is empty"),
        ({"cylinders": 8, "bore": 0.032, "stroke": 0.4}, "mean pressure"),
        ({"preset": "sivertsson_eriksson"}, "does not suit the published engine"),
        ({"preset": "sivertsson_eriksson", "bore": 0.1}, "fixed by the preset"),
    ],
)
def test_bad_figures_are_refused(given_settings, message):
    with pytest.raises(InputError, match=message):
        designed(MeanValueEngine(**RATING, **given_settings))
