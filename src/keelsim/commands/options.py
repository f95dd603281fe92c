"""The options that several commands share. It imports late, so that --help is quick."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from ..scenarios.scenario import Scenario

Changes = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help='Change a dotted key: --set "duration=10 min".'
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Folder = Annotated[
    Path | None,
    typer.Option("--output", "-o", help="The folder; by default a new one in results/."),
]


def load_changed(name: str, changes: list[str] | None) -> "Scenario":
    from ..loading import load
    from ..scenarios.changes import apply_changes

    return apply_changes(load(name), changes or [])
