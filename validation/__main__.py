"""Runs every check, writes docs/validation.md, and prints its headline."""

import argparse
from pathlib import Path

from benchmarks.page import README, Figures, rewritten

from . import marked_tests, page, peers, quoted
from .marked_tests import Incomplete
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


def with_headline(readme: str, headline: str) -> str:
    return rewritten(readme, "validation", Figures(headline))


def main() -> None:
    everything = [*DOMAINS, *(paper.study for paper in PAPERS)]
    parser = argparse.ArgumentParser("python -m validation", description=__doc__)
    meaning = f"print only this, and leave the page alone: a model, or {', '.join(everything)}"
    parser.add_argument("parts", nargs="*", metavar="PART", help=meaning)
    parts = set(parser.parse_args().parts)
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
