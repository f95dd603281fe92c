"""No name that users rely on goes, and no key figure moves unannounced. See held.py."""

import json

import pytest
from held import LONG, QUICK, RECORD, observed, options, scenario_keys
from pytest import approx

HELD = json.loads(RECORD.read_text("utf-8"))


def lost(case, names):
    return sorted(set(HELD[case]["names"].split("|")) - set(names))


def test_every_command_keeps_its_options(tmp_path):
    assert lost("options", options(tmp_path)) == []


def test_a_scenario_keeps_its_keys(tmp_path):
    assert lost("scenario keys", scenario_keys(tmp_path)) == []


@pytest.mark.compiled
@pytest.mark.parametrize("case", [*QUICK, *(pytest.param(x, marks=pytest.mark.long) for x in LONG)])
def test_what_is_bundled_keeps_its_names_and_its_key_figures(case, tmp_path, monkeypatch):
    if case == "new inland":  # One whole ship in the C that users get on other processors.
        monkeypatch.setenv("KEELSIM_COMPILE_C", "1")
        monkeypatch.delenv("KEELSIM_QUICK_COMPILE")
    found, figures = observed(case, tmp_path), HELD[case]["figures"]
    assert lost(case, found["names"]) == []
    assert found["figures"].keys() == figures.keys()
    for key, value in figures.items():
        # The largest error of a run in gusts is the one figure that follows the solver's steps.
        share = 0.05 if key == "max_position_error_m" else 0.005
        assert found["figures"][key] == approx(value, rel=share, abs=1e-4), key
