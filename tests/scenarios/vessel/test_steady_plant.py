"""The steady plant's limits on power, and the optimum on station of a ship with main engines."""

from functools import cache

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from keelsim.scenarios.analyses.studies.ship_optimiser import ShipOptimiser
from keelsim.scenarios.operations.scenario import set_up
from keelsim.scenarios.vessel.steady.plant import SteadyPlant
from pytest import approx
from scipy.optimize import linprog
from support import CASES

import keelsim


@cache
def psv(closed):
    return set_up(
        keelsim.load(CASES / "psv-dp.yaml").with_changes({"ship.ties.tie.closed": closed})
    )[0]


@given(st.booleans(), st.lists(st.floats(0, 2.1e6), min_size=4, max_size=4))
def test_the_pools_allow_just_what_can_flow(closed, wanted):
    """The unknowns are what each shaft generator gives, and what the tie carries."""
    vessel = psv(closed).vessel
    drawn = dict(zip(("port", "stbd", "bow1", "bow2"), wanted, strict=True))
    pools = SteadyPlant(vessel).pools(lambda island: island.spare_power)
    room = min(x.power - sum(w * drawn.get(k, 0) for k, w in x.weights.items()) for x in pools)
    worth, own = vessel.units["sg_p"].worth, 0.965 * 300e3 - 120e3
    flows = linprog(
        [0, 0, 0],
        [[1 / worth, 0, 0], [0, 1 / worth, 0], [-1, 0, 1], [0, -1, -1]],
        [2e6 - drawn["port"], 2e6 - drawn["stbd"], own - drawn["bow1"], own - drawn["bow2"]],
        bounds=[(0, 1280e3), (0, 1280e3), (None, None) if closed else (0, 0)],
    )
    assert 0.94 < worth < 0.96
    assert abs(room) < 10 or flows.success == (room > 0)


def test_an_engine_takes_its_propeller_and_its_generator_with_it():
    plant = SteadyPlant(psv(False).vessel, ["me_p"])
    assert plant.lost == {"me_p", "port", "sg_p"}
    assert [unit.name for unit in plant.propulsors] == ["bow1", "bow2", "st1", "st2", "stbd"]
    assert plant.pools(lambda island: island.spare_power)[0].power == approx(169.5e3)


def test_the_optimum_on_station_burns_what_the_run_starts_with():
    calm = {"weather.current.speed": 0, "duration": "1 s"}
    with keelsim.start(keelsim.load(CASES / "psv-dp.yaml").with_changes(calm)) as run:
        demand = np.array([run[f"dp.demand_{axis}"] for axis in ("x", "y", "yaw")])
        burnt = sum(run[f"{name}.fuel_rate"] for name in ("me_p", "me_s", "aux1", "aux2"))
    optimum = ShipOptimiser(psv(False), "power").solve(demand)
    assert optimum.allocation.feasible
    assert optimum.fuel_rate == approx(burnt, rel=0.01)
