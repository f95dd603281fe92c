"""Load coefficients from a CSV file."""

from collections.abc import Callable
from typing import Any

from ..components.contract import Component, InputError
from ..components.contract.errors import Key
from ..components.environment.load_table import Coefficients, LoadTable, TableFile
from .csv_series import CsvTable
from .fields import under
from .text import decode


def with_tables(
    kind: type[Component],
    settings: dict[str, Any],
    key: Key,
    read_file: Callable[[Key, str], tuple[str, bytes]],
) -> dict[str, Any]:
    """The settings, with each table that names a file read from it."""
    tables = {}
    for name, setting in kind.settings().items():
        if isinstance(setting, LoadTable) and isinstance(given := settings.get(name), TableFile):
            with under(name, "file"):
                tables[name] = _read(setting, *read_file((*key, name), given.path))
    return settings | tables


def _read(setting: LoadTable, source: str, content: bytes) -> Coefficients:
    try:
        table = CsvTable(decode(content, source), source, "yaw")
    except InputError as error:
        if error.problems[0].place:
            raise
        remedy = f"head the columns like from [deg], {', '.join(list(setting.units)[2:])}"
        raise InputError(error.problems[0].cause, remedy) from None
    units = {name: unit for name, unit in setting.units.items() if table.has(name)}
    columns = {name: table.column(name, unit, None).values for name, unit in units.items()}
    try:
        return setting.from_columns(columns)
    except InputError as error:
        raise InputError(f"{source} {error.problems[0].cause}", error.problems[0].remedy) from None
