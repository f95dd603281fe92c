"""Writes components.md, keys.md and methods.md from the code: python docs/write_components.py"""

from pathlib import Path

import page_of_keys
import page_of_methods
from keelsim.components.contract import Component

from keelsim.presenting.catalogue import declaration_rows, describe

HEAD = """# Components

Written from the code by `python docs/write_components.py`; `keelsim list TYPE` shows the same.
A default's basis stands in brackets. Settings and inputs show their customary unit, and accept any
of that dimension. States and outputs are recorded in the SI unit shown. Published figures come
from public secondary copies of the sources named; "unconfirmed" ones rest on one copy or memory.
"""


def page() -> str:
    sections = [HEAD]
    for name, kind in sorted(Component.types.items()):
        rows = [(f"`{row[0]}`", *row[1:]) for row in declaration_rows(kind)]
        lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows]
        table = "| Name | Role | Unit | Default | Meaning |\n|---|---|---|---|---|\n"
        sections.append(f"## {name}\n\n{describe(kind)}\n\n{table}" + "\n".join(lines) + "\n")
    return "\n".join(sections)


PAGES = {"components.md": page, "keys.md": page_of_keys.page, "methods.md": page_of_methods.page}

if __name__ == "__main__":
    for name, text in PAGES.items():
        Path(__file__).with_name(name).write_text(text(), "utf-8")
