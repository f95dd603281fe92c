import numpy as np
import pytest
from keelsim.solvers.optimise.genetic import Settings, _three_parents, improved_ga, plain_ga
from pytest import approx

from validation.evidence import (
    CLOSED_FORM,
    reference,
    validates,
)

BOTH = pytest.mark.parametrize("search", [plain_ga, improved_ga])


def bowl(points):
    """Its least is 5000, with the first gene on the box's edge."""
    return 5000 + 1000 * ((points - np.linspace(0, 0.9, points.shape[1])) ** 2).sum(axis=1)


def rastrigin(points):
    x = 10.24 * (points - 0.3)
    return (x**2 + 10 - 10 * np.cos(2 * np.pi * x)).sum(axis=1)


@BOTH
@pytest.mark.parametrize("size", [1, 2, 30])
def test_it_finds_the_bottom_of_a_bowl(search, size):
    found = search(bowl, size, 0)
    assert found.point == approx(np.linspace(0, 0.9, size), abs=0.02)
    assert found.cost == approx(5000, abs=1)


@validates("genetic algorithms", CLOSED_FORM, "Rastrigin's function")
@BOTH
def test_it_finds_the_least_of_a_hundred_minima(search):
    assert search(rastrigin, 2, 0).point == reference(
        "Place of the least of 100 minima", [0.3, 0.3], abs=0.005
    )


@BOTH
def test_a_penalty_holds_it_at_a_constraint(search):
    def cost(points):
        return 100 * (points**2).sum(axis=1) + 1e4 * np.maximum(1.2 - points.sum(axis=1), 0)

    assert search(cost, 2, 0).cost == approx(72, rel=2e-3)


@BOTH
def test_it_reports_what_it_did_and_repeats_with_its_seed(search):
    seen = []

    def cost(points):
        seen.append(points.copy())
        return rastrigin(points)

    short = Settings(population=60, clusters=6, generations=8)
    found, points = search(cost, 4, 1, short), np.vstack(seen)
    assert (found.generations, found.evaluations) == (8, len(points))
    assert len(seen) == 9 + 100 * (search is improved_ga)
    assert points.min() >= 0
    assert points.max() <= 1
    assert found.cost == rastrigin(points).min() == rastrigin(found.point[None])[0]
    assert search(rastrigin, 4, 1, short).cost == found.cost != search(rastrigin, 4, 2, short).cost


@BOTH
def test_it_stops_after_ten_generations_without_gain(search):
    assert search(lambda points: np.ones(len(points)), 3, 0).generations == 10


def test_the_elite_grows_with_the_logarithm_of_the_generation():
    sizes = []

    def cost(points):
        sizes.append(len(points))
        return bowl(points)

    improved_ga(cost, 2, 0, Settings(population=100, temperatures=0, generations=30, patience=30))
    assert (sizes[1], sizes[10], sizes[30]) == (90, 83, 80)


def test_three_parents_come_from_three_clusters():
    pool = np.repeat(np.eye(5), 4, axis=0)
    parents = _three_parents(np.random.default_rng(0), pool, 20)
    assert (parents[0] == pool).all()
    assert parents.sum(axis=0).max() == 1


@BOTH
def test_a_cost_that_is_no_number_is_refused(search):
    with pytest.raises(ValueError, match="finite"):
        search(lambda points: np.full(len(points), np.nan), 2, 0)
