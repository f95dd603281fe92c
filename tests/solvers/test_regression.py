"""The robust fit and the lazy table, against closed forms."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from keelsim.solvers.optimise.lazy_grid import LazyGrid, Spacing
from keelsim.solvers.optimise.regression import Noise, regress
from pytest import approx
from scipy.signal import lfilter


def fitted(design, measured, free=None):
    count = design.shape[1]
    return regress(
        lambda x: (design @ x - measured)[:, None],
        np.zeros(len(measured)),
        np.zeros(count),
        np.ones(count, bool) if free is None else free,
        (np.full(count, -50.0), np.full(count, 50.0)),
    )


@given(st.lists(st.floats(-30, 30), min_size=3, max_size=3))
def test_a_lazy_grid_is_exact_for_a_cubic_times_a_line(point):
    def function(x):
        return np.array([(x[0] ** 3 - 2 * x[0]) * (x[1] ** 2 + 1) * (3 - x[2])])

    grid = LazyGrid(function, [Spacing(0.7), Spacing(0.3, 0.1), Spacing(2.0, 1.0, cubic=False)])
    assert grid(np.array([point]))[0] == approx(function(point), rel=1e-9, abs=1e-7)


def test_a_line_is_found_through_wild_rows_with_the_uncertainty_of_least_squares():
    random = np.random.default_rng(1)
    design = np.column_stack([np.ones(2000), random.normal(size=2000)])
    measured = design @ [0.7, -1.2] + 0.1 * random.normal(size=2000)
    measured[::20] += 5
    found = fitted(design, measured)
    assert found.figures == approx([0.7, -1.2], abs=0.01)
    assert np.diag(found.covariance) ** 0.5 == approx(0.1 / 1900**0.5, rel=0.25)


def test_errors_that_last_count_as_fewer_rows():
    errors = lfilter([0.05], [1, -0.9], np.random.default_rng(2).normal(size=40_000))
    noise = Noise.of(errors[:, None], np.zeros(len(errors)))
    assert noise.persistence == approx((1 + 0.9) / (1 - 0.9), rel=0.2)


def test_the_scatter_grows_with_a_doubt_only_if_the_errors_do():
    random = np.random.default_rng(3)
    doubts, errors = random.uniform(0, 0.5, 3000), 0.05 * random.standard_t(4, (3000, 1))
    assert Noise.of(errors, doubts).growth == 0
    assert Noise.of(errors * np.hypot(1, 12 * doubts)[:, None], doubts).growth == 12


def test_a_figure_that_another_mimics_is_held_and_widens_that_others_range():
    random = np.random.default_rng(4)
    design = np.column_stack([np.ones(500), np.full(500, 0.2), random.normal(size=500)])
    measured = 0.5 + 0.01 * random.normal(size=500)
    free = fitted(design, measured).chosen([0, 1, 2])
    assert free.tolist() == [True, False, True]
    assert fitted(design, measured, free).covariance[0, 0] ** 0.5 == approx(0.2, rel=0.01)


def test_a_part_that_is_left_out_has_the_errors_of_a_fit_without_it():
    random = np.random.default_rng(5)
    design = np.column_stack([np.ones(60), np.linspace(-1, 1, 60)])
    measured = 0.3 * design[:, 1] + 0.1 * random.normal(size=60)
    whole, without = fitted(design, measured), fitted(design[20:], measured[20:])
    refitted = (design @ without.figures - measured)[:20]
    assert whole.left_out(3)[:20, 0] == approx(refitted, abs=0.02)
