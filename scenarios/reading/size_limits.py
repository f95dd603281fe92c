"""How large an input may be. Each limit is checked before the work that it would make.

- A scenario, vessel or study file may have 2 MB, 50 levels of nesting, and 1,000,000 values with
  its aliases counted out.
- A scenario may have 2,000 components and parts of the ship, and record 1,000,000,000 samples of
  each signal.
- A CSV file may have 150 MB, 5,000,000 lines of 1 MB, and 16,384 columns. An xlsx workbook or a
  zipped table may have 150 MB, packed or unpacked.
- A curve from a file may have 2,000 points, a route 10,000 rows, and a track 100,000 before it is
  thinned.
- An OSP, SSD, RTZ or GPX file may have 64 MB.
- An FMU or SSP may have 2 GB and 100,000 files. Unpacked it may have 8 GB, and above 64 MB 100
  times its size. An FMU's array may have 100,000 elements.

Timed around `keelsim.load` and the set-up, with a file past each limit, a refusal takes under 0.7 s
of processor time and 320 MB. Nesting or aliases at the very end of a 2 MB scenario take up to 4 s.
The command's start-up comes on top.
"""

from pathlib import Path
from typing import Any

from ...components.contract import InputError

MB = 2**20
MOST_YAML_BYTES = 2 * MB
MOST_TABLE_BYTES = 150 * MB
"""Of a CSV file, and of a workbook once unpacked."""
MOST_PACKAGE_BYTES = 2048 * MB
MOST_XML_BYTES = 64 * MB
MOST_LEVELS = 50
MOST_VALUES = 1_000_000
MOST_PARTS = 2_000
PART_SECTIONS = (
    "components", "forces", "buses", "ties", "gensets", "batteries", "loads", "thrusters",
    "drivetrains", "engines", "shaft_machines", "shore_power", "controllers",
)  # fmt: skip
MOST_RECORDED_ROWS = 10**9
MOST_TABLE_ROWS = 5_000_000
MOST_TABLE_COLUMNS = 16_384
LARGEST_CELL = 1e100
"""Up to it, differences, slopes and sums of a table's numbers are finite."""
MOST_CURVE_POINTS = 2_000
MOST_ROUTE_ROWS = 10_000
MOST_TRACK_ROWS = 100_000

_PACKAGES = (".fmu", ".ssp")


def check_file(path: Path, most: int | None = None) -> int:
    """Refuse a file that is too large, and give the most bytes that it may have."""
    suffix = path.suffix.lower()
    usual = MOST_XML_BYTES if suffix in (".xml", ".ssd", ".ssv", ".ssm") else MOST_TABLE_BYTES
    most = most or (MOST_PACKAGE_BYTES if suffix in _PACKAGES else usual)
    if (size := path.stat().st_size) > most:
        raise too_large(str(path), size, most)
    if suffix in _PACKAGES:
        from ...fmus.importing.archive import check_unpacked_size

        with path.open("rb") as stream:
            check_unpacked_size(str(path), stream)
    return most


def too_large(source: str, size: int, most: int) -> InputError:
    return InputError(
        f"{source} holds {size / MB:,.1f} MB, and the most is {most // MB:,} MB",
        "put long series in a CSV file"
        if most == MOST_YAML_BYTES
        else "check that it is the right file, and keep only what the run needs",
    )


def too_many_parts(place: str = "") -> InputError:
    return InputError(
        f"there are more than {MOST_PARTS:,} components and parts of the ship",
        "lump like parts together, such as the small loads on one bus",
        place=place,
    )


def check_parts(scenario: dict[str, Any]) -> None:
    holders = [holder for holder in (scenario, scenario.get("ship")) if isinstance(holder, dict)]
    sections = [holder.get(name) for holder in holders for name in PART_SECTIONS]
    if sum(len(section) for section in sections if isinstance(section, dict)) > MOST_PARTS:
        raise too_many_parts()


def check_rows(duration: float, interval: float) -> None:
    if duration / interval > MOST_RECORDED_ROWS:
        cause = f"gives more than {MOST_RECORDED_ROWS:,} rows"
        raise InputError(cause, "record less often", ("record", "interval"))
