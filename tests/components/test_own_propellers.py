"""A user's open-water table, and a series from a data file."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from keelsim.components import data
from keelsim.components.propulsion import propeller_series
from keelsim.components.propulsion.propeller import Propeller
from keelsim.components.propulsion.propeller_series import PropellerSeries
from pytest import approx
from support import scenario

import keelsim
from keelsim import InputError

B4_70 = PropellerSeries("B", 4, 0.7)
TABLE = "P/D;J;KT;10KQ\n1;0;0,45;0,68\n1;0,5;0,27;0,43\n1;1,1;-0,02;0,03\n"
SERIES = """# blades: 3
# area_ratio: 0.65,,,
# pitch_ratio: 0.6 to 1.4
# ducted: TRUE
exp_j,exp_pd,kt,kq
0,1,0.5,0
0,2,0,0.05
1,0,-0.6,0
1,1,0,-0.03
"""


def from_rows(pitches, shares):
    rows = [(p, s * B4_70.zero_thrust_advance(p)) for p in pitches for s in shares]
    pitch, advance = np.transpose(rows[::-1])
    kt, kq = B4_70.coefficients(advance, pitch).T
    table = {"pitch_ratio": pitch, "J": advance, "KT": kt, "KQ": kq}
    return Propeller(series="table", table=table, diameter=1, water_density=1)


def worst_error(propeller, pitch):
    """As a share of the bollard values."""
    advance = np.linspace(0, B4_70.zero_thrust_advance(pitch), 30)
    published = B4_70.coefficients(advance, pitch)
    error = np.transpose(propeller.loads(2 * np.pi, pitch, advance)) - published
    return np.abs(error / published[0]).max()


def with_file(folder, series, text):
    (folder / "own.csv").write_text(text)
    return scenario(
        f"""
        duration: 1 s
        components:
          screw: {{type: propeller, diameter: 2 m, series: {series}, {series}: {{file: own.csv}}}}
        inputs: {{screw.speed: 60 rpm, screw.pitch_ratio: 1, screw.inflow: 1 m/s}}
        """,
        folder,
    )


def test_a_table_of_one_pitch_is_followed_there_and_scaled_nearby():
    propeller = from_rows([0.93], np.linspace(0, 1.05, 10))
    assert (propeller.series_pitches, propeller.approximations) == ((0.93, 0.93), [])
    assert worst_error(propeller, 0.93) < 0.002
    assert max(worst_error(propeller, pitch) for pitch in (0.7, 1.2)) < 0.05


def test_a_table_of_several_pitches_gives_the_series_between_them():
    propeller = from_rows([0.62, 0.9, 1.1, 1.33], np.linspace(0, 1.05, 10))
    assert max(worst_error(propeller, pitch) for pitch in np.linspace(0.62, 1.33, 15)) < 0.005


def test_a_short_table_is_continued_and_the_summary_says_so():
    propeller = from_rows([1.0], np.linspace(0.1, 0.9, 9))
    assert "continued straight" in propeller.approximations[0]
    assert worst_error(propeller, 1.0) < 0.02


@pytest.mark.parametrize(
    ("series", "text", "kt", "kq"),
    [("table", TABLE, 0.27, 0.043), ("polynomial", SERIES, 0.2, 0.035)],
)
def test_a_file_is_run_and_stored_in_the_result(tmp_path, series, text, kt, kq):
    keelsim.run(with_file(tmp_path, series, text), output=tmp_path / "a.h5")
    (tmp_path / "own.csv").unlink()
    again = keelsim.run(keelsim.load(tmp_path / "a.h5"))
    assert again["screw.thrust"][-1] == approx(kt * 1025 * 2**4, rel=1e-3)
    assert again["screw.torque"][-1] == approx(kq * 1025 * 2**5, rel=1e-3)
    assert again.summary["notices"] == []


@pytest.mark.parametrize(
    ("series", "old", "new", "words"),
    [
        ("table", "10KQ", "KQ", "call it 10kq"),
        ("table", "10KQ", "torque", "one column of torque"),
        ("table", "KT", "thrust", "no column 'kt'"),
        ("table", "P/D", "pitch", "does not say its pitch"),
        ("table", "0,43", "0,13", "more power than it takes at J 0.5"),
        ("table", "0,43", "n/a", "not a finite number"),
        ("table", "-0,02", "0,3", "does not fall to zero"),
        ("table", "1;1,1", "1;0,5", "J 0.5 twice"),
        ("table", "1;1,1", "1,2;1,1", "fewer than three rows"),
        ("table", "\n1;", "\n-1;", "outside 0.1 to 1.8"),
        ("polynomial", "# blades: 3\n", "", "does not state its blades"),
        ("polynomial", "blades: 3", "blades: 3 to 5", "no column exp_z"),
        ("polynomial", "TRUE", "19A", "whether there is a nozzle"),
        ("polynomial", "0.6 to 1.4", "1", "range of pitch_ratio"),
        ("polynomial", "0,2,0", "0,-2,0", "unusable exponent"),
        ("polynomial", "-0.6", "0.6", "never falls to zero"),
        ("polynomial", "-0.03", "-0.3", "more power than it takes"),
    ],
)
def test_a_faulty_file_is_refused_by_name(tmp_path, series, old, new, words):
    text = (TABLE if series == "table" else SERIES).replace(old, new)
    with pytest.raises(InputError, match=words) as caught:
        keelsim.run(with_file(tmp_path, series, text))
    assert "own.csv" in str(caught.value)


def test_a_data_sheet_alone_adds_a_screw_to_a_series(tmp_path, monkeypatch):
    shutil.copytree(Path(data.__file__).parent, tmp_path, dirs_exist_ok=True)
    (tmp_path / "ka3_65_19a.csv").write_text("# series: Ka-19A\n" + SERIES)
    monkeypatch.setattr(data, "__file__", str(tmp_path / "__init__.py"))
    for name in ("sheet_heads", "bundled_series", "screw_sheets"):
        monkeypatch.setattr(propeller_series, name, getattr(propeller_series, name).__wrapped__)
    monkeypatch.setattr(
        "keelsim.components.propulsion.propeller.screw_sheets", propeller_series.screw_sheets
    )
    added = Propeller(series="Ka-19A", blades=3, diameter=1, water_density=1)
    assert (added.area_ratio, added.ducted) == (0.65, True)
    assert added.loads(2 * np.pi, 1.0, 0.5) == approx((0.2, 0.035), rel=1e-4)
    with pytest.raises(InputError, match=r"3 blades with 0\.65, or 4 blades with 0\.7"):
        Propeller(series="Ka-19A", blades=6, diameter=1)
