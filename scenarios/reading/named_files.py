"""A scenario's data, made ready to read the curves, series and hindcast that it names."""

from typing import Any

from ...components.contract import Curve, InputError
from ...components.contract.errors import Key
from ...solvers.graph.model import Array
from .data_files import DataFiles
from .fields import CurveSource, under, validate
from .gridded.weather import Gridded, is_gridded, open_weather
from .replayed_log import ReplayedLog
from .tables.curves import CurveFile, read_curve
from .tables.dates import date_text, read_date
from .tables.hindcast import KINDS, HindcastKeys, read_hindcast
from .tables.history import History
from .tables.timeline import Calendar
from .usage import note_used

_GRID_KINDS = KINDS | {"swell": ("significant_height", "peak_period", "swell_from")}


class NamedFile(dict[str, Any], CurveSource):
    """A section with a `file`. Only the key that it stands at knows what to read from it."""

    def __init__(
        self, given: dict[str, Any], key: Key, files: DataFiles, calendar: Calendar
    ) -> None:
        super().__init__(given)
        self._key, self._files, self.calendar = key, files, calendar

    def curve(self, setting: Curve) -> Array:
        keys = validate(CurveFile, self)
        with under("file"):
            file = self._files.read(self._key, keys.file)
        return read_curve(setting, str(self._key[-1]), keys, file)


def with_named_files(data: dict[str, Any], files: DataFiles) -> dict[str, Any]:
    """A copy with a `NamedFile` for each section naming one, and what a log or hindcast gives."""
    try:
        calendar = Calendar(read_date(data.get("start_date")))
    except InputError:  # There is none, or the schema tells what is wrong with it.
        calendar = Calendar()

    def copied(given: object, key: Key) -> Any:
        if isinstance(given, list):
            return [copied(item, (*key, k)) for k, item in enumerate(given)]
        if not isinstance(given, dict):
            return given
        section = {name: copied(value, (*key, name)) for name, value in given.items()}
        named = key and isinstance(given.get("file"), str)
        return NamedFile(section, key, files, calendar) if named else section

    ready: dict[str, Any] = copied(data, ())
    if ready.get("log") is not None:
        with under("log"):
            ready["log"] = log = ReplayedLog(data["log"], files, calendar)
            log.complete(ready)
    if isinstance(weather := ready.get("weather"), dict) and weather.get("hindcast") is not None:
        with under("weather", "hindcast"):
            keys = validate(HindcastKeys, weather["hindcast"])
            with under("file"):
                gridded = is_gridded(files, keys.file)
            if gridded:
                _fill_from_grid(ready, keys, files, calendar)
            else:
                _fill_weather(weather, keys, files, calendar)
    return ready


def _fill_from_grid(
    data: dict[str, Any], keys: HindcastKeys, files: DataFiles, calendar: Calendar
) -> None:
    """As `_fill_weather`. The wind has no gusts unless they are asked for, as voyages are long."""
    weather, voyage = data["weather"], data.get("voyage")
    start = voyage.get("start") if isinstance(voyage, dict) else None
    if not (isinstance(start, dict) and start.get("latitude") is not None):
        raise InputError(
            "gridded weather needs a voyage that starts at a place on the globe",
            "give `voyage.start` a latitude and a longitude; for one place, use a table",
        )
    lacking = {
        kind: [name for name in names if not _gives(weather, kind, name)]
        for kind, names in _GRID_KINDS.items()
    }
    grid = open_weather(files, keys, [k for k, names in lacking.items() if not names], calendar)
    note_used("weather", "hindcast")
    data["start_date"] = date_text(grid.start)
    for kind in grid.corridors:
        weather[kind] = section = weather.get(kind) or {}
        for name in (name.removeprefix(f"{kind}_") for name in lacking[kind]):
            section[name] = Gridded(grid, kind, name)
        if kind == "wind":
            section["gusts"] = section.get("gusts") or "none"


def _fill_weather(
    weather: dict[str, Any], keys: HindcastKeys, files: DataFiles, calendar: Calendar
) -> None:
    """What the scenario gives itself stands, and the hindcast gives the rest."""
    with under("file"):
        file = files.read(("weather", "hindcast"), keys.file)
    given = [name for kind, names in KINDS.items() for name in names if _gives(weather, kind, name)]
    hindcast = read_hindcast(file, keys, given)
    for kind, names in KINDS.items():
        for name in (name for name in names if name in hindcast.columns):
            note_used("weather", "hindcast")
            weather[kind] = section = weather.get(kind) or {}
            section[name.removeprefix(f"{kind}_")] = History(
                hindcast.source, hindcast.headings[name], hindcast.times,
                hindcast.columns[name], calendar, hindcast.max_gap, keys.after_end,
            )  # fmt: skip


def _gives(weather: dict[str, Any], kind: str, name: str) -> bool:
    """Whether the scenario gives it; or something that is no section, which the schema refuses."""
    section = weather.get(kind) or {}
    keys = ("from", "to") if name == _GRID_KINDS[kind][-1] else (name.removeprefix(f"{kind}_"),)
    return not isinstance(section, dict) or any(section.get(key) is not None for key in keys)
