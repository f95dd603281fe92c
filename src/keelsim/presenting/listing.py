"""`keelsim list`."""

from pathlib import Path

from ..components.contract import Component, InputError
from ..components.contract.errors import suggest
from ..results.result import read
from ..results.result_file import SUFFIXES
from ..results.table import Table
from ..scenarios.library import bundled
from ..solvers.stepping.choice import SOLVERS
from . import terminal
from .catalogue import (
    FMU,
    bundled_titles,
    component_summaries,
    declaration_rows,
    describe,
    fmu_rows,
)


def show_all() -> None:
    terminal.show(Table("Scenarios", bundled_titles("scenarios").items()))
    terminal.show(Table("Vessels", bundled_titles("vessels").items()))
    terminal.show(Table("Studies", bundled_titles("studies").items()))
    terminal.show(Table("Component types", component_summaries().items()))
    terminal.show(Table("Solvers", [[", ".join(SOLVERS)]]))
    terminal.say("`keelsim list NAME` describes a type, or prints a bundled file to copy.")


def show_one(name: str) -> None:
    files = bundled("scenarios") | bundled("vessels") | bundled("studies")
    if name in files:
        print(files[name].read_text("utf-8"), end="")
    elif name in Component.types:
        kind = Component.types[name]
        terminal.say(describe(kind) + "\n")
        terminal.show(
            Table(name, declaration_rows(kind), ["name", "role", "unit", "default", "meaning"])
        )
    elif name == "fmu":
        terminal.say(FMU + "\n")
        terminal.show(Table(name, fmu_rows(), ["key", "default"]))
    elif Path(name).suffix.lower() in SUFFIXES:
        result = read(name)
        terminal.show(
            Table(f"{result.name}: {result.status}", ((k, result[k].unit) for k in result))
        )
    else:
        raise InputError(
            f"nothing is called '{name}'", suggest(name, [*files, *component_summaries()])
        )
