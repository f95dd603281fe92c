"""Figures as Markdown, and their places in the manual."""

import os
import platform
import re
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
PAGE, README = ROOT / "docs" / "speed.md", ROOT / "README.md"


class Figures(NamedTuple):
    text: str
    headline: str = ""


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [f"| {' | '.join(map(str, row))} |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def rounded(number: float, digits: int = 3) -> str:
    """To significant digits, with no exponent."""
    short = float(f"{number:.{digits}g}")
    return f"{short:,.0f}" if abs(short) >= 10 ** (digits - 1) else f"{short:.{digits}g}"


def machine() -> str:
    from keelsim.solvers.codegen.compiler import find_compiler

    listing = Path("/proc/cpuinfo")
    named = listing.exists() and re.search(r"model name\s*: (.+)", listing.read_text())
    processor = named[1] if named else platform.processor() or platform.machine()
    said = subprocess.check_output([*find_compiler(), "--version"], text=True)
    return (
        f"Measured on {os.cpu_count()} logical cores of {processor}, under {platform.system()}, "
        f"with Python {platform.python_version()} and `{said.splitlines()[0]}`."
    )


def is_of_this_machine() -> bool:
    return machine() in PAGE.read_text("utf-8")


def write(name: str, figures: Figures) -> None:
    if not _block(name).search(PAGE.read_text("utf-8")):
        raise LookupError(f"{PAGE} has no place for the figures of '{name}'")
    for path in (PAGE, README):
        path.write_text(rewritten(path.read_text("utf-8"), name, figures), "utf-8")


def rewritten(text: str, name: str, figures: Figures) -> str:
    """Tables stand between two comments, and a headline is the list item that ends in one."""
    text = _block(name).sub(lambda found: f"{found[1]}\n\n{figures.text}\n\n{found[2]}", text)
    mark = f"<!-- headline: {name} -->"
    return re.sub(rf"(?m)^- .*{re.escape(mark)}$", lambda _: f"- {figures.headline} {mark}", text)


def _block(name: str) -> re.Pattern[str]:
    return re.compile(rf"(<!-- figures: {re.escape(name)} -->).*?(<!-- end -->)", re.DOTALL)
