"""The study of manoeuvres, and steering by hand."""

from functools import cache
from math import pi, radians

import numpy as np
import pytest
import yaml
from pytest import approx
from scipy.integrate import solve_ivp
from support import CASES, run

import keelsim
from validation.evidence import LIMIT, WORKED, record, reference, validates

pytestmark = pytest.mark.compiled
KNOT = 1852 / 3600
CIRCLES = [3.25, 3.11, 3.34, 3.08]
"""MARIN's KVLCC2: the advance to starboard and to port, then the tactical diameter, in lengths."""


@cache
def studied(ship="vlcc", **changes):
    changes = {"ship": f"ships/{ship}.yaml"} | changes
    return keelsim.study(CASES / "manoeuvres.yaml", changes=changes)


def circles(study):
    turns = study.figures.turning.starboard, study.figures.turning.port
    return [getattr(x, k) / 320 for k in ("advance_m", "tactical_diameter_m") for x in turns]


def test_the_case_runs_as_written_and_turns_as_the_basins_model_did():
    study = keelsim.study(CASES / "manoeuvres.yaml")
    found = study.to_dict()
    assert circles(study) == approx(CIRCLES, rel=0.15)
    assert found["turning"]["port"].keys() >= {"advance_m", "tactical_diameter_m"}
    for zigzag in ("zigzag_10", "zigzag_20"):
        assert 0 < found[zigzag]["first_overshoot_deg"] < found[zigzag]["second_overshoot_deg"]
    assert 8 < found["crash_stop"]["track_reach_m"] / 320 < 20
    assert found["crash_stop"]["heading_change_deg"] > 10
    assert found["energy_residual"] < 1e-3
    assert not study.went_wrong
    assert study.plots.keys() == {"turning_circles", "zigzags", "crash_stop"}
    seconds = 320 / (15.5 * KNOT)
    assert seconds > 30
    assert [x["limit"] for x in found["criteria"]] == [4.5, 5, 2.5, 20, 40, 25, 15]
    assert [x["passed"] for x in found["criteria"]] == [True] * 6 + [False]


@pytest.mark.long
def test_the_published_coefficients_give_the_basins_circles():
    study = studied("kvlcc2")
    assert circles(study) == approx(CIRCLES, rel=0.08)
    assert not [key for key in study.basis.unused if "mmg" in key]


def standard_method(helm):
    """The paper's equations, dimensionless by the length and the speed of approach."""
    ship = yaml.safe_load((CASES / "ships/kvlcc2.yaml").read_text("utf-8"))
    c = type("Coefficients", (), ship["mmg"])
    m, diameter, draught = 2 * 320438 / 1.025 / 320**2 / 20.8, 9.86 / 320, 20.8 / 320
    inertia = m / 16 + m * c.x_G**2 + c.J_z
    mass = [[m + c.m_x, 0, 0], [0, m + c.m_y, m * c.x_G], [0, m * c.x_G, inertia]]
    size = 0.78 * 2 * diameter**2 / draught
    tip = np.roots([0.2931, -0.2753 * 0.6, -0.1385 * 0.36 - 0.022 / size]).max()

    def rates(t, state):
        u, sway, rate, _, _, heading = state
        speed, drift = np.hypot(u, sway), np.arctan2(-sway, u)
        v, r = sway / speed, rate / speed
        angle = np.sign(helm) * min(abs(helm), radians(2.34) * 320 / (15.5 * KNOT) * t)
        at_screw, at_rudder = drift - c.x_P * r, drift - c.l_R * r
        far = c.C_2_plus if at_screw > 0 else c.C_2_minus
        inflow = 0.6 * u * (1 + (1 - np.exp(-c.C_1 * abs(at_screw))) * (far - 1))
        kt = np.polyval([-0.1385, -0.2753, 0.2931], j := inflow / tip)
        race = 1 + c.kappa * (np.sqrt(1 + 8 * kt / (pi * j**2)) - 1)
        along = c.epsilon * inflow * np.sqrt(c.eta * race**2 + 1 - c.eta)
        across = speed * (c.gamma_plus if at_rudder > 0 else c.gamma_minus) * at_rudder
        normal = 112.5 / 320 / 20.8 * (along**2 + across**2) * c.f_alpha
        normal *= np.sin(angle - np.arctan2(across, along))
        odd = {"v": v, "r": r, "vvv": v**3, "vvr": v * v * r, "vrr": v * r * r, "rrr": r**3}
        y, n = (speed**2 * sum(getattr(c, f"{f}_{k}") * x for k, x in odd.items()) for f in "YN")
        x = speed**2 * (-0.022 + c.X_vv * v * v + c.X_vr * v * r + c.X_rr * r * r + c.X_vvvv * v**4)
        x += size * tip**2 * kt - (1 - c.t_R) * normal * np.sin(angle)
        loads = [
            x + (m + c.m_y) * sway * rate + m * c.x_G * rate**2,
            y - (1 + c.a_H) * normal * np.cos(angle) - (m + c.m_x) * u * rate,
            n + (0.5 - c.a_H * c.x_H) * normal * np.cos(angle) - m * c.x_G * u * rate,
        ]
        way = (u + 1j * sway) * np.exp(1j * heading)
        return [*np.linalg.solve(mass, loads), way.real, way.imag, rate]

    marks = [lambda _, state, k=k: abs(state[5]) - k for k in (pi / 2, pi)]
    quarter, half = solve_ivp(rates, (0, 12), [1, 0, 0, 0, 0, 0], events=marks, rtol=1e-7).y_events
    return quarter[0, 3], abs(half[0, 4])


@pytest.mark.long
@validates("hull, rudder, thruster_mount", WORKED, "Yasukawa and Yoshimura, 2015")
def test_the_whole_ship_turns_as_the_standard_methods_own_equations_do():
    apart = np.transpose([standard_method(side * radians(35)) for side in (1, -1)]).ravel()
    assert circles(studied("kvlcc2")) == reference("KVLCC2's circles", apart, "lengths", rel=0.01)


@pytest.mark.long
@validates("strut", LIMIT, "IMO MSC.137(76)", inputs="Ship assumed")
def test_azimuths_turn_a_service_vessel_inside_the_criteria_and_stop_it_straight():
    found = studied("csov", speed="12 kn").figures
    record("Advance on azimuths", found.criteria[0].value, 4.5, "lengths")
    assert all(x.passed for x in found.criteria)
    assert found.criteria[3].limit == approx(5 + 80 / (12 * KNOT) / 2)
    assert abs(found.crash_stop.heading_change_deg) < 1
    assert any("100 m" in notice for notice in found.notices)


@pytest.mark.long
def test_a_swing_that_the_rudder_cannot_check_fails_its_criterion():
    unstable = {"set.ship.mmg": "{N_r: -0.015}", "set.ship.rudder.area": "40 m^2"}
    study = studied(**unstable)
    assert study.figures.zigzag_10.first_overshoot_deg is None
    assert not study.figures.criteria[3].passed
    assert any("never" in row for table in study.tables for row in table.rows)


BY_HAND = """
ship: ships/vlcc.yaml
duration: 90 min
record: {interval: 10 s}
voyage: {legs: {sea: {duration: 90 min, speed: 11 kn}}}
events:
  - {at: 1 min, set: {voyage.hand_steering: true, voyage.rudder_order: -10 deg}}
  - {at: 5 min, set: {voyage.hand_steering: false, voyage.rudder_order: 0}}
"""


def test_by_hand_the_rudder_follows_its_order_and_the_shaft_keeps_its_speed():
    result = run(BY_HAND)
    assert result["rudder.angle"][29] == approx(radians(-10))
    assert result["hull.heading"][29] < radians(-20)
    assert result["hull.water_speed"][29] < 10.5 * KNOT
    shaft = result["screw.propeller_speed"]
    assert shaft[29] == approx(shaft[0], rel=2e-3)
    assert shaft[30:60].max() > 1.03 * shaft[0]
    assert abs(result["hull.heading"][-1]) < radians(6)
    assert result.summary["energy_residual"] < 1e-3


@pytest.mark.parametrize(
    ("order", "said"),
    [
        ({"voyage.rudder_order": "5 deg"}, "hand_steering was off"),
        ({"voyage.rudder_order": "50 deg", "voyage.hand_steering": True}, "past hard over"),
    ],
)
def test_an_order_that_is_not_followed_is_listed_as_gone_wrong(order, said):
    result = run(BY_HAND, {"events": [{"at": "1 min", "set": order}], "duration": "2 min"})
    assert any(said in text for text in result.summary["went_wrong"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"speed": "25 kn"}, "cannot make 25"),
        ({"loading": "balast"}, "ballast"),
        ({"rudder_angle": "45 deg"}, "past hard over"),
        ({"ship.mmg.C_1": 2}, "C_2_plus"),
        ({"set.ship.mmg.Y_v": -0.0205}, "ρ L T"),
        ({"set.ship.mmg.Yv": -0.3}, "Y_v"),
    ],
)
def test_a_mistake_is_named(changes, message):
    with pytest.raises(keelsim.InputError, match=message):
        studied(**changes)
