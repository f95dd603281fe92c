from dataclasses import replace

import numpy as np
import pytest
from keelsim.solvers.optimise.genetic import IMPROVED, PLAIN, RANKED, _three_parents, evolve
from pytest import approx

from validation.evidence import (
    CLOSED_FORM,
    reference,
    validates,
)

BOTH = pytest.mark.parametrize("method", [PLAIN, IMPROVED], ids=["plain", "improved"])
ALL = pytest.mark.parametrize(
    "method",
    [PLAIN, IMPROVED, replace(RANKED, population=300)],
    ids=["plain", "improved", "ranked"],
)


def bowl(points):
    """Its least is 5000, with the first gene on the box's edge."""
    return 5000 + 1000 * ((points - np.linspace(0, 0.9, points.shape[1])) ** 2).sum(axis=1)


def rastrigin(points):
    x = 10.24 * (points - 0.3)
    return (x**2 + 10 - 10 * np.cos(2 * np.pi * x)).sum(axis=1)


@ALL
@pytest.mark.parametrize("size", [1, 2, 30])
def test_it_finds_the_bottom_of_a_bowl(method, size):
    found = evolve(bowl, size, 0, method)
    assert found.point == approx(np.linspace(0, 0.9, size), abs=0.02)
    assert found.cost == approx(5000, abs=1)


@validates("genetic algorithms", CLOSED_FORM, "Rastrigin's function")
@ALL
def test_it_finds_the_least_of_a_hundred_minima(method):
    assert evolve(rastrigin, 2, 0, method).point == reference(
        "Place of the least of 100 minima", [0.3, 0.3], abs=0.005
    )


@BOTH
def test_a_penalty_holds_it_at_a_constraint(method):
    def cost(points):
        return 100 * (points**2).sum(axis=1) + 1e4 * np.maximum(1.2 - points.sum(axis=1), 0)

    assert evolve(cost, 2, 0, method).cost == approx(72, rel=2e-3)


@ALL
def test_it_reports_what_it_did_and_repeats_with_its_seed(method):
    seen = []

    def cost(points):
        seen.append(points.copy())
        return rastrigin(points)

    short = replace(method, population=60, clusters=min(method.clusters, 6), generations=8)
    found, points = evolve(cost, 4, 1, short), np.vstack(seen)
    assert (found.generations, found.evaluations) == (8, len(points))
    assert len(seen) == 9 + 100 * (method is IMPROVED)
    assert found.history[[0, -1], 0].tolist() == [rastrigin(np.vstack(seen[:-8])).min(), found.cost]
    assert points.min() >= 0
    assert points.max() <= 1
    assert found.cost == rastrigin(points).min() == rastrigin(found.point[None])[0]
    assert evolve(rastrigin, 4, 1, short).cost == found.cost != evolve(rastrigin, 4, 2, short).cost


@BOTH
def test_it_stops_after_ten_generations_without_gain(method):
    assert evolve(lambda points: np.ones(len(points)), 3, 0, method).generations == 10


def test_the_elite_grows_with_the_logarithm_of_the_generation():
    sizes = []

    def cost(points):
        sizes.append(len(points))
        return bowl(points)

    evolve(
        cost, 2, 0, replace(IMPROVED, population=100, temperatures=0, generations=30, patience=30)
    )
    assert (sizes[1], sizes[10], sizes[30]) == (90, 83, 80)


def test_three_parents_come_from_three_clusters():
    pool = np.repeat(np.eye(5), 4, axis=0)
    parents = _three_parents(np.random.default_rng(0), pool, 20)
    assert (parents[0] == pool).all()
    assert parents.sum(axis=0).max() == 1


@BOTH
def test_a_cost_that_is_no_number_is_refused(method):
    with pytest.raises(ValueError, match="finite"):
        evolve(lambda points: np.full(len(points), np.nan), 2, 0, method)
