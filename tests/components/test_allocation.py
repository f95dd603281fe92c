import itertools
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keelsim.components.contract.events import Trigger
from keelsim.components.control.allocation import cost_curve
from keelsim.components.control.allocation.allocator import ThrustAllocator
from keelsim.components.control.allocation.sectors import allowed_arcs
from keelsim.solvers.graph.program import reset_outputs
from keelsim.solvers.graph.routine import Routine
from keelsim.solvers.optimise.static_allocation import StaticAllocation
from keelsim.solvers.stepping.driver import apply_reset
from pytest import approx
from scipy.optimize import minimize, nnls
from support import Bench, run

from keelsim import InputError
from validation.evidence import (
    PEER,
    record,
    validates,
)

AZIMUTH = {"type": "azimuth", "x": -40, "max_thrust": 375e3, "max_power": 2e6}
THRUSTERS = {
    "port": AZIMUTH | {"y": -5.5, "forbidden": np.radians([[250, 290]])},
    "starboard": AZIMUTH | {"y": 5.5, "forbidden": np.radians([[70, 110]])},
    "bow": {"type": "tunnel", "x": 31, "max_thrust": 135e3, "max_power": 9e5},
}


class Allocator(Bench):
    def __init__(self, thrusters=THRUSTERS, **options):
        super().__init__(ThrustAllocator(thrusters=thrusters, **options))
        self.thrusters = thrusters
        self.set(**{f"order_{name}__available": 1 for name in thrusters})
        self.set(**{f"order_{name}__power_budget": 1e12 for name in thrusters})
        states, held = np.split(self.values, [0])
        self.resets = {
            event.trigger: [
                (
                    reset,
                    Routine(self.model, reset_outputs(reset)).bind(states, held, self.model.data),
                )
                for reset in event.resets
            ]
            for event in self.model.events
        }

    def allocate(self, demand, trigger=Trigger.BALANCE):
        """Thrusts and angles: without rate limits, or one sample's with them."""
        self.set(demand_x=demand[0], demand_y=demand[1], demand_yaw=demand[2])
        for reset, routine in self.resets[trigger]:
            assert apply_reset(reset, routine, 0.0, self.values)
        out = self()
        return [
            np.array([out[f"order_{n}.{k}"] for n in self.thrusters]) for k in ("thrust", "azimuth")
        ]


def total(thrusts, angles):
    x, y = thrusts * np.cos(angles), thrusts * np.sin(angles)
    arms = np.array([[t["x"], t.get("y", 0)] for t in THRUSTERS.values()])
    return np.array([x.sum(), y.sum(), arms[:, 0] @ y - arms[:, 1] @ x])


def power(thrusts):
    return np.array([2e6, 2e6, 9e5]) @ (np.abs(thrusts) / [375e3, 375e3, 135e3]) ** 1.5


def assert_legal(thrusts, angles):
    assert np.all(np.abs(thrusts) <= np.array([375e3, 375e3, 135e3]) + 1e-6)
    for thrust, angle, centre in zip(thrusts, np.degrees(angles), (270, 90), strict=False):
        assert thrust >= 0
        assert thrust == 0 or abs((angle - centre + 180) % 360 - 180) >= 20 - 1e-6


def slsqp_power(demand):
    """The best of SciPy's answers in polar form, from a start in each third of the allowed arcs."""
    best = np.inf
    arcs = np.radians([[-70, 250], [110, 430]])
    for first, second in itertools.product(*(np.linspace(*arc, 7)[1::2] for arc in arcs)):

        def missing(z):
            return (total(z[:3] * 1e5, np.append(z[3:], np.pi / 2)) - demand) / [1e5, 1e5, 4e6]

        found = minimize(
            lambda z: power(z[:3] * 1e5) / 1e6, [1, 1, 0.1, first, second], method="SLSQP",
            bounds=[(0, 3.75), (0, 3.75), (-1.35, 1.35), *arcs],
            constraints={"type": "eq", "fun": missing}, options={"ftol": 1e-12},
        )  # fmt: skip
        if np.abs(missing(found.x)).max() < 1e-7:
            best = min(best, found.fun * 1e6)
    return best


@pytest.fixture(scope="module")
def allocator():
    return Allocator(switching_margin=0)


def test_a_pure_surge_is_shared_equally(allocator):
    thrusts, angles = allocator.allocate([315e3, 0, 0])
    assert power(thrusts) == approx(1088.7e3, rel=1e-4)
    assert total(thrusts, angles) == approx([315e3, 0, 0], abs=10)


@validates("thrust_allocator", PEER, "SciPy's SLSQP, from nine starts")
@settings(max_examples=30)
@given(st.integers(-500, 500), st.integers(-220, 220), st.integers(-3000, 3000))
def test_the_answer_is_legal_and_no_worse_than_slsqps(allocator, x, y, yaw):
    demand = np.array([x, y, yaw]) * 1e3
    thrusts, angles = allocator.allocate(demand)
    assert_legal(thrusts, angles)
    if np.isfinite(best := slsqp_power(demand)):
        assert total(thrusts, angles) == approx(demand, abs=200)
        record("Least power for 30 demands", power(thrusts) + 1, best + 1, "W")
        assert power(thrusts) <= best * 1.001 + 1


@given(st.floats(0, 2 * np.pi), st.integers(-5000, 5000))
def test_with_three_times_too_much_demand_heading_comes_first(allocator, bearing, yaw):
    demand = np.array([2.7e6 * np.cos(bearing), 2.7e6 * np.sin(bearing), yaw * 1e3])
    thrusts, angles = allocator.allocate(demand)
    achieved, out = total(thrusts, angles), allocator()
    assert_legal(thrusts, angles)
    assert achieved[2] == approx(demand[2], abs=20e3)
    assert achieved[:2] @ demand[:2] > 2.7e6 * 1e5
    assert [out[f"shortfall_{axis}"] for axis in ("x", "y", "yaw")] == approx(
        demand - achieved, abs=1e-3
    )


@settings(max_examples=10)
@given(st.lists(st.tuples(st.integers(-300, 300), st.integers(-150, 150)), min_size=3, max_size=3))
def test_orders_keep_to_rates_and_sectors_and_reach_the_demand(demands):
    allocator = Allocator()
    thrusts, angles = allocator.allocate([0, 0, 0])
    for x, y in demands:
        for _ in range(40):
            before = thrusts, angles
            thrusts, angles = allocator.allocate([x * 1e3, y * 1e3, 0], Trigger.SAMPLE)
            assert_legal(thrusts, angles)
            assert np.all(np.abs(thrusts - before[0]) <= np.array([37.5e3, 37.5e3, 13.5e3]) + 1e-6)
            assert np.abs(angles - before[1]).max() <= np.radians(10) + 1e-12
        assert total(thrusts, angles) == approx([x * 1e3, y * 1e3, 0], abs=200)


ROW = np.array([(x, y) for x in np.linspace(-90, 90, 10) for y in (-12, 12)])


@pytest.fixture(scope="module")
def twenty():
    alike = AZIMUTH | {"forbidden": np.radians([[70, 110], [250, 290]])}
    return StaticAllocation({f"t{k}": alike | {"x": x, "y": y} for k, (x, y) in enumerate(ROW)})


@pytest.mark.compiled
@settings(max_examples=15)
@given(st.floats(0.1, 0.6), st.integers(60, 120), st.integers(-8, 8))
def test_twenty_thrusters_whose_sectors_all_face_the_demand(twenty, share, bearing, lever):
    """Against the Lagrangian bound, with each thruster's answer to the prices in closed form."""
    wanted = 20 * share * np.array([np.cos(b := np.radians(bearing)), np.sin(b), lever])
    answer = twenty.solve(375e3 * wanted)
    thrusts, (x, y) = answer.thrusts / 375e3, ROW.T
    ahead, abeam = thrusts * np.cos(answer.angles), thrusts * np.sin(answer.angles)
    assert [ahead.sum(), abeam.sum(), x @ abeam - y @ ahead] == approx(wanted, abs=1e-3)
    assert np.all(np.abs(abeam) <= thrusts * np.sin(np.radians(70)) + 1e-9)

    def less_the_bound(prices):
        local = np.abs(prices[0] - y * prices[2]) + 1j * np.abs(prices[1] + x * prices[2])
        price = np.abs(local) * np.cos(np.maximum(np.angle(local) - np.radians(70), 0))
        best = np.minimum((price / 1.5) ** 2, 1)
        return np.sum(price * best - best**1.5) - prices @ wanted

    start, exact = [0.01, 1, 0.001], {"xatol": 1e-9, "fatol": 1e-9, "maxiter": 3000}
    least = -minimize(less_the_bound, start, method="Nelder-Mead", options=exact).fun
    assert answer.bound / 2e6 <= np.sum(thrusts**1.5) <= 1.004 * least
    assert twenty.gap(answer) < 0.004


@pytest.mark.parametrize("places", [[30], [30, 30.01], [-0.005, 0.005]])
def test_too_few_thrusters_is_a_named_loss_of_control(places):
    tunnels = {
        f"t{k}": {"type": "tunnel", "x": f"{x} m", "max_thrust": "100 kN", "max_power": "700 kW"}
        for k, x in enumerate(places)
    }
    inputs = {"it.demand_x": 0, "it.demand_y": 0, "it.demand_yaw": "1000 kNm"}
    changes = {
        "components.it": {"type": "thrust_allocator", "thrusters": tunnels},
        "inputs": inputs,
    }
    changes["components.gone"] = None
    for name in tunnels:
        changes[f"components.{name}"] = """{type: thruster_control, rated_speed: 1 rad/s,
            speed_curve: {-100 kN: -1 rad/s, 100 kN: 1 rad/s}, pitch_curve: {-100 kN: 1, 100 kN: 1},
            bollard_curve: 100 kN}"""
        inputs |= {f"{name}.speed": 0, f"{name}.pitch_ratio": 1}
    changes["connect"] = [f"it.order_{name} -> {name}.order" for name in tunnels]
    result = run("duration: 30 s\ncomponents: {gone: 0}", changes, "interpreted")
    assert result.events[0].message.startswith("loss of control")
    assert any("could not meet the demand" in fault for fault in result.summary["went_wrong"])
    assert all(np.abs(result[f"{name}.thrust_demand"]).max() <= 100e3 for name in tunnels)


def test_overlapping_sectors_merge_and_a_closed_circle_is_refused():
    arcs = allowed_arcs(np.radians([[350, 20], [10, 40], [170, 190]]))
    assert np.degrees(arcs) == approx(np.array([[105, 65], [270, 80]]))
    with pytest.raises(InputError, match="no direction"):
        allowed_arcs(np.radians([[0, 200], [190, 10]]))


@given(st.floats(0.5, 2.5), st.floats(0, 1), st.floats(0, 1), st.integers(-6, 7))
def test_the_fit_of_a_cost_is_scipys_non_negative_least_squares(power, bend, at, decade):
    def cost(share):
        return 10.0**decade * (share**power + bend * np.minimum(share, at))

    ours = cost_curve.fit_marginals(cost)
    with patch.object(cost_curve, "_least_squares_above_zero", lambda *given: nnls(*given)[0]):
        assert ours == approx(cost_curve.fit_marginals(cost), abs=1e-9 * ours[-1])
