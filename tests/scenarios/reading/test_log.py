"""A ship's log, as replays and calibrations read it."""

import math

import numpy as np
import pytest
from keelsim.scenarios.reading.data_files import DataFile
from keelsim.scenarios.reading.fields import validate
from keelsim.scenarios.reading.tables.log import Log, LogKeys
from pytest import approx

from keelsim import InputError

NOON = """Noon reports
date;mode;stw [KN];shaft [%];fuel [l/h];aux [l/h];breaker;steady;wind to [deg]
03.01.2024;At Sea;12,5;80;360;36;closed;1;90
02.01.2024;at sea;;50;-999;36;open;0;90
01.01.2024;port;0;0;0;72;;1;90
"""


def log(text=NOON, **keys):
    return Log(DataFile((), "t", "t", text.encode()), validate(LogKeys, {"file": "t", **keys}))


def test_rows_come_in_order_of_time_with_their_gaps_and_lines():
    read = log(given={"speed": "stw"})
    assert read.times.dated
    assert np.diff(read.times.seconds).tolist() == [86400, 86400]
    assert read.lines.tolist() == [5, 4, 3]
    assert read.given("speed", "m/s").values == approx([0, math.nan, 6.43056], 1e-5, nan_ok=True)
    assert "t:4" in str(read.error("is odd", "mend it", 1))


def test_a_column_may_be_a_share_of_a_rating_or_a_volume_and_columns_add_up():
    fuel = {"column": ["fuel", "aux"], "times": "0.82 t/m^3"}
    read = log(given={"n": {"column": "shaft", "times": "200 rpm"}}, measured={"fuel": fuel})
    assert read.given("n", "rpm").values == approx([0, 100, 160])
    assert read.measured("fuel", "kg/s").values == approx([0.0164, math.nan, 0.0902], nan_ok=True)


@pytest.mark.parametrize(
    "head", ["t [h],wind\n,Bft", "t [h],wind [Bft]\nh,-", "t,wind\nh,BFT", "t [h],wind_Bft"]
)
def test_beaufort_stands_wherever_a_unit_does(head):
    read = log(f"{head}\n0,4\n1,9\n", given={"wind": "wind"})
    assert read.given("wind", "m/s").values == approx([6.688, 22.572])


@pytest.mark.parametrize("rule", [4, "4 Bft", {"below": 9}, {"below": "5 Bft"}, {"below": "20 kn"}])
def test_rows_are_kept_by_their_force_or_their_wind_speed(rule):
    assert log("t [h],wind [Bft]\n0,4\n1,9\n", keep={"wind": rule}).kept.tolist() == [True, False]


def test_the_ends_of_a_loggers_range_are_zero_and_a_gap():
    read = log("t [h],fuel [t]\n0,5e-324\n1,3.4e38\n2,-1e20\n3,2\n", measured={"fuel": "fuel"})
    assert np.array_equal(read.measured("fuel", "kg").values, [0, np.nan, np.nan, 2e3], True)


def test_a_switch_may_be_logged_in_words():
    values = log(given={"on": "breaker"}).given("on", "1").values
    assert values == approx([math.nan, 0, 1], nan_ok=True)
    with pytest.raises(InputError, match=r"t:4.*'tripped' is neither"):
        log(NOON.replace("open", "tripped"), given={"on": "breaker"}).given("on", "1")


@pytest.mark.parametrize(
    ("keep", "kept"),
    [
        ({"steady": 1}, [1, 0, 1]),
        ({"steady": True, "mode": "at sea"}, [0, 0, 1]),
        ({"mode": ["port", "anchor"]}, [1, 0, 0]),
        ({"stw": {"above": "3 m/s"}}, [0, 0, 1]),
        ({"shaft": {"above": "10 %", "below": "60 %"}}, [0, 1, 0]),
    ],
)
def test_keep_marks_rows(keep, kept):
    assert log(keep=keep).kept.tolist() == kept


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"keep": {"steady": 2}}, "no row of t is left"),
        ({"keep": {"stw": {"above": 6}}}, "has no unit"),
        ({"given": {"wind_from": "wind to"}}, "the key says 'from'"),
        ({"given": {"wind_from": "wnd to"}}, "has no column"),
        ({"given": {"wind_from": "shaft"}}, "cannot be converted"),
    ],
)
def test_mistakes_are_named(keys, said):
    with pytest.raises(InputError, match=said):
        log(**keys).given("wind_from", "rad")
