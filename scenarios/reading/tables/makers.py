"""What the makers of weather files state elsewhere, or above the headings: units, senses and zones.

Sources: ECMWF's parameter database (ERA5), NDBC's measurement descriptions, Open-Meteo's API
documentation, Copernicus Marine's wave products, and the files that metocean-api writes.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from .headings import Heading, is_unit, plain
from .layout import is_comment
from .numbers import EXACT
from .rows import Row
from .zones import zone_in


class _Variable(NamedTuple):
    role: str
    unit: str
    meaning: str = ""
    gap_mark: float | None = None


_WIND_FROM, _WAVES_FROM = "wind_from_direction", "sea_surface_wave_from_direction"
_NORA3 = {
    r"wind_speed_\d+m": _Variable("", "m/s", "wind_speed"),
    r"wind_direction_\d+m": _Variable("", "deg", _WIND_FROM),
    r"hs(_sea|_swell)?": _Variable("", "m"),
    r"(tp|tm1|tm2|tmp)(_sea|_swell)?": _Variable("", "s"),
    r"pdir|thq(_sea|_swell)?": _Variable("", "deg", "sea_surface_wave_to_direction"),
}
_ERA5 = {
    r"[uv]100?n?": _Variable("", "m/s"),
    r"swh|shww|shts": _Variable("", "m"),
    r"pp1d|mpww|mpts": _Variable("", "s"),
    r"mwp": _Variable("mean_period", "s"),
    r"mwd|mdww|mdts": _Variable("", "deg", _WAVES_FROM),
}
_NDBC = {
    r"wdir|wd": _Variable("wind_from", "deg", _WIND_FROM, 999),
    r"wspd": _Variable("wind_speed", "m/s", gap_mark=99),
    r"gst": _Variable("", "m/s", gap_mark=99),
    r"wvht": _Variable("significant_height", "m", gap_mark=99),
    r"dpd": _Variable("peak_period", "s", gap_mark=99),
    r"apd": _Variable("", "s", gap_mark=99),
    r"mwd": _Variable("waves_from", "deg", _WAVES_FROM, 999),
    r"atmp|wtmp|dewp": _Variable("", "degC", gap_mark=999),
}
_OPEN_METEO = {
    r"wind_?direction_\d+m.*": _Variable("", "deg", _WIND_FROM),
    r"wave_height": _Variable("significant_height", "m"),
    r"wave_peak_period": _Variable("peak_period", "s"),
    r"wave_period": _Variable("mean_period", "s"),
    r"(.*_)?wave_direction.*": _Variable("", "deg", _WAVES_FROM),
    r"ocean_current_velocity": _Variable("current_speed", ""),
    r"ocean_current_direction": _Variable("current_to", "deg", "sea_water_velocity_to_direction"),
}
_COPERNICUS = {
    r"vhm0": _Variable("significant_height", "m"),
    r"vtpk": _Variable("peak_period", "s"),
    r"vtm10": _Variable("mean_period", "s"),
    r"vmdr": _Variable("waves_from", "deg", _WAVES_FROM),
    r"uo|vo": _Variable("", "m/s"),
}
HEADINGS = ("WSPD", "WVHT", "wave_height", "ocean_current_velocity", "VHM0")
"""By which a maker's row of headings is found."""


def described(
    headings: list[Heading], notes: Sequence[Row], first_row: Sequence[str]
) -> tuple[list[Heading], set[int]]:
    """The headings with all that is known of them, and the lines of the notes that told it."""
    names = {heading.name.lower().replace(" ", "_") for heading in headings}
    comments = [",".join(filter(None, cells)) for _, cells in notes if is_comment(cells)]
    headings = _with_descriptions(headings, comments)
    if any(text.upper().startswith("#NORA3") for text in comments):
        headings = _known_as(headings, _NORA3)
    if names >= {"u10", "v10"} or ("valid_time" in names and names & {"swh", "mwd"}):
        headings = [_not_a_period(heading) for heading in _known_as(headings, _ERA5)]
    if names >= {"mm", "dd", "hh"} and names & {"wspd", "wvht"}:
        headings = _known_as(headings, _NDBC)
    if "vhm0" in names or names >= {"uo", "vo"}:
        headings = _known_as(headings, _COPERNICUS)
    if site := _open_meteo_site(notes):
        zone, lines = site
        headings = _known_as(headings, _OPEN_METEO)
        return [_open_meteo_time(h, zone, first_row) for h in headings], lines
    for line, cells in notes:
        said = re.search(
            r"(?i)\b(time ?_?zone|times?( (are|is))? in|local time)\b(.*)", " ".join(cells)
        )
        if said and (zone := zone_in(said[4])):
            return [replace(heading, zone=zone) for heading in headings], {line}
    return headings, set()


def _known_as(headings: list[Heading], variables: Mapping[str, _Variable]) -> list[Heading]:
    """What the file states itself stands."""

    def known(heading: Heading) -> Heading:
        name = heading.name.lower().replace(" ", "_")
        for usual in [v for form, v in variables.items() if re.fullmatch(form, name)][:1]:
            unit = heading.unit if heading.unit not in ("", "-") else usual.unit
            meaning = heading.meaning or usual.meaning
            return replace(
                heading, unit=unit, meaning=meaning, role=usual.role, gap_mark=usual.gap_mark
            )
        return heading

    return list(map(known, headings))


def _with_descriptions(headings: list[Heading], comments: Sequence[str]) -> list[Heading]:
    """From comments like `#hs;standard name;long name;m`, as metocean-api writes them."""
    stated = {}
    for text in comments:
        if len(fields := text.split(";" if text.count(";") >= 3 else ",")) >= 4:
            stated[plain(fields[0][1:])] = (
                fields[1].strip(" -"),
                fields[-1].partition(",")[0].strip(),
            )

    def completed(heading: Heading) -> Heading:
        meaning, unit = stated.get(plain(heading.name), ("", ""))
        unit = (unit if heading.unit == "-" else "") or heading.unit or unit
        return replace(heading, unit=unit, meaning=meaning)

    return list(map(completed, headings)) if "variablename" in stated else headings


def _not_a_period(heading: Heading) -> Heading:
    """In ERA5, `tp` is the rain."""
    is_rain = heading.name.lower() == "tp" and (heading.unit == "m" or not is_unit(heading.unit))
    return replace(heading, name="total precipitation") if is_rain else heading


def _open_meteo_site(notes: Sequence[Row]) -> tuple[str, set[int]] | None:
    """The time zone in the two lines that head its files, and their numbers."""
    for (line, names), (below, values) in pairwise(notes):
        if offsets := [k for k, name in enumerate(names) if plain(name).startswith("utcoffset")]:
            cell = "".join(values[offsets[0] : offsets[0] + 1]).removeprefix(EXACT)
            # Whatever a spreadsheet made of it, the number is whole.
            digits = re.sub(r"[., ](?=\d00$)", "", cell.replace("−", "-"))
            try:
                hours, minutes = divmod(abs(round(float(digits) / 60)), 60)
            except (ValueError, OverflowError):
                return f"{cell} seconds", {line, below}  # It is refused with the first date.
            return f"UTC{'-' if digits[0] == '-' else '+'}{hours:02}:{minutes:02}", {line, below}
    return None


def _open_meteo_time(heading: Heading, zone: str, first_row: Sequence[str]) -> Heading:
    """Its dates are local, with one offset for the whole file. Its Unix times are in UTC."""
    if plain(heading.name) == "time" and re.fullmatch(r"-?\d{8,10}", first_row[heading.position]):
        return replace(heading, unit="s since 1970-01-01")
    return replace(heading, zone=zone)
