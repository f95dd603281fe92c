"""The MMG model's terms in the hull, the mount and the rudder."""

from math import pi

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.hull.estimates import steering_model
from keelsim.components.hull.hull import Hull
from keelsim.components.hull.mmg import DERIVATIVES
from keelsim.components.propulsion.thruster_mount import ThrusterMount
from pytest import approx
from support import Bench

from validation.evidence import PUBLISHED, reference, validates

KVLCC2 = {"length": 320, "breadth": 58, "draught": 20.8, "displacement": 320438e3}
LOADS = "net_force_x", "net_force_y", "net_moment_z"


def hull(**keys):
    return Hull(**KVLCC2 | keys, full_speed=True, manoeuvres=True)


def named(derivatives):
    return dict(zip(DERIVATIVES, derivatives, strict=False))


@validates("hull", PUBLISHED, "KVLCC2's captive tests, by Yasukawa and Yoshimura, 2015")
def test_the_regressions_give_a_tankers_linear_derivatives():
    found = named(hull().derivatives)
    assert [found[k] for k in ("Y_v", "Y_r", "N_v", "N_r")] == reference(
        "MMG's linear derivatives", [-0.315, 0.083, -0.137, -0.049], rel=0.35
    )


def test_one_nonlinear_term_replaces_its_forces_others_and_a_loading_moves_it_as_the_estimate():
    ballast = {"loadings": [[10, 140e6]]}
    usual, own = hull(**ballast), hull(**ballast, mmg={"Y_vv": -0.7, "N_r": -0.06})
    found = named(own.derivatives)
    assert (found["Y_vv"], found["Y_vvv"], found["N_r"]) == (-0.7, 0, -0.06)
    assert found["N_vvr"] == named(usual.derivatives)["N_vvr"]
    changes = [x.afloat(1).derivatives - x.derivatives for x in (usual, own)]
    assert changes[0] == approx(changes[1])
    light, motion = hull(draught=10, displacement=140e6), {"surge": 6, "sway": -1, "yaw_rate": 0.01}
    ours, theirs = Bench(usual)(**motion, present_loading=1), Bench(light)(**motion)
    assert [ours[k] for k in LOADS[1:]] == approx([theirs[k] for k in LOADS[1:]])


@given(slender=st.floats(2, 12), flat=st.floats(1.5, 10), block=st.floats(0.35, 1))
def test_no_hull_makes_energy_in_any_motion(slender, flat, block):
    breadth, draught = 100 / slender, 100 / slender / flat
    mass = 1025 * block * 100 * breadth * draught
    bench = Bench(hull(length=100, breadth=breadth, draught=draught, displacement=mass))
    for size in (0.5, 2, 6):
        for angle in np.linspace(0, pi, 24):
            motion = 5, size * np.cos(angle), size * np.sin(angle) / 50
            out = bench(surge=5, sway=motion[1], yaw_rate=motion[2])
            assert np.dot([out[k] for k in LOADS], motion) < 1e-3


@pytest.mark.parametrize("motion", [(1, 0.3, 0), (-5, 1, 0.005), (2, 5, 0), (1, 0, 0.03)])
def test_slowly_astern_abeam_and_spinning_it_is_the_cross_flow_model(motion):
    given = dict(zip(("surge", "sway", "yaw_rate"), motion, strict=True))
    ours, plain = Bench(hull())(**given), Bench(Hull(**KVLCC2, full_speed=True))(**given)
    assert [ours[k] for k in LOADS] == [plain[k] for k in LOADS]


def test_the_autopilots_model_has_the_steady_turn_of_the_hull_under_way():
    ship = hull(mmg={"m_y": 0.223, "x_G": 0.035})
    bench, speed = Bench(ship), 8
    slopes = [
        [bench(surge=speed, sway=sway, yaw_rate=rate)[k] / 1e-7 for k in LOADS[1:]]
        for sway, rate in ((1e-7, 0), (0, 1e-7))
    ]
    _, rate = np.linalg.solve(np.transpose(slopes), [1 / 160, -1])
    _, damping = steering_model(ship.mass_matrix, ship.lift_under_way(), -160)
    assert damping * speed * rate == approx(1, rel=1e-3)


def test_only_a_propeller_that_turns_its_race_forward_walks():
    bench = Bench(ThrusterMount(x=-50, manoeuvres=True, diameter=4, walk=0.08))
    astern = bench(thrust=-2e5)
    assert (astern["motion.force_y"], astern["motion.moment_z"]) == approx((-16e3, 8e5))
    assert bench(thrust=2e5)["side_force"] == 0
    assert bench(thrust=-5e4, motion__water_surge=6)["side_force"] == 0
