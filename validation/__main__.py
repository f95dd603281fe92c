"""Runs every check, writes docs/validation.md, and prints its headline."""

import argparse
from pathlib import Path

from benchmarks.page import README, Figures, rewritten

from . import marked_tests, page, peers, quoted
from .marked_tests import Incomplete
from .measured import DATA_SETS, record
from .models import DOMAINS, models
from .papers import PAPERS
from .papers.paper import Outcome, work_out
from .rows import Row

PAGE = Path(__file__).parent.parent / "docs" / "validation.md"


def check(parts: set[str]) -> tuple[list[Row], list[Outcome]]:
    """`parts` are names of domains, models and studies."""
    outcomes = []
    for paper in PAPERS:
        if paper.study in parts:
            print(f"Working out {paper.study}", flush=True)
            outcomes.append(work_out(paper))
    names = {name for name, model in models().items() if parts & {name, model.domain}}
    rows = [row for row in quoted.rows() if names.intersection(row.basis.names)]
    rows += peers.rows(names) + (marked_tests.rows(names, names == set(models())) if names else [])
    rows += [row for outcome in outcomes for row, _ in outcome.figures if row.basis.models]
    return rows, outcomes


def hold_against(folder: Path, names: set[str]) -> bool:
    """Work out the data sets that `folder` has, and record them. Return whether it had any."""
    found = False
    for each in (each for name, each in DATA_SETS.items() if name in names):
        print(f"## {each.title} ({each.name})\n\nSource: {each.where}\n", flush=True)
        paths = each.paths(folder)
        if lacking := [k for k, path in zip(each.files, paths, strict=True) if not path.is_file()]:
            print(f"Left as recorded, because {folder} lacks {', '.join(lacking)}.\n")
            continue
        findings, found = each.work_out(*paths), True
        record.rewrite({each.name: findings})
        print(f"{page.checks(findings.rows)}\n\n{findings.account}\n", flush=True)
    return found


def with_headline(readme: str, headline: str) -> str:
    return rewritten(readme, "validation", Figures(headline))


def main() -> None:
    everything = [*DOMAINS, *(paper.study for paper in PAPERS)]
    parser = argparse.ArgumentParser("python -m validation", description=__doc__)
    meaning = f"print only this, and leave the page alone: a model, or {', '.join(everything)}"
    parser.add_argument("parts", nargs="*", metavar="PART", help=meaning)
    parser.add_argument(
        "--data", type=Path, metavar="FOLDER",
        help="work out and record the figures that need others' data, and say where each set can "
        f"be had. A PART is then one of {', '.join(DATA_SETS)}",
    )  # fmt: skip
    arguments = parser.parse_args()
    parts = set(arguments.parts)
    if arguments.data:
        if unknown := sorted(parts - {*DATA_SETS}):
            parser.error(f"'{unknown[0]}' is no data set; see --help")
        if not hold_against(arguments.data, parts or {*DATA_SETS}):
            parser.exit(1, f"Nothing was written, as {arguments.data} holds none of these\n")
        print(f"Wrote {record.FILE}. `python -m validation` puts it into the page.")
        return
    if unknown := sorted(parts - {*everything, *models()}):
        parser.error(f"'{unknown[0]}' is no domain, model or study; see --help")
    try:
        rows, outcomes = check(parts or set(everything))
    except Incomplete as error:
        parser.exit(1, f"Nothing was written, as {error}\n")
    if parts:
        shown = [page.checks(rows)] * bool(rows) + page.papers(outcomes) * bool(outcomes)
        print("\n\n".join(shown) or "No reference yet")
    else:
        PAGE.write_text(page.page(rows, outcomes), "utf-8")
        headline = page.headline(rows, outcomes)
        README.write_text(with_headline(README.read_text("utf-8"), headline), "utf-8")
        print(f"Wrote {PAGE}, and its headline into {README}\n\n{headline}")


if __name__ == "__main__":
    main()
