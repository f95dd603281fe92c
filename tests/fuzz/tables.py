"""CSV files and workbooks, as each kind of table that a scenario or a command can name."""

import gzip
import io
from datetime import datetime, time, timedelta
from functools import cache

import numpy as np
from keelsim.components.contract.tables import Rows, Spline
from keelsim.scenarios.analyses.operability.climate import climate_of
from keelsim.scenarios.analyses.operability.scatter import read_scatter
from keelsim.scenarios.analyses.profile.modes import _times
from keelsim.scenarios.operations.scenario import Scenario, checked_file, locating, set_up
from keelsim.scenarios.operations.voyage.route import stretches
from keelsim.scenarios.reading.data_files import DataFile
from keelsim.scenarios.reading.document import Document, Place
from keelsim.scenarios.reading.tables.hindcast import HindcastKeys, read_hindcast
from keelsim.scenarios.reading.tables.history import History
from keelsim.scenarios.reading.tables.table import Table
from keelsim.scenarios.reading.tables.timeline import Calendar
from maker_files import AIS, ERA5, GPX, JRC, NDBC, OPEN_METEO, RTZ
from openpyxl import Workbook
from test_own_propellers import SERIES, TABLE
from test_tables import LEGS, NORA3_HEADS, SAVED, nora3

from fuzz.mutation import joined, mutate_bytes, mutate_file, mutate_zip, parts, zipped
from fuzz.oracle import check_finite
from fuzz.units import WORDS as UNITS

NAMES_FILES = True
WORDS = (
    *(",", ";", "\t", "|", "\n", "\n\n", '"', '""', "#", "# ", "#N/A", "nan", "-", "Total", "Sum"),
    *("time", "t", "date", "year", "month", "day", "hour", "minute", "torque", "hs", "tp", "load"),
    *("wind_from", "waves_to", "current_speed", "current_to", "north", "east", "lat", "lon"),
    *("locks", "loading", "arrive_at", "depth", "period", "from", "to", "count", "hours", "name"),
    *(" [s]", " [h]", " [%]", " [rad]", " [°W]", " (UTC+1)", " [dd/mm/yyyy]", " [mm:ss]", "[", "("),
    *(" [days since 1899-12-30]", " since ", "0001-01-01", "9999-12-31", "0000-01-01 00:00", "T"),
    *("31/01/24", "Feb", "24:00", "999999:59", " PM", "Z", "+19:59", "°", "'", "N", "W", "yes"),
    *("-999", "1e20", "1E999", "2-3", "n", "s", "b", "d", "e", "str", "XFD1048576", "A0", "0%"),
    *("//", "MM", "***", "GC", "unit", "time zone", "CET", "Europe/Oslo", "u10", "91"),
    *(" min", " | 5%", "shaft_power", "water_speed", "in_port", "duration", "swell_to"),
    *UNITS[::4],
)  # fmt: skip
_FILE = {"file": "table"}
_SCREW = {"type": "propeller", "diameter": "2 m"}
_SCENARIOS = {
    "series": {
        "components": {"it": {"type": "shaft", "inertia": "1 kg m^2"}},
        "inputs": {"it.drive_torque": _FILE | {"column": "torque"}},
    },
    "gaps": {
        "start_date": "2024-01-31 18:30",
        "components": {"it": {"type": "shaft", "inertia": "1 kg m^2"}},
        "inputs": {
            "it.drive_torque": _FILE | {"column": "torque", "max_gap": "1 h", "after_end": "hold"}
        },
    },
    "curve": {"components": {"it": {"type": "table_resistance", "power_curve": _FILE}}},
    "loads": {
        "components": {
            "it": {
                "type": "wave_load",
                "length": "80 m",
                "breadth": "18 m",
                "draught": "6 m",
                "table": _FILE,
            }
        }
    },
    "screw": {"components": {"it": _SCREW | {"series": "table", "table": _FILE}}},
    "polynomial": {"components": {"it": _SCREW | {"series": "polynomial", "polynomial": _FILE}}},
    "legs": {"ship": {"loads": {"hotel": {"bus": "b", "power": 0}}}, "voyage": {"legs": _FILE}},
    "waypoints": {"voyage": {"legs": {"out": {"speed": "10 kn", "waypoints": _FILE}}}},
}
_DATED = (
    ("time", "2024-01-31T18:30:00Z", "2024-01-31T19:00:00.5+00:00"),
    ("time", "2024-01-31 18:30", "2024-01-31 19:00"),
    ("time (UTC+1)", "31.01.24 19:30", "31.01.24 20:00"),
    ("time", "Jan 31, 2024 6:30 PM", "Jan 31, 2024 7:00 PM"),
    ("date;time", "31/01/2024;18:30", "31/01/2024;19:00"),
    ("year;month;day;hour;minute", "2024;1;31;18;30", "2024;1;31;19;0"),
    ("time [hours since 2024-01-31]", "18.5", "19"),
)
_TEXTS = {
    "series": SAVED.values(),
    "gaps": [f"{head};torque [kNm]\n{first};1\n{last};2\n" for head, first, last in _DATED],
    "hindcast": [
        *(nora3([0, 1, 3], head) for head in NORA3_HEADS),
        *(ERA5, NDBC, OPEN_METEO),
        "t [h],wind_speed [kn],wind_to [deg],current_speed [m/s],current_from [deg]\n"
        "0,9,90,1,0\n1,-999,999,,\n2,12,80,0.5,10\n",
    ],
    "curve": ["speed [kn],power [kW]\n0,0\n8,250\n14,1600\n", "P;v\nMW;m/s\n1,6;7\n0;0\n"],
    "loads": [
        "from [deg],period [s],x [kN/m^2],y [kN/m^2],yaw [kNm/m^2]\n"
        + "".join(f"0,{t},-30,0,0\n90,{t},0,-200,500\n180,{t},30,0,0\n" for t in (5, 12))
    ],
    "screw": [TABLE],
    "polynomial": [SERIES],
    "legs": [
        *(LEGS, JRC, RTZ),
        "waypoint,lat,lon,speed [kn],depth [m]\npier,60,-5.5,,\nbuoy,60 15.5 N,5.5 W,10,20\n",
        "name,share [%],speed [kn],on_station,heading [deg]\n"
        "out,50,9,no,\nwork,30,0,yes,20\nwait,20,,yes,weathervane\n",
        "distance [km],speed [kn],locks,lock_time\n20,6,1,0:20\n",
        "name,distance [nmi],shaft_speed [rpm],swell_height [m],swell_period [s],swell_from [deg],"
        "ordered_fuel,eu,cargo [t],canal_width [m],depth [m],hotel [kW]\n"
        "out,90,80,2,11,270,mgo,within,500,,,90\nin,9,40,,,,,,0,60,8,\n",
    ],
    "waypoints": [
        *(AIS, GPX),
        "Lat;Lon\n60°00,0'N;005°30'W\nN60 06;5.5 W\n60°15'30\"N;-5.5E0\n",
        "north [km],east [nmi]\n0,0\n4,16\n2,30\n",
    ],
    "scatter": [
        "Hs [m] \\ Tz [s],4-6,7,Sum\n0-1,10,-,10\n1.5,3 %,2,5\nSum,13,2,15\n",
        "hs [m],tp [s],waves_from [deg],hours [h]\n1,6,0,100\n3,9,90,20\n",
    ],
}
_SHEETS = {
    "series": [["time", "torque [kNm]"], [time(0, 0), 1], [timedelta(hours=30), 2.5]],
    "gaps": [
        ["time", "torque [kNm]"],
        [datetime(2024, 1, 31, 18), 1, True],
        [datetime(2024, 1, 31, 19), 2],
    ],
    "curve": [["speed [kn]", "power [kW]"], [0, 0], [8, 250.5], [14, 1600, "=B3*6"]],
    "scatter": [["Hs/Tp", 5, 7.5], [0.5, 10, None], ["1-2", 3, 2]],
}


def workbook(rows):
    book, stream = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(stream)
    return stream.getvalue()


def _stored(text):
    """A series as a result holds it."""
    table = Table(DataFile((), "table", "table", text.encode()), ["torque"])
    table.cells("time"), table.cells("torque")
    return table.extract()


@cache
def seeds():
    texts = [joined(kind, text) for kind, texts in _TEXTS.items() for text in texts]
    stored = [joined("series", _stored(SAVED["settled elsewhere"]))]
    packed = [joined("legs", zipped({"a.rtz": RTZ})), joined("hindcast", zipped({"a.csv": ERA5}))]
    packed.append(joined("hindcast", gzip.compress(NDBC.encode(), mtime=0)))
    return (
        texts + stored + packed + [joined(kind, workbook(rows)) for kind, rows in _SHEETS.items()]
    )


def mutate(case, random):
    kind, content = parts(case)
    if content.startswith(b"PK"):
        return joined(kind, mutate_zip(content, random, WORDS, "worksheets"))
    if content.startswith(b"\x1f\x8b"):
        return joined(kind, mutate_bytes(content, random))
    return joined(kind, mutate_file(content, random, WORDS))


def read(case, folder):
    kind, content = parts(case)
    changes = {"duration": "60 s"} | _SCENARIOS.get(kind, {})
    document = Document(changes, {(): Place("case.yaml", folder)})
    with document.locating():
        if kind == "scatter":
            check_finite(read_scatter(DataFile((), "table", "table", content)))
        elif kind not in _SCENARIOS:
            _read_hindcast(content)
        else:
            (folder / "table").write_bytes(content)
            _read_named(Scenario("case", document))


def _read_named(scenario):
    if "voyage" in scenario._document.data:
        with locating(scenario):
            check_finite(voyage := checked_file(scenario).voyage)
            _times(voyage) if voyage.is_profile else stretches(voyage)
    else:
        setup, _, files = set_up(scenario)
        files.kept()
        parts = setup.system.components.values()
        values = [value for part in parts for value in part.values.values()]
        check_finite(
            [value.data if isinstance(value, Rows | Spline) else value for value in values]
        )


def _read_hindcast(content):
    hindcast = read_hindcast(DataFile((), "table", "table", content), HindcastKeys(file="table"))
    assert np.all(np.diff(hindcast.times.seconds) > 0), "the time does not rise"
    for name, values in hindcast.columns.items():
        history = History(
            "table", name, hindcast.times, values, Calendar(), hindcast.max_gap, "hold"
        )
        check_finite(history.points(7200))
        history.bridged(7200)
    check_finite(climate_of(hindcast))
