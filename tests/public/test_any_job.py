"""Any vessel does any job: azimuths sail, main engines hold station, and buses may be split."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from keelsim.scenarios.operations.scenario import checked_file
from keelsim.scenarios.operations.voyage.route import stretches
from pytest import approx
from support import CASES, run

import keelsim
from validation.evidence import SIBLING, reference, validates

PSV, CSOV = (str(CASES / "ships" / f"{name}.yaml") for name in ("psv", "csov"))
LEGS = {
    "out": {"distance": "10 nmi", "speed": "9 kn", "course": "0 deg"},
    "across": {"distance": "10 nmi", "speed": "7 kn", "course": "70 deg"},
}
SPLIT = {"ship.ties.tie.closed": False}


def sailing(ship, changes=None, legs=LEGS):
    return keelsim.load({"ship": ship, "voyage": {"legs": legs}}).with_changes(changes or {})


def plan(*arguments, **options):
    return keelsim.study(sailing(*arguments, **options)).to_dict()


@cache
def transit():
    return run("azimuth-transit.yaml")


@cache
def on_station():
    return run("psv-dp.yaml")


@validates("machinery plan, drivetrain_control, load_limiter", SIBLING, "The steady plan")
def test_azimuths_drive_and_steer_a_voyage():
    result, voyage = transit(), transit().summary["voyage"]
    assert voyage["arrived"]
    assert result.summary["went_wrong"] == []
    assert voyage["fuel_kg"] == reference(
        "Fuel of a transit on azimuths", voyage["planned_fuel_kg"], "kg", rel=0.02
    )
    planned = keelsim.study(CASES / "azimuth-transit.yaml").to_dict()["steps"][0]
    assert result["aft_p.power"][600] == approx(-planned["drives_w"]["aft_p"], rel=2e-3)
    assert planned["propellers"].keys() == {"aft_p", "aft_s"}
    # To turn to starboard, a unit at the stern pushes that to port.
    assert np.degrees(result["aft_p.azimuth"].min()) == approx(-35, abs=2)
    assert np.degrees(result["hull.heading"][-1]) == approx(70, abs=0.1)
    assert abs(result["autopilot.cross_track"][-1]) < 1
    assert result.summary["energy_residual"] < 1e-5


def test_dq_drives_sail_it_with_their_currents_as_states():
    result = run("azimuth-transit.yaml", {"ship.drive_model": "dq"})
    assert result.summary["states"] >= transit().summary["states"] + 2 * 4
    assert result.summary["fuel_kg"] == approx(transit().summary["fuel_kg"], rel=0.01)


@pytest.mark.long
def test_a_lost_set_is_replaced_under_way():
    changes = {"ship.batteries": None, "events": [{"at": "10 min", "set": {"dg1.fault": True}}]}
    changes |= {"ship.power_management.survive": "nothing", "voyage.legs.out.speed": "12 kn"}
    result = run("azimuth-transit.yaml", changes)
    assert result.summary["min_frequency_hz"] > 54
    assert result["autopilot.ground_speed"][1500] == approx(12 * 1852 / 3600, rel=0.01)


def test_each_island_of_split_buses_carries_its_own_load():
    result = run("azimuth-transit.yaml", SPLIT)
    voyage = result.summary["voyage"]
    assert voyage["fuel_kg"] == approx(voyage["planned_fuel_kg"], rel=0.02)
    assert np.abs(result["a.tie_power"]).max() < 1
    supplied = sum(result[f"{name}.power"][600] for name in ("dg1", "dg2", "bat_a"))
    assert supplied == approx(result["aft_p.power"][600] + 400e3, rel=1e-6)
    for battery in ("bat_a", "bat_b"):
        assert voyage["units"][battery]["final_charge"] == approx(0.7, abs=0.02)


def test_an_island_with_a_battery_and_no_propeller_is_planned_too():
    changes = SPLIT | {"ship.thrusters.aft_s.bus": "a", "ship.gensets.*.bus": "a"}
    changes |= {"ship.shore_power.quay": {"bus": "b", "power": "600 kW"}}
    legs = {
        "out": {"distance": "5 nmi", "speed": "10 kn"},
        "quay": {"in_port": True, "duration": "2 h"},
    }
    found = plan(CSOV, changes, legs)
    assert found["steps"][0]["powers_w"]["bat_b"] == approx(250e3)
    assert 1 < found["shore_j"] / (250e3 * 2.5 * 3600) < 1.03


def test_a_healthy_thruster_makes_up_for_one_whose_bus_is_lost():
    lost = {"events": [{"at": "5 min", "set": {"a.fault": True}}]}
    result = run("azimuth-transit.yaml", SPLIT | lost)
    assert result["aft_s.power"][3000] > 1.5 * result["aft_s.power"][0]
    assert result["autopilot.ground_speed"][3000] > 10 * 1852 / 3600
    assert abs(result["rudder.angle"][3000]) > 0.01


def test_a_bus_with_nothing_to_feed_is_left_dead_and_drives_are_off_in_port():
    quay = {"quay": {"in_port": True, "duration": "1 h"}}
    idle = {"ship.loads.hs.bus": "p", "ship.shaft_machines.sg_p": None}
    assert plan(PSV, idle, LEGS | quay)["steps"][-1]["mode"] == "aux1; nothing"
    in_port = plan(CSOV, {"ship.batteries": None}, LEGS | quay)["steps"][-1]
    assert sum(in_port["powers_w"].values()) == approx(650e3)


def test_a_twin_screw_ship_with_one_out_of_service_keeps_its_wake():
    def inflow(ship, name, changes):
        screw = plan(ship, changes)["steps"][0]["propellers"][name]
        return screw["advance_ratio"] * screw["speed_rpm"]

    one = {"ship.thrusters.aft_s.running": False}
    assert inflow(CSOV, "aft_p", one) == approx(inflow(CSOV, "aft_p", {}), rel=0.02)
    one = {"ship.engines.me_s.running": False, "ship.shaft_machines.sg_s.running": False}
    assert inflow(PSV, "port", one) == approx(inflow(PSV, "port", {}), rel=0.02)


def test_a_round_trip_ends_on_the_course_on_which_it_comes_home():
    legs = {"quay": {"in_port": True, "duration": "10 min"}, "across": LEGS["across"]}
    voyage = checked_file(sailing(CSOV, {"voyage.round_trip": True}, legs)).voyage
    assert np.degrees([x.course for x in stretches(voyage)[-2:]]) == approx([250, 250])


def test_an_event_for_a_thruster_that_is_off_says_so():
    with pytest.raises(
        keelsim.InputError, match="'bow1' is not in this run, as it does not propel"
    ):
        run("azimuth-transit.yaml", {"events": [{"at": "1 s", "set": {"bow1.running": False}}]})


def test_split_buses_share_one_economiser_as_joined_ones_do():
    heat = {"ship.heat": {"demand": "900 kW"}, "ship.shaft_machines": None}
    alone = heat | {"ship.gensets.aux2": None, "ship.loads.hs": None, "ship.buses.s": None}
    alone |= {"ship.ties": None, "ship.thrusters": None}
    split, one = (plan(PSV, changes)["units"] for changes in (heat, alone))
    assert split["me_p"]["fuel_kg"] == approx(one["me_p"]["fuel_kg"], rel=1e-6)
    # The second genset's exhaust is all that differs, and it saves a little of the boiler's fuel.
    assert 0.8 * one["heat"]["fuel_kg"] < split["heat"]["fuel_kg"] < one["heat"]["fuel_kg"]


def test_a_thruster_and_a_drivetrain_are_two_spellings_of_one_propeller():
    screw = {"x": "-38.1 m", "speed": "160 rpm", "pitch_ratio": 1.0}
    screw |= {"propeller": {"series": "Ka-19A", "diameter": "3.8 m", "rotative_efficiency": 1}}
    motor = {"bus": "main", "power": "4470 kW", "role": "PTI", "converter": True}
    geared = {
        "ship.thrusters": None,
        "ship.drivetrains": {"p": screw | {"y": "-8 m"}, "s": screw | {"y": "8 m"}},
        "ship.shaft_machines": {f"m_{k}": motor | {"drivetrain": k} for k in "ps"},
    }
    first, second = (plan("supply", changes)["steps"][0] for changes in ({}, geared))
    assert first["propellers"]["main_port"] == approx(second["propellers"]["p"], rel=1e-6)


@pytest.mark.parametrize(
    ("ship", "changes", "driving"),
    [
        ("drillship", {}, {"stern", "stern_port", "stern_starboard"}),
        ("supply", {}, {"main_port", "main_starboard"}),
        (CSOV, {"ship.thrusters.retract.propels": True}, {"aft_p", "aft_s", "retract"}),
    ],
)
def test_the_thrusters_aft_propel_a_ship_unless_the_user_says(ship, changes, driving):
    step = plan(ship, changes)["steps"][0]
    assert step["propellers"].keys() == driving
    pushed = sum(screw["thrust_n"] for screw in step["propellers"].values())
    assert step["resistance_n"] < pushed < 1.35 * step["resistance_n"]


@pytest.mark.long
@pytest.mark.parametrize("ship", ["drillship", "supply"])
def test_the_bundled_dp_ships_sail_unchanged(ship):
    summary = keelsim.run(sailing(ship)).summary
    assert (summary["voyage"]["arrived"], summary["went_wrong"]) == (True, [])
    assert all(abs(leg["steady_fuel_error"]) < 0.02 for leg in summary["voyage"]["legs"].values())


@pytest.mark.parametrize(
    ("ship", "changes", "said"),
    [
        (CSOV, {"ship.thrusters.bow1.propels": True}, "bow1.propels: a tunnel cannot drive"),
        (CSOV, {"ship.thrusters.*.propels": False}, "a voyage needs a propeller"),
        (CSOV, {"ship.thrusters.aft_p.x": "-2 m", "ship.thrusters.aft_s.x": "-2 m"}, "midships"),
        ("supply", {"ship.thrusters.main_port.direction": "180 deg"}, "does not point ahead"),
        (PSV, {"ship.shaft_machines.sg_s.drivetrain": "port"}, "on p and s, which are split"),
        (CSOV, SPLIT | {"ship.gensets.*.bus": "a", "ship.batteries": None}, "nothing can feed"),
    ],
)
def test_a_ship_that_cannot_sail_is_told_why(ship, changes, said):
    with pytest.raises(keelsim.InputError, match=said):
        plan(ship, changes)


def test_main_engines_shaft_generators_and_rudders_hold_station():
    result, summary = on_station(), on_station().summary
    assert summary["max_position_error_m"] < 3
    assert (summary["went_wrong"], summary["unused"]) == ([], [])
    assert min(result["me_p.fuel_used"][-1], result["me_s.fuel_used"][-1]) > 30
    assert summary["energy_residual"] < 1e-4
    # The shaft generator and the genset of a side share its load by rating.
    loads = result["sg_p.power"].mean() / 1280e3, result["aux1.load"].mean()
    assert loads[0] == approx(loads[1], abs=0.005)  # The clutch's creep is a slight droop.
    assert np.degrees(np.abs(result["port_rudder.angle"]).max()) == approx(30, abs=1)


@validates("rudder_control, rudder", SIBLING, "The direction that the allocator ordered")
def test_the_allocator_gets_the_side_force_that_it_counts_on_from_a_rudder():
    slack = {"weather.current.speed": 0, "duration": "1 s"}
    with keelsim.start(keelsim.load(CASES / "psv-dp.yaml").with_changes(slack)) as ship:
        force = ship["port_rudder.force_y"], ship["port.thrust"] + ship["port_rudder.force_x"]
        ordered = ship["allocator.order_port.azimuth"] % (2 * np.pi)
    assert force[0] > 3e3
    assert np.arctan2(*force) == reference("Direction of the force", ordered, "rad", rel=0.01)


def test_in_a_following_sea_it_holds_on_pitch_astern_without_hunting():
    result = run(
        "psv-dp.yaml", {f"weather.{k}.from": "180 deg" for k in ("wind", "waves", "current")}
    )
    assert result.summary["max_position_error_m"] < 2
    assert result["port.pitch_ratio"].mean() < -0.1
    assert np.abs(result["port_rudder.angle"]).mean() < 0.01


def test_a_shaft_generator_leaves_the_bus_with_its_engine():
    changes = {"events": [{"at": "60 s", "set": {"me_p.fault": True}}], "duration": "5 min"}
    result = run("psv-dp.yaml", changes | {"ship.ties.tie.closed": True})
    assert (60, "sg_p", "opens its breaker") in result.events
    assert result["sg_p.power"].min() >= 0
    assert result.summary["min_frequency_hz"] > 54
    assert result.summary["max_position_error_m"] < 3


def test_drives_restart_without_a_surge_on_their_shaft_generator():
    steps = [{"at": f"{at} s", "set": {"bow1.running": on}} for at, on in ((10, False), (20, True))]
    summary = run("psv-dp.yaml", {"events": steps, "duration": "1 min"}).summary
    assert max(x["measured"] for x in summary["machinery_limits"] if x["unit"] == "sg_p") < 0.6


def test_capability_counts_engines_shaft_generators_and_rudders():
    found = keelsim.capability(CASES / "psv-dp.yaml").to_dict()
    assert found["dnv_l1"][1] >= 6
    assert [*found["methods"]["ship"]["cases"]] == ["intact", "p lost", "s lost"]

    intact = {"ship.capability.groups": {}}

    def beam_wind(changes):
        loaded = keelsim.load(CASES / "psv-dp.yaml").with_changes(changes | intact)
        envelope = keelsim.capability(loaded, methods="ship").envelopes["ship"]
        return envelope.cases["intact"][12].value

    weaker = [{}, {"ship.rudder.area": "0.01 m^2"}, {"ship.shaft_machines": None}]
    assert all(more > less for more, less in pairwise(map(beam_wind, weaker)))
