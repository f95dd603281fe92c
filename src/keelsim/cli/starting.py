"""`keelsim new` and `keelsim schema`."""

import json
from pathlib import Path
from typing import Annotated

import typer

SCHEMA_FILE = "keelsim.schema.json"


def new(
    kind: Annotated[str, typer.Argument(help="dp, dc, cargo, bulk-carrier, hybrid or inland.")],
    file: Annotated[
        Path | None, typer.Argument(help="The file to write; by default KIND.yaml.")
    ] = None,
) -> None:
    """Write a commented scenario to start from, and a schema for your editor beside it."""
    from ..components.contract import InputError
    from ..components.contract.errors import suggest
    from ..results.paths import make_folder, unwritable, write_unnamed
    from ..scenarios.library import bundled
    from ..scenarios.operations.json_schema import json_schema

    templates = bundled("templates")
    if kind not in templates:
        raise InputError(f"there is no kind of ship '{kind}'", suggest(kind, templates))
    path = file or Path(kind)
    path = path if path.suffix.lower() in (".yaml", ".yml") else path.with_name(f"{path.name}.yaml")
    make_folder(path)
    try:
        with path.open("x", encoding="utf-8") as stream:
            keys = write_unnamed(path.with_name(SCHEMA_FILE), json.dumps(json_schema()).encode())
            stream.write(f"# yaml-language-server: $schema={keys.name}\n")
            stream.write(templates[kind].read_text("utf-8").replace("THIS.yaml", path.name))
    except FileExistsError:
        raise InputError("is there already", "give another name", place=str(path)) from None
    except OSError as error:
        raise unwritable(path, error) from None
    print(f"Wrote {path}. Put your own figures in, and then: keelsim check {path}")


def schema(
    vessel: Annotated[bool, typer.Option("--vessel", help="That of a vessel file.")] = False,
) -> None:
    """Print the JSON Schema of a scenario, for an editor's completion."""
    from ..scenarios.operations.json_schema import json_schema

    print(json.dumps(json_schema(vessel), indent=1))
