"""Ships' logs, for a replay or a calibration. A case's first line holds the log's keys."""

import json
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path
from unittest.mock import patch

import numpy as np
from keelsim.scenarios.analyses.calibration import calibration
from keelsim.scenarios.analyses.calibration.schema import CalibrationStudy
from keelsim.scenarios.operations.scenario import Scenario, read_document, set_up
from keelsim.scenarios.reading.data_files import DataFile
from keelsim.scenarios.reading.document import Document, Place
from keelsim.scenarios.reading.fields import validate
from keelsim.scenarios.reading.replayed_log import ReplayKeys

from fuzz import tables
from fuzz.data import as_data, keys_of, mutate_data, vocabulary
from fuzz.mutation import joined, mutate_file, mutate_zip, parts
from fuzz.oracle import Enough, check_finite

NAMES_FILES = True
_WORDS = (*tables.WORDS, "open", "closed", "on", "NNE", "VAR", "calm", "Bft", " [Bft]", "-32768")
_SHAFT = {"components": {"shaft": {"type": "shaft", "inertia": "10 kg m^2"}}}
_PLANT = {
    "buses": {"main": {"voltage": "440 V", "frequency": "60 Hz"}},
    "gensets": {f"dg{k}": {"bus": "main", "engine_power": "500 kW"} for k in (1, 2)},
    "loads": {"hotel": {"bus": "main", "power": "1 kW"}},
}
_BOAT = _PLANT | {
    "hull": {"length": "30 m", "breadth": "7 m", "draught": "2.5 m", "displacement": "300 t"},
    "drive_model": "map",
    "thrusters": {
        "aft": {
            "type": "azimuth", "bus": "main", "x": "-13 m", "speed": "300 rpm", "pitch_ratio": 1,
            "propeller": {"series": "Ka-19A", "diameter": "1.5 m"},
            "motor": {
                "type": "permanent_magnet", "rated_power": "400 kW", "rated_voltage": "440 V",
                "rated_speed": "300 rpm",
            },
        }
    },
}  # fmt: skip
_REPLAYED = {"shaft": _SHAFT, "plant": {"ship": _PLANT}, "boat": {"ship": _BOAT}}
_NOON = [
    ["date", "mode", "hours", "distance", "draught", "wind", "from", "course", "fuel", "rpm"],
    ["", "", "h", "nmi", "m", "Bft", "", "deg", "t", "rpm"],
    *(
        [datetime(2024, 1, 13 + k, 12), "at sea", 24, 270 + 9 * k, 14.2, k, "NNE", 90, 20.5 + k, 70]
        for k in range(6)
    ),
]
_OF_NOON = {
    "log": {
        "keep": {"mode": ["at sea", "drifting"]},
        "given": {
            "distance": "distance", "duration": "hours", "draught": "draught", "heading": "course",
            "wind_speed": "wind", "wind_from": "from",
        },
        "measured": {"me.fuel_used": "fuel", "propeller.propeller_speed": "rpm"},
    },
    "fit_until": "2024-01-18",
    "cleaned": ["2024-01-14"],
    "fit": ["fouling"],
}  # fmt: skip
_SENSORS = (
    "t [h];sog [kn];shaft [%];aw [m/s];awa [deg];hdg [deg];hs [m];tp [s];set [deg];drift [kn];"
    "depth [m];me [l/h];aux;steady\n"
    + "".join(f"{k};12,{k};8{k};9;30;10;1,5;8;90;0,5;60;90{k};36;{k % 5}\n" for k in range(7))
    + "7;-999;0;;;;;;;;12;0;72;1\n"
)
_SEA = {"heading": "hdg", "significant_height": "hs", "peak_period": "tp", "waves_from": "awa"}
_SWELL = {"heading": "hdg", "swell_height": "hs", "swell_period": "tp", "swell_from": "awa"}
_WIND = {"apparent_wind_speed": "aw", "apparent_wind_from": "awa"}
_CURRENT = {"current_speed": "drift", "current_to": "set", "depth": "depth"}
_FUEL = {"me.fuel_rate": {"column": ["me", "aux"], "unit": "l/h", "times": "850 kg/m^3"}}
_SHAFT_SPEED = {"column": "shaft", "times": "90 rpm"}
_POWERS = [
    ["time", "hotel [kW]", "breaker", "meter [kW]", "good"],
    *(
        [datetime(2024, 3, 1) + timedelta(minutes=k), 100 + k, word, 110.5, True]
        for k, word in enumerate(("open", "closed", "closed", "open"))
    ),
]
_OF_POWERS = {
    "keep": {"good": True},
    "given": {"hotel.power": "hotel", "dg2.closed": "breaker"},
    "measured": {"dg*.power": "meter"},
}
_TORQUES = "t [s],torque [Nm],speed [rpm]\n5,1,0\n6,,1.5\n7,2,\n9,2,4\n"
_OF_TORQUES = {"given": {"shaft.drive_torque": "torque"}, "measured": {"shaft.speed": "speed"}}
_BY_GIVEN = (
    {"aft.speed": _SHAFT_SPEED, "aft.azimuth": "awa", "wind_speed": "aw", "wind_from": "set"},
    {"speed": "sog", "current_speed": "drift", "current_to": "set"} | _SEA,
)


def _csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@cache
def _examples():
    return [
        *((_OF_NOON, save(_NOON)) for save in (_csv, tables.workbook)),
        *(({"on": "plant", "log": _OF_POWERS}, save(_POWERS)) for save in (_csv, tables.workbook)),
        (
            {
                "log": {"given": {"speed": "sog"} | _SEA | _WIND | _CURRENT, "measured": _FUEL},
                "fit_where": {"steady": {"above": 0, "below": 9}},
                "fit_until": "9 h",
            },
            _SENSORS,
        ),
        (
            {
                "log": {
                    "keep": {"sog": {"above": "3 kn"}},
                    "given": {"shaft_speed": _SHAFT_SPEED} | _SWELL,
                    "measured": {"water_speed": "sog"},
                }
            },
            _SENSORS,
        ),
        *(
            ({"on": "boat", "log": {"given": given, "measured": {"water_speed": "sog"}}}, _SENSORS)
            for given in _BY_GIVEN
        ),
        ({"on": "shaft", "log": _OF_TORQUES | {"max_gap": "5 s", "start": "6 s"}}, _TORQUES),
        (
            {"on": "shaft", "duration": "9 s", "log": _OF_TORQUES | {"after_end": "hold"}},
            _TORQUES.replace(",,", ",1,"),
        ),
    ]


@cache
def _vocabulary():
    return vocabulary((keys for keys, _ in _examples()), [keys_of(ReplayKeys)])


def seeds():
    return [joined(json.dumps(keys), content) for keys, content in _examples()]


def mutate(case, random):
    line, content = parts(case)
    if random.random() < 0.3 and (keys := as_data(line.encode("latin-1"))):
        mutate_data(keys, random, _vocabulary())
        return joined(json.dumps(keys), content)
    if content.startswith(b"PK"):
        return joined(line, mutate_zip(content, random, _WORDS, "worksheets"))
    return joined(line, mutate_file(content, random, _WORDS))


def read(case, folder):
    """`on` says what replays it. Without that, the bulk carrier is fitted to it."""
    line, content = parts(case)
    keys = as_data(line.encode("latin-1")) or {}
    if isinstance(keys.get("log"), dict):
        keys["log"]["file"] = "log"
    if replayed := _REPLAYED.get(str(keys.pop("on", None))):
        (folder / "log").write_bytes(content)
        _replay(Document(keys | replayed, {(): Place("case.yaml", folder)}))
    else:
        keys |= {"study": "calibration", "ship": "bulk-carrier"}
        with Document(keys, {(): Place("case.yaml", folder)}).locating():
            study, file = validate(CalibrationStudy, keys), DataFile((), "log", "log", content)
            with patch.object(calibration, "LoggedShip", _check_rows):
                calibration.Calibration(study, _bulk_carrier(), file)


def _replay(document):
    setup, _, files = set_up(Scenario("case", document))
    check_finite([setup.duration, setup.interval, setup.system.constants, setup.system.initial])
    check_finite([part.values for part in setup.system.components.values()])
    for each in setup.comparisons:
        check_finite([each.times, np.nan_to_num(each.logged.values, posinf=np.inf, neginf=np.inf)])
    files.kept()


@cache
def _bulk_carrier():
    ship = read_document("bulk-carrier", "vessels", Path()).data
    return Scenario("ship", Document({"duration": "1 s", "ship": ship}, {(): Place("", Path())}))


def _check_rows(vessel, keys, rows):
    """Those that a calibration would fit. NaN is a figure that is not known."""
    check_finite([rows.time, rows.current, rows.draught, rows.wind_speed, rows.loads])
    check_finite(np.fmax(rows.water_speed, rows.order))
    assert not np.isinf([*rows.measured.T, *rows.waves, *rows.swell]).any(), "not finite: a row"
    check_finite(np.log(rows.measured[~np.isnan(rows.measured)]))
    raise Enough
