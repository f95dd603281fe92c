"""The balance at each direction, as tables for the report and as rows for CSV files."""

from collections.abc import Iterator, Mapping, Sequence

from ...results.table import Table
from ...results.wording import cell
from ...scenarios.analyses.capability.balance import Balance, Force
from .tables import percent_used

Balances = Mapping[str, Sequence[Balance | None]]
"""By case, one for each direction; None where not even the calm is held."""
_ACROSS = 108
"""In characters: a wider table goes on in a second one, so that it fits a page."""
_OF_WEATHER = "wind [m/s]", "Hs [m]", "Tp [s]", "current [m/s]"


def balance_tables(directions: range, balances: Balances) -> Iterator[Table]:
    """Yield, for each case, the loads, the thrusters and the buses."""
    for case, own in balances.items():
        found = {f"{angle}°": x for angle, x in zip(directions, own, strict=True) if x}
        if not found:
            continue
        first = next(iter(found.values()))
        causes = [name for name in first.loads if name in ("wind", "waves", "current")]
        parts = [f"{name} [kN]" for name in causes]
        yield Table(
            f"{case}: weather and loads",
            ([angle, *_load_cells(x, causes)] for angle, x in found.items()),
            ["from", *_OF_WEATHER, *parts, "X [kN]", "Y [kN]", "N [kNm]", "use [%]"],
        )
        held = {k: _unit_cells(x) for k, x in found.items() if x.thrusters}
        yield from _abreast(f"{case}: each thruster's force, and each bus's load", held)


def supply_table(balances: Balances) -> Table:
    """What each bus has and what its other loads take, which no direction changes."""
    rows = [
        [case, name, *(cell(x, ",.0f", 1e3) for x in (b.generators, b.batteries, b.other_loads))]
        for case, own in balances.items()
        for name, b in next((x.buses for x in own if x and x.buses), {}).items()
    ]
    headings = "", "bus", "generators [kW]", "batteries [kW]", "other loads [kW]"
    return Table("The power that each bus has", rows, headings)


def _load_cells(found: Balance, causes: list[str]) -> list[str]:
    sizes = (abs(complex(found.loads[name].x, found.loads[name].y)) for name in causes)
    return [
        *(f"{x:.{2 if k == 3 else 1}f}" for k, x in enumerate(found.weather)),
        *(cell(x, "z,.0f", 1e3) for x in (*sizes, *found.load)),
        percent_used(found.use),
    ]


def _unit_cells(found: Balance) -> dict[tuple[str, ...], list[str]]:
    """By their headings."""
    cells: dict[tuple[str, ...], list[str]] = {}
    for name, x in found.thrusters.items():
        towards = "" if x.direction is None else f"{round(x.direction) % 360}"
        figures = [cell(x.size, ",.0f", 1e3), towards, cell(x.use, ".0f", 0.01)]
        cells[f"{name} [kN]", "to [°]", "use [%]"] = figures
    for name, bus in found.buses.items():
        load = cell(bus.thrusters + bus.other_loads, ",.0f", 1e3)
        cells[f"bus {name} [kW]", "use [%]"] = [load, cell(bus.use, ".0f", 0.01)]
    return cells


def _abreast(title: str, rows: Mapping[str, dict[tuple[str, ...], list[str]]]) -> Iterator[Table]:
    tables: list[list[tuple[str, ...]]] = []
    width = _ACROSS
    for group in next(iter(rows.values()), ()):
        own = sum(max(map(len, heading.split())) + 2 for heading in group) + 2
        if width + own > _ACROSS:
            tables.append([])
            width = 0
        tables[-1].append(group)
        width += own
    for groups in tables:
        cells = ([angle, *(x for k in groups for x in own[k])] for angle, own in rows.items())
        yield Table(title, cells, ["from", *(heading for group in groups for heading in group)])


def force_rows(directions: range, balances: Balances) -> Iterator[Sequence[object]]:
    """A row for each load and each thruster. Those of one case and direction sum to zero."""
    yield (
        "case", "from_deg", "wind_m_s", "hs_m", "tp_s", "current_m_s", "kind", "name",
        "force_x_kn", "force_y_kn", "moment_knm", "x_m", "y_m", "thrust_kn", "direction_deg",
        "use_percent", "power_kw",
    )  # fmt: skip
    for case, angle, found in _held(directions, balances):
        start = case, angle, *map(_digits, found.weather)
        for name, load in found.loads.items():
            yield *start, "load", name, *_in_kn(load), *[None] * 6
        for name, x in found.thrusters.items():
            figures = *x.at, x.size / 1e3, x.direction, 100 * x.use, x.power / 1e3
            yield *start, "thruster", name, *_in_kn(x.force), *map(_digits, figures)


def power_rows(directions: range, balances: Balances) -> Iterator[Sequence[object]]:
    yield (
        "case", "from_deg", "bus", "thrusters_kw", "other_loads_kw", "generators_kw",
        "batteries_kw", "use_percent",
    )  # fmt: skip
    for case, angle, found in _held(directions, balances):
        for name, bus in found.buses.items():
            powers = bus.thrusters, bus.other_loads, bus.generators, bus.batteries
            use = None if bus.use is None else 100 * bus.use
            yield case, angle, name, *(_digits(power / 1e3) for power in powers), _digits(use)


def _held(directions: range, balances: Balances) -> Iterator[tuple[str, int, Balance]]:
    for case, own in balances.items():
        pairs = zip(directions, own, strict=True)
        yield from ((case, angle, x) for angle, x in pairs if x and x.thrusters)


def _in_kn(force: Force) -> Iterator[float | None]:
    return (_digits(x / 1e3) for x in force)


def _digits(value: float | None) -> float | None:
    return None if value is None else round(value, 5) + 0.0
