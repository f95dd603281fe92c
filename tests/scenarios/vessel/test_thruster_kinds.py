"""Permanent-magnet motors, thrusters fed from two buses, and retractable ones."""

from math import pi, sqrt

import numpy as np
import pytest
from keelsim.components.electric.magnet_motor import MagnetMotor
from keelsim.components.electric.shaft_machine import ShaftMachine
from pytest import approx
from support import ROOT, TESTS, run

import keelsim
from keelsim import InputError
from validation.evidence import CLOSED_FORM, CONSERVATION, SIBLING, reference, validates

pytestmark = pytest.mark.compiled
SHIP, BOW = str(TESTS / "every_type" / "thrusters.yaml"), "ship.thrusters.bow"
GALE = {"weather.wind.speed": "27 m/s", "duration": "100 s"}
VOYAGE = {
    "station": None,
    "weather": None,
    "duration": None,
    "voyage.legs.out": "{distance: 1 nmi, speed: 8 kn}",
}


def at(seconds, name, value):
    return {"at": f"{seconds} s", "set": {name: value}}


def logged(result, component):
    return [(round(e.time, 3), e.message) for e in result.events if e.component == component]


@validates("magnet_motor", CLOSED_FORM, "The phasor diagram")
def test_the_fitted_circuit_gives_its_nameplate():
    motor = MagnetMotor(
        rated_power=1e6, rated_voltage=690, rated_speed=20 * pi, power_factor=0.93, efficiency=0.98
    )
    frame, current = motor.poles / 2 * 20 * pi, 1j * motor.rated_current
    impedance = motor.stator_resistance + 1j * frame * motor.q_inductance
    voltage = 1j * frame * motor.magnet_flux + impedance * current
    power = 1.5 * voltage * current.conjugate()
    assert [abs(voltage) * sqrt(1.5) / 690, power.real / abs(power), 1e6 / power.real] == reference(
        "Voltage, power factor and efficiency at the rated point", [1, 0.93, 0.98], rel=1e-6
    )


def test_a_shaft_machine_with_magnets_has_its_rated_efficiency_and_loses_less_when_idle():
    magnets, cage = (
        ShaftMachine(rated_power=1e6, rated_speed=100, losses=kind, rated_efficiency=0.96).values
        for kind in ("permanent_magnet", "induction")
    )
    idle, copper, *drag = magnets["machine_terms"]
    assert idle == 0 < cage["machine_terms"][0]
    assert (1 - sum(drag)) / (1 + copper) == approx(0.96)


@pytest.mark.long
@validates("magnet_control", CLOSED_FORM, "The least current for a torque, by a search")
def test_it_takes_the_most_torque_from_each_ampere_and_weakens_its_field():
    changes = {"duration": "1 s", "events": [], "inputs.shaft.load_torque": "12 kNm"}
    drive = str(ROOT / "benchmarks" / "magnet_drive.yaml")
    slow, fast = (
        run(drive, changes | {"inputs.speed.speed_demand": f"{rpm} rpm"}) for rpm in (400, 1100)
    )
    i_d = np.linspace(-2500, 0, 25001)
    i_q = 12e3 / (6 * (1.6 - 0.00015 * i_d))
    assert slow["motor.current"][-1] == reference(
        "Current of a salient motor at half load", np.hypot(i_d, i_q).min() / sqrt(2), "A", rel=1e-5
    )
    assert fast["shaft.speed"].to("rpm")[-1] == approx(1100)
    weakened = np.abs(i_d - fast["motor.current_d"][-1]).argmin()
    flux = np.hypot(1.6 + 0.00035 * i_d, 0.0005 * i_q)[weakened]
    assert 0.98 < flux * 4 * 1100 * pi / 30 / (690 * sqrt(2 / 3)) < 1.1


@pytest.mark.long
@validates("mapped_magnet_motor", SIBLING, "`magnet_motor` under `magnet_control`")
def test_the_map_draws_what_the_dq_motor_does_and_less_than_an_induction_motor():
    induction = (
        "{rated_power: 700 kW, rated_voltage: 690 V, rated_frequency: 50 Hz, "
        "rated_speed: 990 rpm, power_factor: 0.86}"
    )
    dq, mapped = (run(SHIP, {f"{BOW}.drive_model": model}) for model in ("dq", "map"))
    assert mapped["bow.power"][-1] == reference(
        "A thruster's power on station", dq["bow.power"][-1], "W", rel=1e-3
    )
    usual = keelsim.load(SHIP).with_changes({f"{BOW}.motor": None})
    usual = keelsim.run(usual.with_changes({f"{BOW}.motor": induction}))
    assert 1.01 < usual["bow.power"][-1] / dq["bow.power"][-1] < 1.06


@validates("dual_feed", CONSERVATION, "Kirchhoff's law")
def test_two_buses_share_a_thruster_and_one_keeps_it_going():
    result = run(SHIP, GALE | {"events": [at(20, "port.fault", True)]})
    first = {name: result[f"{name}.power"][0] for name in ("bow", "aft_port", "aft_starboard")}
    expected = [200e3 + first["aft_port"], first["aft_starboard"]] + first["bow"] / np.full(2, 2)
    assert [result["dg1.power"][0], result["dg2.power"][0]] == reference(
        "What two split buses give", expected, "W", rel=1e-6
    )
    assert first["bow"] > 450e3
    assert not logged(result, "bow_converter")
    assert result["bow.power"][-1] == result["bow.second_power"][-1] > 0.95 * 350e3
    assert result["bow.power"][result.time > 21].max() < 1.01 * 350e3
    assert result["bow.thrust_demand"][-1] < 0.85 * result["bow.thrust_demand"][0]
    assert result.summary["energy_residual"] < 1e-5


def test_a_magnet_motor_that_is_off_turns_freely():
    result = run(SHIP, {f"{BOW}.running": False, "weather.current.from": "0 deg"})
    assert np.abs(result["bow.speed"]).max() > 0.5
    assert np.abs(result["bow.motor_torque"]).max() < 0.005 * 700e3 / (10 * pi)


def test_the_allocator_keeps_within_the_second_bus():
    weak = {"ship.gensets.dg2.engine_power": "280 kW", "duration": "200 s"}
    result = run(SHIP, {"weather.wind.speed": "27 m/s"} | weak)
    assert 0.85 < result["dg2.load"][-1] < 1
    assert not result.summary["blackout"]


@pytest.mark.long
def test_capability_keeps_what_one_bus_can_give_and_loses_the_thruster_by_itself():
    def beam_winds(changes):
        found = keelsim.capability(keelsim.load(SHIP).with_changes(changes), methods=["ship"])
        return {k: x["wind_m_s"][9] for k, x in found.to_dict()["methods"]["ship"]["cases"].items()}

    half, whole = beam_winds({}), beam_winds({f"{BOW}.power_on_one_bus": "1 MW"})
    assert half["bow lost"] < half["port lost"] < whole["port lost"] <= whole["intact"]
    assert beam_winds({f"{BOW}.retractable.lowered": False})["intact"] == half["bow lost"]


@validates("retraction", CLOSED_FORM, "A steady rate of travel")
def test_a_thruster_is_raised_and_lowered_in_its_time():
    orders = [(10, False), (60, True), (80, False), (90, True)]
    events = [at(time, "bow.lowered", down) for time, down in orders]
    result = run(SHIP, {"duration": "170 s", "events": events})
    assert np.interp([10, 30, 55, 80, 90, 120], result.time, result["bow.position"]) == reference(
        "Position of a thruster that turns back", [1, 0.5, 0, 0.5, 0.25, 1], abs=1e-9
    )
    assert logged(result, "bow_converter") == [(150, "is ready again")]
    up = (result.time > 50) & (result.time < 60)
    assert not result["bow.thrust"][up].any()
    assert result["bow.power"][up] == approx(0, abs=1)
    assert result["bow.thrust"][result.time > 150].max() > 1e4


@pytest.mark.long
def test_it_is_raised_under_way_and_then_has_no_drag():
    levers = [at(0, f"aft_{side}.thrust_order", "40 kN") for side in ("port", "starboard")]
    result = run(SHIP, {"station": None, "weather": None, "duration": "200 s", "events": levers})
    (rising, _), (up, _) = logged(result, "bow_retraction")
    assert np.interp(rising, result.time, result["hull.surge"].to("kn")) == approx(4, rel=1e-3)
    assert up - rising == approx(40)
    assert np.interp(rising - 1, result.time, result["bow.thrust"]) < -1e3
    assert result["bow.thrust"][-1] == 0


@pytest.mark.long
def test_a_voyage_with_magnet_motors_fed_from_two_buses_follows_its_plan():
    changes = {"ship.ties.tie.closed": True, "ship.thrusters.aft_port.second_bus": "starboard"}
    result = run(SHIP, VOYAGE | changes)
    assert abs(result.summary["voyage"]["legs"]["out"]["steady_fuel_error"]) < 2e-3
    assert result["aft_port.second_power"] == approx(result["aft_port.power"] / 2)
    assert "bow.thrust" not in result


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({f"{BOW}.second_bus": "port"}, "no second bus"),
        ({f"{BOW}.second_bus": "stbd"}, "there is no bus"),
        ({"ship.thrusters.aft_port.power_on_one_bus": "1 MW"}, "needs a second bus"),
        ({f"{BOW}.motor.rated_frequency": "50 Hz"}, "type induction"),
        ({f"{BOW}.motor.magnet_flux": "1 Wb"}, "needs poles"),
        (VOYAGE | {f"{BOW}.propels": True}, "are not tied"),
        (VOYAGE | {f"{BOW}.propels": True, "ship.ties.tie.closed": True}, "must be raised"),
    ],
)
def test_mistakes_are_named(changes, words):
    with pytest.raises(InputError, match=words):
        run(SHIP, changes)
