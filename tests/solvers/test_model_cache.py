"""A graph from the cache is the one that tracing gives, whatever values it was first made with."""

import casadi
import numpy as np
import pytest
import yaml
from keelsim.components.contract import Component, Discrete, HostBlock, Input, Output, Parameter
from keelsim.components.contract.tracing import trace
from keelsim.scenarios.operations.scenario import set_up
from keelsim.solvers.graph import model_cache
from keelsim.solvers.graph.assembly import assemble
from keelsim.solvers.graph.model_cache import cached_model
from keelsim.solvers.graph.program import Program
from keelsim.solvers.graph.structure import bare, outline
from keelsim.solvers.graph.system import System
from library_examples import example_components

import keelsim

SHIP = keelsim.load("supply-dp")


def system_of(loaded):
    return set_up(loaded)[0].system


def assert_same(cached, traced):
    recorded = list(traced.signals)
    assert Program(cached, recorded).fingerprint() == Program(traced, recorded).fingerprint()
    assert [event.message for event in cached.events] == [event.message for event in traced.events]
    assert [total.name for total in cached.totals] == [total.name for total in traced.totals]
    for field in ("start", "data", "state_scales"):
        assert np.array_equal(getattr(cached, field), getattr(traced, field))


def test_no_model_of_the_library_needs_more_of_itself_than_its_structure():
    time = casadi.SX.sym("t")
    for name, component in example_components().items():
        blind, usual = trace(component, time, bare(component)), trace(component, time)
        assert blind.watches.keys() == usual.watches.keys(), name


def test_other_values_and_seeds_trace_nothing(monkeypatch):
    cached_model(system_of(SHIP))
    changed = system_of(SHIP.with_changes({"seed": 7, "weather.waves.significant_height": "1.5 m"}))
    monkeypatch.setattr(model_cache, "assemble", None)
    assert_same(cached_model(changed), assemble(changed))


def test_like_components_are_traced_once_for_every_ship(monkeypatch, tmp_path):
    monkeypatch.setenv("KEELSIM_CACHE", str(tmp_path))
    traced = []

    def noting(component, *rest):
        traced.append(component.type_name)
        return trace(component, *rest)

    usual = system_of(SHIP)
    genset = next(iter(yaml.safe_load(SHIP.to_yaml())["ship"]["gensets"].values()))
    larger = system_of(SHIP.with_changes({"ship.gensets.spare": genset}))
    monkeypatch.setattr(model_cache, "trace", noting)
    cached_model(usual)
    assert traced.count("diesel_engine") == 1
    traced.clear()
    assert_same(cached_model(larger), assemble(larger))
    assert not traced


@pytest.mark.parametrize(
    "change",
    [
        {"weather.wind.gusts": "none"},
        {"weather.wind.speed": "{0 s: 5 m/s, 9 s: 6 m/s}"},
        {"ship.hull.coriolis": True},
    ],
)
def test_other_structure_has_another_outline(change):
    changed, usual = (system_of(k).components.values() for k in (SHIP.with_changes(change), SHIP))
    assert list(map(outline, changed)) != list(map(outline, usual))


class Gain(Component, listed=False):
    gain = Parameter("1")
    level = Output("1")

    def equations(self, v):
        v.level = 2.0 if self.gain == 0 else self.gain


@pytest.mark.parametrize("module", [__name__, "keelsim.components.as_if_ours"])
def test_a_value_that_is_read_from_self_is_never_taken_from_another_model(monkeypatch, module):
    monkeypatch.setattr(Gain, "__module__", module)
    for gain, level in ((0, 2), (3, 3), (4, 4)):
        model = cached_model(System({"it": Gain(gain=gain)}))
        assert float(model.signals["it", "level"]) == level


class Filter(Component, listed=False):
    """Its equations read what no setting shows, as those of a user may."""

    elsewhere = (0.5, "first", 0)
    first, second = Parameter("1", default=1.0), Parameter("1", default=2.0)
    given, level, rung = Input("1"), Output("1"), Discrete("1")

    def equations(self, v):
        factor, name, alarm = self.elsewhere
        v.level = factor * v.given + v[name]
        v.when(v.level > v.rung + v.first * v.second, f"rang {alarm}", rung=v.level)


class Host(HostBlock, listed=False):
    answer = Discrete("1")


def own_system(**settings):
    system = System({"filter": Filter(**settings), "host": Host(period=1)})
    system.connect("host.answer", "filter.given")
    return system


def test_a_users_component_with_other_values_assembles_nothing(monkeypatch):
    cached_model(own_system())
    monkeypatch.setattr(model_cache, "assemble", None)
    assert_same(cached_model(own_system(first=3)), assemble(own_system(first=3)))


@pytest.mark.parametrize("edited", [(0.25, "first", 0), (0.5, "second", 0), (0.5, "first", 1)])
def test_any_change_in_what_a_users_equations_say_is_seen(monkeypatch, edited):
    before = cached_model(own_system())
    monkeypatch.setattr(Filter, "elsewhere", edited)
    after = cached_model(own_system())
    assert after.stored_as not in ("", before.stored_as)
    assert_same(after, assemble(own_system()))
