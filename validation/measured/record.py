"""The figures that `--data` last gave, which the page quotes."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..evidence import KINDS, Basis
from ..rows import Row
from .data_set import Findings

FILE = Path(__file__).with_name("record.json")


def recorded() -> dict[str, Findings]:
    """By data set."""
    stored = json.loads(FILE.read_text("utf-8"))
    return {
        name: Findings([_row(**row) for row in each["rows"]], each["account"], each["headline"])
        for name, each in stored.items()
    }


def rewrite(found: Mapping[str, Findings]) -> None:
    """Those of the other data sets stay."""
    stored = {
        name: each._asdict() | {"rows": list(map(_plain, each.rows))}
        for name, each in sorted((recorded() | dict(found)).items())
    }
    FILE.write_text(json.dumps(stored, indent=1, ensure_ascii=False) + "\n", "utf-8")


def _plain(row: Row) -> dict[str, Any]:
    basis = row.basis._asdict() | {"kind": row.basis.kind.name}
    cells = {name: getattr(row, name) for name in ("quantity", "ours", "theirs", "error")}
    return {"basis": basis, **cells, "share": round(float(row.share), 3)}


def _row(basis: dict[str, Any], **cells: Any) -> Row:
    kind = next(kind for kind in KINDS if kind.name == basis["kind"])
    return Row(Basis(**basis | {"kind": kind}), **cells, quoted=True)
