"""Tables from files: load coefficients, and a propeller's curves, blades or series."""

from typing import Any

from ...components.contract import Component, InputError
from ...components.contract.errors import Key
from ...components.load_table import Coefficients, LoadTable, TableFile
from ...components.propulsion.sheets import FACTS, Sheet, SheetSetting, stated_facts
from .data_files import DataFile, DataFiles
from .fields import under
from .tables.table import Table


def with_tables(
    kind: type[Component],
    settings: dict[str, Any],
    key: Key,
    files: DataFiles,
) -> dict[str, Any]:
    """The settings, with each table that names a file read from it."""
    tables: dict[str, Any] = {}
    for name, setting in kind.settings().items():
        if isinstance(given := settings.get(name), TableFile):
            with under(name, "file"):
                file = files.read((*key, name), given.path)
                if isinstance(setting, LoadTable):
                    tables[name] = _read(setting, file, given.sheet)
                elif isinstance(setting, SheetSetting):
                    tables[name] = _read_sheet(setting, file, given.sheet)
    return settings | tables


def _read_sheet(setting: SheetSetting, file: DataFile, sheet: str | None) -> Sheet:
    table = Table(file, setting.names, like=", ".join(setting.names), sheet=sheet)
    columns = {n: table.column(n, "1").values for n in setting.names if table.has(n)}
    stated = stated_facts("\n".join(text for _, text in table.notes))
    facts = tuple((name, value) for name, value in stated if name in FACTS)
    table.kept_notes = [f"# {name}: {value}" for name, value in facts]
    return setting.from_columns(columns, table.source.replace(file.source, file.name), facts)


def _read(setting: LoadTable, file: DataFile, sheet: str | None) -> Coefficients:
    headings = f"from [deg], {', '.join(list(setting.units)[2:])}"
    table = Table(file, list(dict.fromkeys(["yaw", *setting.units])), like=headings, sheet=sheet)
    units = {name: unit for name, unit in setting.units.items() if table.has(name)}
    columns = {name: table.column(name, unit).values for name, unit in units.items()}
    try:
        return setting.from_columns(columns)
    except InputError as error:
        problem = error.problems[0]
        raise InputError(f"{file.source} {problem.cause}", problem.remedy) from None
