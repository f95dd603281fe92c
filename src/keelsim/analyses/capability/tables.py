"""Capability as the tables that its command prints."""

from collections.abc import Iterator
from math import degrees, inf, pi
from statistics import median

from ...results.table import Table
from ...scenarios.analyses.capability.drift_off import DriftOff
from ...scenarios.analyses.capability.envelope import INTACT, Envelope, Limit
from ...scenarios.analyses.capability.given_weather import Consequence, GivenWeather
from ...scenarios.vessel.steady_hull import Conditions

_SHOWN_EVERY = 30
"""In degrees. The files hold every direction."""


def _shown(directions: range) -> Iterator[tuple[int, str]]:
    return ((k, f"{angle}°") for k, angle in enumerate(directions) if angle % _SHOWN_EVERY == 0)


def least(limits: list[Limit]) -> str:
    return _value(min(limits, key=lambda limit: limit.rank))


def _value(limit: Limit) -> str:
    return "none" if limit.value is None else f"{limit.value:g}"


def envelope_rows(envelope: Envelope) -> Iterator[list[str]]:
    cases, worst = list(envelope.cases.values()), envelope.worst()
    for k, direction in _shown(envelope.directions):
        why = [", ".join(envelope.cases[INTACT][k].limited_by)]
        why += [", ".join(limit.limited_by) for _, limit in worst[k : k + 1]]
        yield [direction, *(_value(limits[k]) for limits in cases), *why]
    yield ["least", *map(least, cases)]


def spread_table(envelope: Envelope) -> Table:
    """It has no rows unless there are several seeds."""

    def spread(case: str, k: int) -> str:
        winds = sorted(max(own[case][k].rank, 0) for own in envelope.seeds.values())
        return f"{winds[0]:g} to {winds[-1]:g} ({median(winds):g})"

    shown = _shown(envelope.directions) if len(envelope.seeds) > 1 else ()
    rows = ([direction, *(spread(case, k) for case in envelope.cases)] for k, direction in shown)
    title = f"Spread over {len(envelope.seeds)} seeds: lowest to highest (median), in m/s"
    return Table(title, rows, ["from", *envelope.cases])


def drift_table(drift: DriftOff) -> Table:
    def text(time: float | None) -> str:
        return f"over {drift.duration:.0f}" if time is None else f"{time:.0f}"

    columns = drift.times.values()
    rows = [
        [label, *(text(times[k]) for times in columns)] for k, label in _shown(drift.directions)
    ]
    shortest = (min((t for t in times if t is not None), default=None) for times in columns)
    circles = [f"{name}, {radius:g} m" for name, radius in drift.radii.items()]
    rows.append(["least", *map(text, shortest)])
    return Table("Drift-off: seconds to each circle", rows, ["from", *circles])


def weather_in_words(weather: Conditions) -> str:
    def off_bow(angle: float) -> str:
        return f"from {round(degrees(angle)) % 360}°"

    def sea(height: float, period: float, angle: float) -> str:
        return f"{height:.3g} m, {period:.3g} s {off_bow(angle)}"

    sizes = weather.wind_speed, weather.wave_height, weather.swell_height, weather.current_speed
    parts = (
        f"wind {weather.wind_speed:.3g} m/s {off_bow(weather.wind_from)}",
        f"waves {sea(weather.wave_height, weather.wave_period, weather.waves_from)}",
        f"swell {sea(weather.swell_height, weather.swell_period, weather.swell_from)}",
        f"current {weather.current_speed:.3g} m/s {off_bow(weather.current_to + pi)}",
    )
    there = [part for part, size in zip(parts, sizes, strict=True) if size]
    return f"{'; '.join(there)} off the bow" if there else "a calm"


def percent_used(use: float) -> str:
    return f"{100 * use:.0f}" if use < 10 else "over 999"


def use_table(given: GivenWeather) -> Table:
    columns = given.balances.values()
    rows = [
        [direction, *(percent_used(own[k].use) for own in columns)]
        for k, direction in _shown(given.directions)
    ]
    rows.append(["most", *(percent_used(max(x.use for x in own)) for own in columns)])
    title = "Thrust use in the given weather, turned around the ship, in %"
    return Table(title, rows, ["from", *given.balances])


def minutes(seconds: float) -> str:
    if seconds == inf:
        return "no limit"
    if seconds > 4 * 3600:
        return f"{seconds / 3600:,.{0 if seconds > 36_000 else 1}f} h"
    return f"{seconds / 60:,.{0 if seconds >= 600 else 1}f} min" if seconds else "0 min"


def consequence_table(given: GivenWeather) -> Table:
    def row(case: str, found: Consequence) -> list[str]:
        draws, run = found.battery_power > 0, found.in_time
        in_time = ""
        if run:
            in_time = minutes(run.seconds) + f" ({', '.join(run.gave_way)})" * bool(run.gave_way)
            in_time = in_time if run.gave_way else f"over {in_time}"
        return [
            case + " (worst)" * (case == given.worst),
            f"{percent_used(found.use)} %",
            f"{found.battery_power / 1e3:,.0f} kW" * draws,
            minutes(found.to_floor) * draws,
            minutes(found.time_left),
            ", ".join(found.limited_by),
            in_time,
        ]

    headings = "", "use at first", "from batteries", "to their floor", "time left", "limited by"
    rows = (row(*item) for item in given.consequences.items())
    title = f"Consequence analysis, in {weather_in_words(given.weather)}"
    return Table(title, rows, [*headings, "time left in a run"]).without_empty_columns()
