"""Faults that random ships brought to light, each on the smallest plant that shows it."""

import numpy as np
import pytest
import yaml
from keelsim.components.control.thruster_control import ThrusterControl
from keelsim.components.electric.mapped_motor import MappedMotor
from keelsim.scenarios.operations.scenario import planner_of
from keelsim.solvers.design.designed import designed
from pytest import approx
from random_verdicts import judge
from support import CASES, Bench, run, scenario
from voyage_ships import COASTER, coaster, plan_of

import keelsim
from keelsim import InputError

PLANT = """
duration: 3 min
ship:
  buses: {main: {voltage: 690 V, frequency: 60 Hz}}
  gensets:
    dg1: {bus: main, engine_power: 1040 kW, generator_power: 1 MW}
    dg2: {bus: main, engine_power: 2080 kW, generator_power: 2 MW, droop: 4 %}
  loads: {hotel: {bus: main, power: 300 kW}}
"""


def trips(result):
    return [(e.component, e.message) for e in result.events if e.message.startswith("trips")]


def test_a_motors_map_is_found_through_the_kinks_of_field_weakening():
    plate = {"rated_voltage": 690.0, "rated_frequency": 60.0, "power_factor": 0.8975}
    speed = 1790 * np.pi / 30
    motor = Bench(designed(MappedMotor(rated_power=552.2e3, rated_speed=speed, **plate)))
    powers = [
        n * speed * motor(speed=n * speed, torque_demand=1e6, feeder__share=1)["torque"]
        for n in (1.2, 1.4, 1.6)
    ]
    assert powers == approx([1.2 * 552.2e3] * 3, rel=0.1)  # The converter's overload.


@pytest.mark.parametrize(("droop", "hertz"), [(0, 60), (0.02, 60 * (1 + 0.4 * 3 / (50 + 50)))])
def test_managed_sets_of_unlike_droop_share_by_rating(droop, hertz):
    result = run(PLANT, {"ship.power_management": "automatic", "ship.gensets.dg1.droop": droop})
    assert not trips(result)
    assert [result[f"dg{k}.load"][-1] for k in (1, 2)] == approx([0.1, 0.1], rel=1e-5)
    assert result["main.frequency"][-1] == approx(hertz)
    assert any("trims them to a droop" in notice for notice in result.summary["notices"])


def test_a_set_with_droop_joins_and_is_not_driven_by_a_lightly_loaded_bus():
    changes = {"ship.gensets.dg1.droop": 0.04, "ship.gensets.dg1.running": False}
    result = run(PLANT, changes | {"events": "[{at: 1 s, set: {dg1.running: true}}]"})
    assert not trips(result)
    assert result["dg1.load"].min() > -0.02
    assert result["dg1.load"][-1] == approx(0.1, rel=1e-3)


def test_a_start_takes_the_fuel_stop_if_other_sets_can_make_up_for_it():
    result = run(PLANT, {"ship.loads.hotel.power": "2.6 MW"})
    assert not trips(result)
    assert np.ptp(result["main.frequency"]) < 1e-6
    n = result["main.frequency"][0] / 60
    assert result["dg1.engine_power"][0] == approx(1040e3 * n * (1.19 - 0.09 * n))
    assert result["dg2.load"][0] == approx(0.5 + (1 - n) / 0.04)


@pytest.mark.parametrize(("load", "fuel"), [("300 kW", r"-\d+%"), ("4 MW", r"\d\d\d%")])
def test_a_start_that_no_set_can_make_up_for_is_refused_with_its_figure(load, fuel):
    with pytest.raises(InputError, match=f"dg1_engine.rack would have to be at {fuel}"):
        run(PLANT, {"ship.loads.hotel.power": load})


def test_a_controllable_pitch_gives_the_thrust_ordered_between_its_points():
    control = Bench(
        ThrusterControl(
            speed_curve=[[0, 5], [1e5, 10]], pitch_curve=[[0, 0], [1e5, 1]], rated_speed=10,
            bollard_curve=[[0, 0], [0.5, 3e4], [1, 1e5]], exact=True,
        )
    )  # fmt: skip
    for ordered, given in ((1e4, 1e4), (6e4, 6e4), (3e5, 1e5)):
        wanted = control(order__thrust=ordered)
        steady = control(speed=wanted["speed_demand"], pitch_ratio=wanted["pitch_demand"])
        assert steady["order.estimated_thrust"] == approx(given)


def hybrid_trip(knots, broken):
    """The unit is out from 20 to 200 s. Gives the times of the engine's events."""
    motor = {"drivetrain": "screw", "bus": "main", "power": "400 kW", "role": "PTI"}
    changes = {
        "ship.shaft_machines.motor": motor | {"converter": True},
        "voyage.legs.out": {"distance": f"{knots / 6} nmi", "speed": f"{knots} kn"},
        "events": [{"at": f"{at} s", "set": {f"{broken}.fault": at == 20}} for at in (20, 200)],
    }
    result = keelsim.run(coaster(changes))
    assert result.summary["voyage"]["arrived"]
    return {e.message: round(e.time) for e in result.events if e.component == "me"}


def test_a_mended_engine_starts_again():
    assert hybrid_trip(10, "me")["starts"] == 200 + 30


def test_an_engine_covers_for_a_lost_motor_until_that_is_mended():
    times = hybrid_trip(4, "motor")
    assert (times["starts"], times["clutches out"]) == (20, 200 + 10)


def test_holtrop_is_given_the_area_ratio_that_the_screw_really_has():
    def efficiency(**keys):
        screw = {"series": "B", "blades": 5, "diameter": "3 m"} | keys
        ship = coaster({"ship.resistance": None, "ship.drivetrains.screw.propeller": screw})
        return planner_of(ship).trains[0].propeller.rotative_efficiency

    assert efficiency() - efficiency(area_ratio=0.7) == approx(-0.05908 * (0.75 - 0.7))


def test_a_leg_that_no_speed_allows_names_what_binds_at_every_speed():
    changes = {"ship.power_management": "automatic", "voyage.legs.out.speed": "25 kn"}
    with pytest.raises(InputError, match=r"'dg: most load' .*`power_management` allows 0 kW"):
        plan_of(coaster(changes))


def test_heat_recovery_is_not_blamed_for_what_the_gensets_may_not_carry():
    changes = {"ship.power_management": "automatic", "ship.heat": {"demand": 0, "bus": "main"}}
    with pytest.raises(InputError, match=r"at any speed: the limit that binds is 'dg: most load'"):
        plan_of(coaster(changes))


def test_a_limit_that_the_battery_makes_up_for_is_not_blamed():
    changes = {
        "ship.batteries.battery": {"bus": "main", "power": "500 kW", "capacity": "900 kWh"},
        "ship.loads.hotel.power": "500 kW",
        "ship.drivetrains.screw.speed": "230 rpm",
        "voyage.legs.out.speed": "16 kn",
    }
    with pytest.raises(InputError, match="binds is 'me: envelope'"):
        plan_of(coaster(changes))


def test_a_drive_that_holds_the_ship_back_is_blamed_and_not_the_gensets_before_it(tmp_path):
    """Its gensets are at their most load too, but its batteries could give more."""
    ship = yaml.safe_load((CASES / "weak-drive.yaml").read_text("utf-8"))
    refusal = judge(ship, tmp_path / "ship.yaml")
    assert "binds is 'machine1: most torque'" in refusal.reason
    assert refusal.check


def test_every_faulty_file_of_waypoints_is_named(tmp_path):
    legs = "".join(f"    {k}: {{speed: 9 kn, waypoints: {{file: {k}.csv}}}}\n" for k in "ab")
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text("north [m],east [m]\n0,far\n")
    with pytest.raises(InputError, match=r"(?s)a\.csv:2.*b\.csv:2"):
        scenario(COASTER + legs, tmp_path)


def test_an_overload_that_has_no_balance_at_all_is_named():
    changes = {"ship.gensets.dg1": None, "ship.loads.hotel.power": "6 MW"}
    with pytest.raises(InputError, match=r"loads on main take 6,000 kW.* rated for 2,0\d0 kW"):
        run(PLANT, changes)


def test_a_fuel_cell_starts_idle_where_sets_with_droop_leave_it_nothing():
    cell = {"bus": "main", "power": "500 kW"}
    result = run(PLANT, {"ship.gensets.dg1": None, "ship.fuel_cells.cell": cell})
    assert result["cell.power"] == approx(0, abs=100)
    assert result["dg2.power"] == approx(300e3, rel=1e-3)


def test_sets_with_droop_do_not_drive_a_shaft_generator_as_a_motor():
    changes = {
        "voyage": None,
        "duration": "1 min",
        "ship.drivetrains.screw.pitch_ratio": None,
        "ship.drivetrains.screw.controllable_pitch.max_ratio": 1.0,
        "ship.gensets.dg.droop": "4 %",
        "ship.gensets.dg.engine_power": "2 MW",
        "ship.shaft_machines.pto": {
            "drivetrain": "screw", "bus": "main", "power": "400 kW", "role": "PTO",
            "converter": True,
        },
    }  # fmt: skip
    result = keelsim.run(coaster(changes))
    assert result["pto.power"] == approx(0, abs=100)
    assert result["dg.power"] == approx(150e3, rel=1e-3)


def test_an_engine_that_is_barely_driven_starts_with_no_fuel():
    result = run(PLANT, {"ship.loads.hotel.power": "880 kW", "duration": "2 s"})
    assert result["dg1.fuel_rate"][0] == approx(0, abs=1e-9)
    assert result["dg1.power"][0] + result["dg2.power"][0] == approx(880e3)
