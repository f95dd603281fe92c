"""A scenario's data, made ready to read the curves, series and hindcast that it names."""

from collections.abc import Callable
from typing import Any

from ..components.contract import Curve, InputError
from ..components.contract.errors import Key
from ..solvers.model import Array
from .data_files import DataFiles
from .fields import CurveSource, under, validate
from .tables.curves import CurveFile, read_curve
from .tables.dates import read_date
from .tables.hindcast import KINDS, HindcastKeys, read_hindcast
from .tables.history import History
from .tables.timeline import Calendar
from .usage import note_used

ReadFile = Callable[[Key, str], tuple[str, bytes]]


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
            source, content = self._files.pair(self._key, keys.file)
        return read_curve(setting, str(self._key[-1]), keys, source, content)


def with_named_files(data: dict[str, Any], files: DataFiles) -> dict[str, Any]:
    """A copy with a `NamedFile` for each section that names one, and the hindcast's weather."""
    try:
        calendar = Calendar(read_date(data.get("start_date")))
    except InputError:  # There is none, or the schema tells what is wrong with it.
        calendar = Calendar()

    def copied(given: Any, key: Key) -> Any:
        if isinstance(given, list):
            return [copied(item, (*key, k)) for k, item in enumerate(given)]
        if not isinstance(given, dict):
            return given
        section = {name: copied(value, (*key, name)) for name, value in given.items()}
        named = key and isinstance(given.get("file"), str)
        return NamedFile(section, key, files, calendar) if named else section

    ready: dict[str, Any] = copied(data, ())
    if isinstance(weather := ready.get("weather"), dict) and weather.get("hindcast") is not None:
        with under("weather", "hindcast"):
            _fill_weather(weather, files, calendar)
    return ready


def _fill_weather(weather: dict[str, Any], files: DataFiles, calendar: Calendar) -> None:
    """What the scenario gives itself stands, and the hindcast gives the rest."""
    keys = validate(HindcastKeys, weather["hindcast"])
    with under("file"):
        source, content = files.pair(("weather", "hindcast"), keys.file)
    hindcast = read_hindcast(source, content, keys)
    for kind, names in KINDS.items():
        section = weather.get(kind) or {}
        if names[0] not in hindcast.columns or not isinstance(section, dict):
            continue
        weather[kind] = section
        for name in names:
            key = name.removeprefix(f"{kind}_")
            if all(
                section.get(k) is None for k in (("from", "to") if name == names[-1] else [key])
            ):
                note_used("weather", "hindcast")
                section[key] = History(
                    hindcast.source, hindcast.headings[name], hindcast.times,
                    hindcast.columns[name], calendar, hindcast.max_gap, keys.after_end,
                )  # fmt: skip
