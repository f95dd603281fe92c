"""Tables from files: load coefficients, and a propeller's curves, blades or series."""

from typing import Any

from ..components.contract import Component, InputError
from ..components.contract.errors import Key
from ..components.environment.load_table import Coefficients, LoadTable, TableFile
from ..components.propulsion.sheets import Sheet, SheetSetting, stated_facts
from .fields import under
from .named_files import ReadFile
from .tables.table import Table


def with_tables(
    kind: type[Component],
    settings: dict[str, Any],
    key: Key,
    read_file: ReadFile,
) -> dict[str, Any]:
    """The settings, with each table that names a file read from it."""
    tables: dict[str, Any] = {}
    for name, setting in kind.settings().items():
        if isinstance(given := settings.get(name), TableFile):
            with under(name, "file"):
                source, content = read_file((*key, name), given.path)
                if isinstance(setting, LoadTable):
                    tables[name] = _read(setting, source, content, given.sheet)
                elif isinstance(setting, SheetSetting):
                    tables[name] = _read_sheet(setting, source, content, given.sheet)
    return settings | tables


def _read_sheet(setting: SheetSetting, source: str, content: bytes, sheet: str | None) -> Sheet:
    table = Table(source, content, setting.names, sheet, ", ".join(setting.names))
    columns = {n: table.column(n, "1").values for n in setting.names if table.has(n)}
    facts = stated_facts("\n".join(text for _, text in table.notes))
    return setting.from_columns(columns, table.source, facts)


def _read(setting: LoadTable, source: str, content: bytes, sheet: str | None) -> Coefficients:
    headings = f"from [deg], {', '.join(list(setting.units)[2:])}"
    table = Table(source, content, list(dict.fromkeys(["yaw", *setting.units])), sheet, headings)
    units = {name: unit for name, unit in setting.units.items() if table.has(name)}
    columns = {name: table.column(name, unit).values for name, unit in units.items()}
    try:
        return setting.from_columns(columns)
    except InputError as error:
        raise InputError(f"{source} {error.problems[0].cause}", error.problems[0].remedy) from None
