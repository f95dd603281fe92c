"""A vessel written again with new values."""

import pytest
from keelsim.scenarios.operations.scenario import read_document
from keelsim.scenarios.reading.writing import RevisedFile, Revision, section_at

import keelsim

VESSEL = """
buses: {main: {voltage: 690 V, frequency: 50 Hz}}
gensets:
  dg1: &set {bus: main, engine_power: 500 kW, sfoc: {file: data/sfoc.csv}}
  dg2: *set
loads: {hotel: {bus: main, power: 300 kW}}
"""


@pytest.fixture
def vessel(tmp_path):
    (tmp_path / "yard/data").mkdir(parents=True)
    (tmp_path / "yard/data/sfoc.csv").write_text("load [%],sfoc [g/kWh]\n25,240\n50,210\n100,200\n")
    (tmp_path / "yard/ship.yaml").write_text(VESSEL)
    return read_document("yard/ship.yaml", "vessels", tmp_path)


def test_a_revised_vessel_runs_from_another_folder_as_the_changed_one_does(vessel, tmp_path):
    revision = Revision("gensets.*.engine_power", "800 kW", "chosen")
    text = RevisedFile(vessel, [revision], "Sized").text(tmp_path / "out")
    assert text.startswith("# Sized\n")
    assert text.count("    # engine_power: chosen (was 500 kW)\n    engine_power: 800 kW\n") == 2
    (tmp_path / "out").mkdir()
    (tmp_path / "out/vessel.yaml").write_text(text)
    (tmp_path / "out/new.yaml").write_text("{duration: 1 min, ship: vessel.yaml}")
    (tmp_path / "old.yaml").write_text("{duration: 1 min, ship: yard/ship.yaml}")
    old = keelsim.load(tmp_path / "old.yaml").with_changes(
        {"ship.gensets.*.engine_power": "800 kW"}
    )
    new = keelsim.load(tmp_path / "out/new.yaml")
    assert keelsim.run(new).summary["fuel_kg"] == keelsim.run(old).summary["fuel_kg"]


def test_keys_are_added_and_removed_and_a_comment_stays_a_comment(vessel, tmp_path):
    (tmp_path / "job.yaml").write_text("{duration: 1 min, ship: yard/ship.yaml}")
    ship = section_at(keelsim.load(tmp_path / "job.yaml")._document, "ship")
    revisions = [
        Revision("gensets.dg2", None, "not needed"),
        Revision("loads.hotel.reducible", True, "one\nloads: {}\x00"),
    ]
    (tmp_path / "new.yaml").write_text(text := RevisedFile(ship, revisions).text(tmp_path))
    new = read_document("new.yaml", "vessels", tmp_path).data
    assert list(new["gensets"]) == ["dg1"]
    assert new["loads"] == {"hotel": {"bus": "main", "power": "300 kW", "reducible": True}}
    assert "# dg2: not needed\ngensets:" in text


@pytest.mark.parametrize(("folder", "path"), [("out", "../yard/data"), ("yard", "data")])
def test_a_saved_vessel_names_its_data_from_its_own_folder(vessel, tmp_path, folder, path):
    whole = Revision("gensets.dg2.sfoc", {"file": str(tmp_path / "yard/data/sfoc.csv")}, "moved")
    text = RevisedFile(vessel, [whole]).text(tmp_path / folder)
    assert text.count(f"file: {path}/sfoc.csv") == 2
    assert str(tmp_path) not in text
