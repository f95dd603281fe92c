"""The figures that `--data` last gave, which the page quotes."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..evidence import KINDS, Basis
from ..rows import Row
from .data_set import Findings, percent

FILE = Path(__file__).with_name("record.json")


def recorded() -> dict[str, Findings]:
    """By data set."""
    stored = json.loads(FILE.read_text("utf-8"))
    return {
        name: Findings([_row(**row) for row in each["rows"]], each["account"], each["headline"])
        for name, each in stored.items()
    }


def in_short() -> list[str]:
    """Return the README's sentences, in words that need no explanation."""
    found = recorded()

    def off(data_set: str, *quantities: str) -> str:
        """The largest error of the rows whose quantity holds one of these texts."""
        rows = (row for row in found[data_set].rows if any(k in row.quantity for k in quantities))
        return percent(max(abs(row.share) for row in rows))

    return [
        "Fitted to part of a real ship's log, keelsim predicts the rest about as well as a plain "
        f"curve fit. A research ship's power is {off('gunnerus', 'power')} off, and its speed "
        f"{off('gunnerus', 'over ground')}. A gas carrier's daily fuel is {off('vlgc', 'year')} "
        f"off, but {off('vlgc', 'faster half')} beyond the fitted speeds, where the curve does "
        "better.",
        f"With no fit, a cruise ship's daily fuel is {off('birka', 'Fuel')} off, and five hulls' "
        f"drag up to {off('model_tests', 'resistance')}.",
        f"The worst misses are a genset's slowing under a sudden load, {off('gunnerus', 'dip')} "
        f"too small, and the waves' push, up to {off('supply_vessel', 'drift')} off another "
        "program's figure.",
    ]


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
