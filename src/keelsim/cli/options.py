"""The options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from ..scenarios.operations.scenario import Scenario

Changes = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help='Change a dotted key: --set "duration=10 min".'
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Trust = Annotated[
    bool, typer.Option("--trust", help="Let the Python and the FMUs inside a result run.")
]
Folder = Annotated[
    Path | None,
    typer.Option("--output", "-o", help="The folder; by default a new one in results/."),
]
Workers = Annotated[
    int | None, typer.Option(help="Local processes; by default one a core. 0 uses this process.")
]
Cluster = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, as tcp://HOST:8786.")
]
Timeout = Annotated[
    str | None,
    typer.Option(metavar="TIME", help='The most wall time for one run; "1 h" by default.'),
]


def seconds(text: str | None, option: str) -> float | None:
    from ..components.contract import InputError
    from ..components.contract.units import quantity

    try:
        return None if text is None else quantity(text, "s")
    except InputError as error:
        raise error.under(option) from None


def pairs(changes: list[str] | None) -> list[tuple[str, str]]:
    """Return the key and the value of each `--set`, in their order."""
    from ..scenarios.reading.changes import read_changes

    return list(read_changes(changes or []))


def load_changed(name: str, changes: list[str] | None, trust: bool) -> "Scenario":
    from ..loading import load
    from ..scenarios.operations.scenario import apply_changes

    return apply_changes(load(name, trust=trust), changes or [])
