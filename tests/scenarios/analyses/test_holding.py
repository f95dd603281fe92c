"""The steady balance of forces, against closed forms and against enumeration with SciPy."""

from itertools import product

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from keelsim.components.control.allocation.sectors import allowed_arcs
from keelsim.scenarios.analyses.capability.holding import Holding, Unit
from keelsim.scenarios.analyses.capability.thrust_outline import Outline
from keelsim.scenarios.vessel.steady.plant import Pool
from scipy.optimize import linprog

from validation.evidence import (
    PEER,
    reference,
    validates,
)

POWERS = 1e6 * np.linspace(0, 1, 11) ** 1.5
AMPLE = []


def azimuth(name, x, y, forbidden=(), thrust=1e5):
    arcs = allowed_arcs(np.radians(np.reshape(forbidden, (-1, 2))))
    return Unit(name, x, y, Outline.steered(arcs, np.ones_like), thrust, POWERS)


def tunnel(name, x, thrust=1e5):
    line = Outline([(np.radians([k]), np.ones(1)) for k in (90, 270)])
    return Unit(name, x, 0, line, thrust, POWERS)


def test_two_tunnels_share_by_the_lever_rule_and_the_nearer_one_limits():
    holding = Holding(np.array([0, -1e5, -1e6]), [tunnel("bow", 20), tunnel("stern", -20)], AMPLE)
    verdict = holding.largest()
    assert verdict.multiple == pytest.approx(4 / 3)
    assert verdict.forces[:, 1] == pytest.approx([1e5, 1e5 / 3])
    assert holding.limits(verdict) == (["bow"], [])


def test_power_limits_thrust_to_its_two_thirds_power():
    units = [azimuth("a", 20, 0), azimuth("b", -20, 0)]
    holding = Holding(
        np.array([0, -2e5, 0]), units, [Pool("bus", 2e6 * 0.6**1.5, {"a": 1, "b": 1})]
    )
    verdict = holding.largest()
    assert verdict.multiple == pytest.approx(0.6)
    assert holding.limits(verdict) == ([], ["bus"])


def test_a_sector_is_not_bridged_by_its_hull():
    """Its chord would give 0.87 of the thrust; truly there is none."""
    load = np.array([0, -1e4, 0])
    assert not Holding(load, [azimuth("a", 0, 0, [60, 120])], AMPLE).check().holds
    pair = [azimuth("a", 0, 0, [60, 120]), azimuth("b", 0, 0, [60, 120])]
    assert Holding(load, pair, AMPLE).largest().multiple == pytest.approx(20 * np.cos(np.pi / 6))


def test_a_dent_is_not_bridged_by_its_hull():
    def reach(angles):
        return np.interp(angles, np.radians([70, 90, 110]), [1, 0.4, 1])

    unit = Unit("a", 0, 0, Outline.steered([[np.pi, np.pi]], reach), 1e5, POWERS)
    assert Holding(np.array([0, -1e5, 0]), [unit], AMPLE).largest().multiple == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("units", "pools"), [([], []), ([tunnel("a", 0)], [Pool("bus", -5.0, {"a": 1})])]
)
def test_with_no_thruster_or_no_power_nothing_holds(units, pools):
    holding = Holding(np.array([0, 1e3, 0]), units, pools)
    verdict = holding.check()
    assert (verdict.holds, verdict.multiple) == (False, 0)
    assert holding.limits(verdict) == ([], [pool.name for pool in pools])


def enumerated(load, layout):
    """Every choice of one half of each thruster's arc, as inequalities on (X, Y)."""
    best = 0
    for halves in product((0, 1), repeat=len(layout)):
        rows, limits, balance = [], [], [load / 1e5]
        for k, ((x, y, start, width), half) in enumerate(zip(layout, halves, strict=True)):
            first = np.radians(start + width + half * (360 - width) / 2)
            last = first + np.radians(360 - width) / 2
            normals = [*np.linspace(first, last, 90), first - np.pi / 2, last + np.pi / 2]
            block = np.zeros((len(normals), 1 + 2 * len(layout)))
            block[:, 1 + 2 * k], block[:, 2 + 2 * k] = np.cos(normals), np.sin(normals)
            rows.append(block)
            limits += [1] * 90 + [0, 0]
            balance += [[1, 0, -y], [0, 1, x]]
        cost = -np.eye(len(balance))[0]
        answer = linprog(
            cost, np.vstack(rows), limits, np.transpose(balance), [0, 0, 0], (None, None)
        )
        best = max(best, -answer.fun)
    return best


thrusters = st.tuples(
    st.integers(-40, 40), st.integers(-9, 9), st.integers(0, 359), st.integers(10, 170)
)


@validates("static capability", PEER, "HiGHS, on every side of every sector")
@example([(0, 7, 56, 10), (4, 1, 0, 10), (0, 7, 56, 10)], 0, 6)
@given(st.lists(thrusters, min_size=2, max_size=4), st.integers(0, 359), st.integers(-25, 25))
def test_it_finds_the_global_best_and_its_forces_are_legal(layout, direction, arm):
    load = 1e5 * np.array([np.cos(np.radians(direction)), np.sin(np.radians(direction)), arm])
    units = [azimuth(str(k), x, y, [a, a + w]) for k, (x, y, a, w) in enumerate(layout)]
    verdict, best = Holding(load, units, AMPLE).largest(), enumerated(load, layout)
    assert verdict.multiple == reference(
        "Largest multiple of a load that is held", best, rel=2e-3, abs=1e-5
    )
    x, y, start, width = np.transpose(layout)
    ahead, abeam = verdict.forces.T
    total = [ahead.sum(), abeam.sum(), x @ abeam - y @ ahead]
    assert total == pytest.approx(-verdict.multiple * load, abs=5)
    size, into = np.hypot(ahead, abeam), (np.degrees(np.arctan2(abeam, ahead)) - start) % 360
    assert size.max() <= 1e5 + 1
    assert not np.any((size > 1) & (into > 0.01) & (into < width - 0.01))
    if best > 0.01:
        assert Holding(0.99 * best * load, units, AMPLE).check(-verdict.forces).holds
        too_much = Holding(1.01 * best * load, units, AMPLE)
        assert not too_much.check(verdict.forces).holds
        assert not too_much.holds_easily(verdict.forces)
