"""The steady optimiser and the studies, against searches that share nothing with it."""

import itertools
import json

import numpy as np
import pytest
import yaml
from keelsim.scenarios.analyses.studies.ship_optimiser import ShipOptimiser
from keelsim.scenarios.operations.scenario import set_up
from keelsim.scenarios.papers.rival_methods import rivals_of
from keelsim.solvers.optimise.static_allocation import StaticAllocation
from pytest import approx
from support import CASES, command, run
from test_allocation import THRUSTERS, assert_legal, power, slsqp_power, total

import keelsim
from validation.evidence import (
    CLOSED_FORM,
    PEER,
    SIBLING,
    WORKED,
    record,
    reference,
    validates,
)

DEMANDS = np.random.default_rng(1).uniform(-1, 1, (4, 3)) * [2e6, 2e6, 8e7]
STEADY = {"weather.waves": None, "weather.wind.gusts": "none", "duration": "20 s"}


def optimiser(objective="fuel", name="drillship-dp", changes=None):
    setup, _, _ = set_up(keelsim.load(name).with_changes(changes or {}))
    return ShipOptimiser(setup, objective)


@pytest.fixture(scope="module")
def drillship():
    return optimiser()


def test_the_allocation_case(tmp_path):
    done = command("study", CASES / "allocation.yaml", "--json", cwd=tmp_path)
    first, second, last = json.loads(done.stdout)["results"]
    assert [result["feasible"] for result in (first, second, last)] == [True, True, False]
    assert first["power"] == approx(1088.7e3, abs=100)
    assert sum(thruster["y"] for thruster in second["thrusters"].values()) == approx(200e3, abs=5)
    assert len(list((tmp_path / "results").glob("*/thrusts.png"))) == 1


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (
            "[[250 deg, 290 deg]]",
            "[[0 deg, 200 deg], [190 deg, 10 deg]]",
            "mine.yaml:9: thrusters.aft_port.forbidden: the sectors leave no",
        ),
        ("study: allocation", "study: alocation", "did you mean 'allocation'"),
    ],
)
def test_a_wrong_study_is_refused(tmp_path, old, new, said):
    (tmp_path / "mine.yaml").write_text((CASES / "allocation.yaml").read_text().replace(old, new))
    done = command("study", "mine.yaml", cwd=tmp_path)
    assert done.returncode == 2
    assert said in done.stderr


@validates("static_allocator", CLOSED_FORM, "The weighted pseudo-inverse, where no limit binds")
def test_least_squares_is_the_weighted_pseudo_inverse():
    thrusters = {
        name: {
            key: keys[key] for key in ("type", "x", "y", "max_thrust", "max_power") if key in keys
        }
        for name, keys in yaml.safe_load((CASES / "allocation.yaml").read_text())[
            "thrusters"
        ].items()
    }
    demands = [{"x": "120 kN", "y": "90 kN", "yaw": "-1500 kNm"}]
    keys = {"objective": "least_squares", "thrusters": thrusters, "demands": demands}
    port, starboard, bow = (
        keelsim.study({"study": "allocation", **keys}).figures.results[0].thrusters.values()
    )
    effects = np.array([[1, 0, 1, 0, 0], [0, 1, 0, 1, 1], [5.5, -40, -5.5, -40, 31]])
    weighted = np.diag([375, 375, 375, 375, 135]) @ effects.T
    forces = weighted @ np.linalg.solve(effects @ weighted, [120e3, 90e3, -1.5e6])
    ours = np.array([port.x, port.y, starboard.x, starboard.y, bow.y])
    assert ours == reference("Forces of least squares", forces, "N", rel=1e-3)


def limit_along(solver, direction):
    low, high = 0.0, 16.0
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (middle, high) if solver.solve(middle * direction).feasible else (low, middle)
    return low * direction


class DirectionGrid:
    """With both azimuths fixed, the three thrusts follow from the demand: try every pair."""

    def __init__(self, port, starboard, kept=np.ones_like):
        def effect(angle, x, y):
            return np.array([np.cos(angle), np.sin(angle), x * np.sin(angle) - y * np.cos(angle)])

        first, second = (np.radians(grid).ravel() for grid in np.meshgrid(port, starboard))
        columns = [kept(first) * effect(first, -40, -5.5), kept(second) * effect(second, -40, 5.5)]
        matrices = np.transpose([*columns, effect(np.pi / 2 + 0 * first, 31, 0)], (2, 1, 0))
        inverses = np.linalg.inv(matrices[np.abs(np.linalg.det(matrices)) > 1e-6])
        self.shares = np.transpose(inverses / [[375e3], [375e3], [135e3]], (1, 0, 2)).copy()

    def least_power(self, demand):
        shares = self.shares @ np.array(demand)
        legal = (shares[:2] >= 0).all(axis=0) & (np.abs(shares) <= 1).all(axis=0)
        return (np.array([2e6, 2e6, 9e5]) @ np.abs(shares[:, legal]) ** 1.5).min(initial=np.inf)


@validates("static_allocator, thrust_allocator", WORKED, "Every pair of directions, 0.5° apart")
@pytest.mark.compiled
@pytest.mark.long
def test_500_demands_are_legal_and_within_a_thousandth_of_a_global_search():
    solver, generator = StaticAllocation(THRUSTERS), np.random.default_rng(0)
    grid, excess = DirectionGrid(np.arange(-70, 250.1, 0.5), np.arange(110, 430.1, 0.5)), []
    for k in range(500):
        direction = generator.normal(size=3) * [1, 0.5, 12]
        limit = limit_along(solver, 4e5 * direction / np.linalg.norm(direction / [1, 0.5, 12]))
        share = generator.uniform(0.95, 0.999) if k % 5 == 0 else generator.uniform(0.02, 0.95)
        answer, best = solver.solve(share * limit), grid.least_power(share * limit)
        if not np.isfinite(best):
            best = slsqp_power(share * limit)
        assert_legal(answer.thrusts, answer.angles)
        assert total(answer.thrusts, answer.angles) / [1, 1, 45] == approx(
            share * limit / [1, 1, 45], abs=40
        )
        assert grid.least_power(1.001 * limit) == np.inf
        excess.append(power(answer.thrusts) / best - 1)
    record("Power over the search's, at the worst of 500 demands", 1 + max(excess), 1)
    assert -0.5 < min(excess) <= max(excess) < 1e-3
    assert np.median(excess) > -1e-3


def test_a_loss_curve_against_a_grid_of_directions():
    curve = {np.radians(a): share for a, share in ((50, 1), (80, 0.5), (100, 0.7), (130, 1))}
    lossy = {
        k: THRUSTERS[k] | {"forbidden": (), "interaction": curve} for k in ("port", "starboard")
    }
    solver, angles = StaticAllocation(THRUSTERS | lossy), np.arange(0, 360, 0.5)
    grid = DirectionGrid(angles, angles, lambda a: np.interp(a, list(curve), list(curve.values())))
    for demand in ([0, 150e3, 0], [60e3, 120e3, -3e6], [-30e3, 100e3, -8e6]):
        answer, best = solver.solve(demand), grid.least_power(demand)
        assert answer.feasible
        assert 0.997 * best < power(answer.thrusts) < 1.0005 * best


@pytest.mark.parametrize("islands", [(0, 0, 0), (0, 0, 1)])
def test_a_power_limit_holds_and_costs_position_before_heading(islands):
    thrusters = {
        k: t | {"bus": bus} for (k, t), bus in zip(THRUSTERS.items(), range(3), strict=True)
    }
    solver = StaticAllocation(
        thrusters, {k: (island, 6e5) for k, island in zip(THRUSTERS, islands, strict=True)}
    )
    answer = solver.solve([500e3, 100e3, 1e6])
    assert not answer.feasible
    assert np.bincount(islands, solver.powers(answer)).max() == approx(6e5, rel=2e-3)
    assert total(answer.thrusts, answer.angles)[2] == approx(1e6, rel=0.01)


@validates(
    "static_allocator, combinator, genset commitment",
    PEER,
    "IPOPT on every arc, and every choice of sets",
)
@pytest.mark.compiled
@pytest.mark.parametrize("demand", DEMANDS.tolist())
def test_the_drillships_fuel_against_ipopt_on_every_arc_and_every_choice_of_sets(drillship, demand):
    mine, best = drillship.solve(demand), rivals_of(drillship).exhaustive(np.array(demand))
    assert best.legal
    assert mine.power == reference("The drillship's least power", best.power, "W", rel=1e-3)
    load, rates = 13e6 + best.power, []
    for counts in itertools.product(range(3), repeat=3):
        sets = sum(counts)
        if sets and load <= min(0.9 * 8e6 * sets, 8e6 * (sets - max(counts))):
            x = load / (8e6 * sets)
            brake = load / np.interp(x, [0.25, 0.5, 0.75, 1], [0.923, 0.957, 0.967, 0.971])
            sfoc = np.interp(
                brake / (8.3e6 * sets), [0.25, 0.5, 0.75, 0.85, 1], [200, 193, 187, 182, 184]
            )
            rates.append(brake * sfoc / 3.6e9)
    assert mine.fuel_rate == reference("Its least fuel", min(rates), "kg/s", rel=1e-3)


@validates("swarm and interior point", SIBLING, "Our allocator")
@pytest.mark.compiled
@pytest.mark.parametrize("name", ["drillship-dp", "supply-dp"])
@pytest.mark.long
def test_the_papers_solvers_come_near_ours_and_never_beat_it(name):
    ship = optimiser(name=name)
    demand = DEMANDS[0] * (1 if name == "drillship-dp" else np.array([0.1, 0.1, 0.02]))
    rivals, mine = rivals_of(ship), ship.solve(demand).power
    swarm = rivals.particle_swarm(demand)
    for answer in (rivals.genetic(demand, size=300), swarm, rivals.interior_point(demand, swarm)):
        assert answer.legal
        record("Least power by the paper's GA, PSO and both", answer.power, mine, "W")
        assert mine * 0.9995 < answer.power < mine * 1.1


@pytest.mark.compiled
def test_every_objective_meets_the_same_demands_whatever_came_before():
    demands = np.random.default_rng(2).uniform(-1, 1, (400, 3)) * [6e6, 6e6, 3e8]
    ships = [optimiser(objective, changes={"ship.loads": None}) for objective in ("fuel", "thrust")]
    met = [[ship.solve(demand).allocation.feasible for demand in demands] for ship in ships]
    assert 100 < sum(met[0]) < 300
    assert met[0] == met[1]


@pytest.mark.compiled
def test_least_thrust_converges_from_a_cold_start():
    answer = optimiser("thrust").solve([161123.5609, 304592.261, 809390.9321]).allocation
    assert answer.feasible
    assert answer.thrusts.sum() == approx(np.hypot(161123.5609, 304592.261), rel=0.01)


@pytest.mark.compiled
def test_each_objective_is_best_by_its_own_measure():
    found = {}
    for objective in ("fuel", "power", "power_fixed_pitch", "least_squares", "thrust"):
        ship = optimiser(objective)
        best = ship.solve(DEMANDS[1])
        thrusts = best.allocation.thrusts
        shaft = sum(
            np.interp(t, rows[:, 0], rows[:, 3])
            for t, rows in zip(thrusts, ship.combinators.values(), strict=True)
        )
        found[objective] = {"fuel": best.fuel_rate, "power": shaft, "thrust": thrusts.sum()}
        found[objective]["least_squares"] = thrusts @ thrusts
    for measure in ("fuel", "power", "least_squares", "thrust"):
        assert min(found, key=lambda objective: found[objective][measure]) == measure


@pytest.mark.compiled
@pytest.mark.parametrize("interaction", [None, "{40 deg: 1, 65 deg: 0.6, 90 deg: 1}"])
def test_a_steady_run_follows_the_steady_optimum(interaction):
    changes = STEADY | {
        "weather.current": None,
        "weather.wind.speed": "25 m/s",
        "weather.wind.from": "35 deg",
    }
    changes |= {"ship.dp.switching_margin": 0, "ship.thrusters.bow.interaction": interaction}
    result, ship = run("drillship-dp", changes), optimiser(changes=changes)
    best = ship.solve([result[f"dp.demand_{axis}"][-1] for axis in ("x", "y", "yaw")])
    names = list(ship.bollards)
    assert result.summary["max_position_error_m"] < 1e-3
    assert sum(result[f"{k}.power"][-1] for k in names) == approx(best.power, rel=3e-3)
    assert result.summary["fuel_kg"] / 20 == approx(best.fuel_rate, rel=1e-3)
    assert [result[f"{k}.speed"][-1] for k in names] == approx(ship.setpoints(best)[:, 0], rel=0.02)


def test_thrusters_on_a_bus_with_no_source_are_refused():
    changes = {
        "ship.ties.port_tie.closed": False,
        "ship.gensets.dg1.running": False,
        "ship.gensets.dg2.running": False,
    }
    with pytest.raises(keelsim.InputError, match="no source"):
        optimiser(changes=changes)
