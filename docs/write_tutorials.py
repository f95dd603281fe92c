"""Runs the tutorials, and writes their output and pictures: python docs/write_tutorials.py

A tutorial is a page `docs/tutorial-NAME.md`. Its blocks are carried out in order, in an empty
folder. Name pages on the command line to write only those.

- A block of `yaml`, `csv` or `py` whose first line is `# FILE` is saved as that file.
- Each line of an `sh` block is a command, `keelsim ...` or `python ...`, which must succeed.
- A `python` block is a notebook's cell. A page that links to its `.ipynb` also gets that file.
- Between the comments `figures: output` and `end` stands what the block before printed.
  `figures: output Legs; Units` keeps only the tables whose titles begin so.
- A picture `pictures/FILE.png` is the file of that name that the tutorial has made by then.

`tests/test_tutorials.py` runs each tutorial, and holds the page's output against the new one.
"""

import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir, redirect_stdout
from pathlib import Path

import matplotlib
import nbformat

DOCS = Path(__file__).resolve().parent
PAGES = sorted(DOCS.glob("tutorial-*.md"))
STEP = re.compile(
    r"<!-- figures: output(?P<titles>[^>]*?) -->.*?<!-- end -->"
    r"|```(?P<language>\w+)\n(?P<code>.*?)```"
    r"|!\[[^\]]*\]\(pictures/(?P<picture>[\w.-]+)\)",
    re.DOTALL,
)
_OF_THE_MACHINE = re.compile(r"(?m)^  (solver|stepping)  .*\n")


def carried_out(page: str, folder: Path, pictures: Path) -> str:
    """Do all that the page says in `folder`, and return the page with the output that came."""
    printed, names = "", {"__name__": "__main__"}

    def step(found: re.Match[str]) -> str:
        nonlocal printed
        if found["titles"] is not None:
            shown = _tables(printed, found["titles"])
            return f"<!-- figures: output{found['titles']} -->\n```text\n{shown}\n```\n<!-- end -->"
        if found["picture"]:
            shutil.copy(next(folder.rglob(found["picture"])), pictures)
        elif found["language"] == "sh":
            printed = "".join(_command(line, folder) for line in found["code"].splitlines())
        elif found["language"] == "python":
            with chdir(folder), redirect_stdout(io.StringIO()) as stream:
                exec(found["code"], names)
            printed = stream.getvalue()
        elif named := re.match(r"# ([\w-]+\.\w+)\n", found["code"]):
            (folder / named[1]).write_text(found["code"], "utf-8")
        return found[0]

    matplotlib.use("Agg")
    return STEP.sub(step, page)


def _command(line: str, folder: Path) -> str:
    program, *arguments = shlex.split(line, comments=True)
    start = {"keelsim": ["-m", "keelsim"], "python": []}[program]
    done = subprocess.run(
        [sys.executable, *start, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONUTF8": "1", "COLUMNS": "120"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    if done.returncode:
        raise RuntimeError(f"`{line}` failed:\n{done.stderr}")
    return done.stdout


def _tables(printed: str, titles: str) -> str:
    """A table is a line at the margin, and the indented lines below it."""
    tables = re.split(r"(?m)^(?=\S)", _OF_THE_MACHINE.sub("", printed))
    if titles:
        wanted = [title.strip() for title in titles.split(";")]
        if missing := [k for k in wanted if not any(table.startswith(k) for table in tables)]:
            raise LookupError(f"no table {missing} in:\n{printed}")
        tables = [table for table in tables if table.startswith(tuple(wanted))]
    return "\n".join(line.rstrip() for line in "".join(tables).splitlines())


def notebook(page: str) -> str:
    """The page's text and code as cells, without the output that the reader will make."""
    page = STEP.sub(lambda found: found[0] if found["language"] else "", page)
    cells = []
    for number, part in enumerate(re.split(r"(?s)```python\n(.*?)```", page)):
        make = nbformat.v4.new_code_cell if number % 2 else nbformat.v4.new_markdown_cell
        if part.strip():
            cells.append(make(part.strip(), id=f"cell-{number}"))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return nbformat.writes(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}))


def notebook_of(path: Path) -> Path | None:
    beside = path.with_suffix(".ipynb")
    return beside if f"({beside.name})" in path.read_text("utf-8") else None


if __name__ == "__main__":
    (DOCS / "pictures").mkdir(exist_ok=True)
    for path in map(Path, sys.argv[1:] or PAGES):
        with tempfile.TemporaryDirectory() as scratch:
            text = carried_out(path.read_text("utf-8"), Path(scratch), DOCS / "pictures")
        path.write_text(text, "utf-8")
        if book := notebook_of(path):
            book.write_text(notebook(text) + "\n", "utf-8")
