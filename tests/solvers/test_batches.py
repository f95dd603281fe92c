"""Many small searches at once."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keelsim.components.contract import InputError
from keelsim.solvers.optimise.batch_sqp import minimise_each
from keelsim.solvers.optimise.batching import Batched, side_by_side
from pytest import approx


@settings(max_examples=15)
@given(size=st.integers(1, 6), seed=st.integers(0, 1000))
def test_the_nearest_point_of_a_ball_lies_on_the_line_to_its_centre(size, seed):
    chance = np.random.default_rng(seed)
    targets, radii = chance.uniform(0, 1, (20, size)), chance.uniform(0.1, 0.4, (20, 1))

    def function(rows, x):
        inside = radii[rows] ** 2 - ((x - 0.5) ** 2).sum(-1)
        return np.stack([((x - targets[rows, None]) ** 2).sum(-1), inside], -1)

    apart = np.linalg.norm(targets - 0.5, axis=1, keepdims=True)
    nearest = 0.5 + (targets - 0.5) * np.minimum(radii / apart, 1)
    assert minimise_each(function, chance.uniform(0, 1, (20, size))) == approx(nearest, abs=1e-3)


@pytest.mark.parametrize(
    ("values", "best"),
    [
        (lambda x, y: [abs(x - 0.3) + y], [0.3, 0]),
        (lambda x, y: [-x - 2 * y, 1.2 - x - y, np.inf + x], [0.2, 1]),
        (lambda x, y: [x + y, x - 0.4, 0.4 - x], [0.4, 0]),
        (lambda x, y: [x + y, x + y - 3], [1, 1]),
    ],
    ids=["a kink", "a corner", "two opposite limits", "nothing is legal"],
)
def test_awkward_problems(values, best):
    def function(_, points):
        return np.stack(values(points[..., 0], points[..., 1]), -1)

    assert minimise_each(function, np.array([[0.6, 0.5]]))[0] == approx(best, abs=1e-3)


def counted_squares():
    batches = []

    def squares(numbers):
        batches.append(len(numbers))
        return [x * x for x in numbers]

    return Batched(squares), batches


def test_searches_side_by_side_ask_in_batches():
    square, batches = counted_squares()

    def root(number):
        low, high = 0.0, float(number)
        for _ in range(20):
            middle = (low + high) / 2
            low, high = (middle, high) if square(middle) < number else (low, middle)
        return low

    assert side_by_side(root, range(2, 50)) == approx(np.sqrt(np.arange(2, 50)), abs=1e-4)
    assert len(batches) <= 20


def test_the_first_search_to_be_refused_is_the_one_that_is_told():
    square, _ = counted_squares()

    def search(number):
        if number == 5 or square(number) == 9:
            raise InputError(f"{number} is refused", "")
        return number

    with pytest.raises(InputError, match="3 is refused"):
        side_by_side(search, range(8))
