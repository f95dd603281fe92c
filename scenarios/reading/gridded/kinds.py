"""Which variables give the wind, the waves, the swell and the current, and how.

Variables are found by their CF standard names, by the keys of a hindcast, or by these names of ERA5
and of Copernicus Marine. `time_column` names the axis of time.

- The wind at 10 m is `u10` and `v10`, or `eastward_wind` and `northward_wind`.
- The wind sea is `shww`, `mpww` and `mdww`, or `VHM0_WW`, `VTM01_WW` and `VMDR_WW`.
- The swell is `shts`, `mpts` and `mdts`, or `VHM0_SW1`, `VTM01_SW1` and `VMDR_SW1`. Copernicus's
  lesser swells are added to its first, if the file has `VHM0` or `VHM0_SW2`.
- Unless the file has both of those, the sea is one: `swh`, `pp1d` or `mwp`, and `mwd`; or `VHM0`,
  `VTPK` or `VTM10`, and `VMDR`.
- The current at the surface is `utotal` and `vtotal`, or else `uo` and `vo`.

A mean period is turned into the peak period of a JONSWAP sea, and the run's approximations say so.
Several files may hold different variables, each kind on its own grid, or different months. With no
`start_date`, the voyage starts when all kinds of weather have begun.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from math import pi

import numpy as np

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ....components.contract.units import show
from ....components.environment.weather_field import as_channels
from ....solvers.graph.model import Array
from ..fields import under
from ..tables.dates import date_text
from ..tables.headings import Heading
from ..tables.hindcast import (
    COMPONENTS,
    PEAK_OVER_MEAN,
    SIZES,
    WIND_SHEAR,
    HindcastKeys,
    check_sense,
)
from .mesh import Indices
from .netcdf import Archive, Variable

_PEAK_OVER_FIRST_MEAN = 1.198
"""Tp over m₀/m₁ of a JONSWAP spectrum with γ = 3.3, by integration."""
_FIRST = {"wind": ("{}-component_of_wind_height_above_ground",), "current": ("{}total",)}
"""GFS's wind; and Copernicus's current with its tides, which stands before that without."""
_WAVES = "sea_surface_wave_"
_TOTAL = (
    ("VHM0", *SIZES["significant_height"][2]),
    {
        "VTPK": 1.0, "pp1d": 1.0, "peak_period": 1.0,
        f"{_WAVES}period_at_variance_spectral_density_maximum": 1.0,
        "mwp": PEAK_OVER_MEAN, "VTM10": PEAK_OVER_MEAN,
    },
    ("mwd", "VMDR", f"{_WAVES}from_direction"),
)  # fmt: skip
_PARTITIONS = {
    "waves": (
        ("shww", "VHM0_WW"),
        {"mpww": PEAK_OVER_MEAN, "VTM01_WW": _PEAK_OVER_FIRST_MEAN},
        ("mdww", "VMDR_WW"),
    ),
    "swell": (
        ("shts", "VHM0_SW1"),
        {"mpts": PEAK_OVER_MEAN, "VTM01_SW1": _PEAK_OVER_FIRST_MEAN},
        ("mdts", "VMDR_SW1"),
    ),
}
"""ERA5's and Copernicus's names: heights; periods, with Tp over each; and directions from."""
_MOST = {"wind": 120.0, "current": 15.0, "height": 35.0, "period": 50.0, "direction": 2 * pi + 1e-3}
_RIPPLE = 0.1
"""In metres: a sea so low needs no period and no direction, and models may give it none."""


@dataclass
class Source:
    """The variables of one kind of weather, by their part in it, each with a factor."""

    kind: str
    variables: dict[str, Variable]
    factors: dict[str, float] = field(default_factory=dict)
    turn: float = 0.0
    """What makes its direction one from which it comes."""

    def __post_init__(self) -> None:
        self.first, *others = self.variables.values()
        for other in others:
            if other.mesh != self.first.mesh or not np.array_equal(other.times, self.first.times):
                raise InputError(
                    f"'{self.first.name}' and '{other.name}' differ in their grid or their times",
                    "download them together",
                )

    def read(self, cells: Indices, steps: range) -> Array:
        """Return the channels of a `WeatherField`, by cell, time and channel. NaN is missing."""
        read = {part: self._checked(part, cells, steps) for part in self.variables}
        if "east" in read:
            return np.stack([read["north"].T, read["east"].T], -1)
        direction = read["direction"] + self.turn
        if "speed" in read:
            return np.stack([x.T for x in as_channels(read["speed"], direction + pi)], -1)
        height, period = read["height"], np.where(read["period"] > 0, read["period"], np.nan)
        if "total" in read:
            height = np.fmax(height, np.sqrt(np.maximum(read["total"] ** 2 - read["sea"] ** 2, 0)))
        elif "second" in read:
            height = np.hypot(height, np.nan_to_num(read["second"]))
        channels = np.stack([x.T for x in as_channels(height, direction, period)], -1)
        channels[(height.T < _RIPPLE) & np.isnan(channels).any(-1)] = 0
        return channels

    def _checked(self, part: str, cells: Indices, steps: range) -> Array:
        variable = self.variables[part]
        values = variable.read(cells, steps)
        most = _MOST.get(part) or _MOST.get(self.kind) or _MOST["height"]
        least = -most if part in ("east", "north", "direction") else -1e-2
        for step, cell in np.argwhere((values < least) | (values > most))[:1].tolist():
            when, unit = date_text(variable.times[steps[step]]), _unit(part)
            raise InputError(
                f"'{variable.name}' is {show(float(values[step, cell]), unit)} on {when}, which "
                "nature does not give",
                "check its attributes `units`, `scale_factor` and `_FillValue`",
            )
        return np.asarray(
            np.maximum(values, least if least < -1 else 0) * self.factors.get(part, 1)
        )


def _unit(part: str) -> str:
    units = {"period": "s", "direction": "rad", "east": "m/s", "north": "m/s", "speed": "m/s"}
    return units.get(part, "m")


class Finder:
    """Finds the sources in an archive. `notices` tell what it had to assume."""

    def __init__(self, archive: Archive, keys: HindcastKeys) -> None:
        self._archive, self._keys, self.notices = archive, keys, list[str]()

    def sources(self, given: Collection[str]) -> list[Source]:
        """`given` are the kinds that the scenario gives whole. Its waves are the whole sea."""
        found = [self._flow(kind) for kind in ("wind", "current") if kind not in given]
        found += [] if "waves" in given else self._seas()
        return [source for source in found if source and source.kind not in given]

    def _named(self, key: str) -> str | None:
        if not (name := getattr(self._keys, key)):
            return None
        if not (found := self._archive.first_of(name)):
            remedy = suggest(name, self._archive.files)
            raise InputError(f"there is no variable '{name}'", remedy, (key,))
        return found

    def _source(self, kind: str, names: dict[str, str | None], **factors: float) -> Source:
        have = next(name for name in names.values() if name)
        for part in (part for part, name in names.items() if not name):
            key = {"height": "significant_height", "period": "peak_period"}.get(part)
            key = key or f"{kind}_{'from' if part == 'direction' else part}"
            raise InputError(
                f"it has '{have}', but no variable is known to be the {part} of the {kind}",
                f"download that too, or name it with `{key}: NAME`",
            )
        variables = {k: Variable(self._archive, x, _unit(k)) for k, x in names.items() if x}
        source = Source(kind, variables, factors)
        for sense in ("from", "to") if "direction" in variables and kind != "swell" else ():
            if getattr(self._keys, f"{kind}_{sense}"):
                own = variables["direction"]
                with under(f"{kind}_{sense}"):
                    check_sense(
                        sense, Heading(own.meaning, f"{own.name} {own.meaning}".strip(), "")
                    )
                source.turn = pi * (sense == "to")
        return source

    def _direction(self, kind: str) -> str | None:
        names = [name for sense in ("from", "to") if (name := self._named(f"{kind}_{sense}"))]
        if len(names) > 1:
            raise InputError(f"the {kind} has two directions", f"give {kind}_from or {kind}_to")
        return names[0] if names else None

    def _flow(self, kind: str) -> Source | None:
        polar = {"speed": self._named(f"{kind}_speed"), "direction": self._direction(kind)}
        names = {part: self._named(f"{kind}_{part}") for part in ("east", "north")}
        if any(polar.values()) and any(names.values()):
            raise InputError(f"the {kind} is named twice", "name its components, or its speed")
        if not any(names.values()):
            for part, letter, usual in zip(names, "uv", COMPONENTS[kind], strict=True):
                first = (name.format(letter) for name in _FIRST[kind])
                names[part] = self._archive.first_of(*first, *usual)
        if any(polar.values()) or not any(names.values()):
            speed = polar["speed"] or self._archive.first_of(*SIZES[f"{kind}_speed"][2])
            names = polar | {"speed": speed}
        if not any(names.values()):
            return None
        factor = 1.0
        if kind == "wind" and (height := self._keys.wind_height):
            factor = (10 / height) ** WIND_SHEAR
            self.notices.append(
                f"the wind at 10 m is assumed to be {factor:.3f} times that at {height:g} m, by a "
                f"power law of {WIND_SHEAR}"
            )
        return self._source(kind, names, east=factor, north=factor, speed=factor)

    def _seas(self) -> list[Source | None]:
        """The wind sea and the swell, if it has both whole; or else the sea as one."""
        first_of = self._archive.first_of
        named = {
            "height": self._named("significant_height"),
            "period": self._named("peak_period"),
            "direction": self._direction("waves"),
        }
        parts = {kind: self._find(*usual) for kind, usual in _PARTITIONS.items()}
        whole = {k: named[k] or name for k, name in self._find(*_TOTAL).items()}
        if not any(named.values()) and all(all(names.values()) for names in parts.values()):
            swell = parts["swell"]
            if swell["height"] != first_of("shts"):  # It is the largest of several swells.
                rest = {"total": whole["height"], "sea": parts["waves"]["height"]}
                rest = rest if whole["height"] else {"second": first_of("VHM0_SW2")}
                if all(rest.values()):
                    swell |= rest
                    self.notices.append(
                        "all swell is assumed to have the period and the direction of the largest"
                    )
            return [self._sea(kind, names, _PARTITIONS[kind][1]) for kind, names in parts.items()]
        if not any(whole.values()) and (
            some := [x for k in parts.values() for x in k.values() if x]
        ):
            raise InputError(
                f"it has '{some[0]}', which is only a part of the sea",
                "download the height, the period and the direction of both wind sea and swell, or "
                "of the two combined",
            )
        periods = {} if named["period"] else _TOTAL[1]
        return [self._sea("waves", whole, periods)] if any(whole.values()) else []

    def _find(self, *usual: Collection[str]) -> dict[str, str | None]:
        parts = zip(("height", "period", "direction"), usual, strict=True)
        return {part: self._archive.first_of(*names) for part, names in parts}

    def _sea(self, kind: str, names: dict[str, str | None], periods: dict[str, float]) -> Source:
        period = names["period"]
        factor = next((x for k, x in periods.items() if self._archive.first_of(k) == period), 1.0)
        if factor != 1:
            self.notices.append(
                f"the peak period of the {kind} is assumed to be {factor} times '{period}', as in "
                "a JONSWAP sea"
            )
        return self._source(kind, names, period=factor)
