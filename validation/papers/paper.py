"""What the page says of a paper: its figures beside ours, an account of them, and its exhibits."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..evidence import PUBLISHED, Basis, compare
from ..marked_tests import Incomplete
from ..rows import FAR_OFF, Row, row_of

Report = dict[str, Any]
"""What `keelsim study NAME --json` prints."""
KNOT = 1852 / 3600
PRINTED = Basis("", PUBLISHED, "")
"""The basis of a figure that the paper prints, and that nothing was fitted to."""


class Figure(NamedTuple):
    row: Row
    main: bool = False
    """Whether it is among the results that the paper is written for."""


class Account(NamedTuple):
    """Three short paragraphs. Our own figures in them come from the report, and are not typed."""

    inputs: str
    """What the paper leaves out, and what is assumed or fitted in its place."""
    reproduced: str
    missed: str
    """What is not reproduced, whose error that is, and the evidence."""


class Exhibit(NamedTuple):
    """A figure or table of the paper, which has either `where` or `why_not`."""

    label: str
    """As the paper numbers it, such as "Figure 9" or "Tables 1 and 2"."""
    shows: str
    where: str = ""
    """The plot or table of ours that gives it."""
    why_not: str = ""


class FittedCase(NamedTuple):
    """A second working with inputs fitted to the paper's results. It has no part in the verdict."""

    account: Callable[[Report], str]
    """What was fitted to what, and what that shows."""
    figures: Callable[[Report], Iterator[Figure]]


class Paper(NamedTuple):
    study: str
    citation: str
    page: str
    main_results: str
    account: Callable[[Report], Account]
    figures: Callable[[Report], Iterator[Figure]]
    exhibits: Sequence[Exhibit] = ()
    fitted_case: FittedCase | None = None


class Outcome(NamedTuple):
    paper: Paper
    account: Account
    figures: list[Figure]
    fitted_account: str = ""
    fitted_figures: Sequence[Figure] = ()

    @property
    def verdict(self) -> str:
        near = [abs(each.row.share) <= FAR_OFF for each in self.figures if each.main]
        return "reproduced" if all(near) else "in part" if any(near) else "not reproduced"


def work_out(paper: Paper) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "keelsim", "study", paper.study, "--json", "-o", folder]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise Incomplete(f"the study {paper.study} failed:\n{done.stderr}")
    return outcome_of(paper, json.loads(done.stdout))


def outcome_of(paper: Paper, report: Report) -> Outcome:
    outcome = Outcome(paper, paper.account(report), list(paper.figures(report)))
    if (case := paper.fitted_case) is None:
        return outcome
    return outcome._replace(
        fitted_account=case.account(report), fitted_figures=list(case.figures(report))
    )


def beside(
    quantity: str,
    ours: ArrayLike,
    theirs: ArrayLike,
    unit: str = "",
    *,
    main: bool = False,
    basis: Basis = PRINTED,
) -> Figure:
    """Our figure beside the paper's. Shares go in as fractions, with the unit "%"."""
    scale = 100 if unit == "%" else 1
    found = compare(quantity, np.multiply(scale, ours), np.multiply(scale, theirs), unit)
    return Figure(row_of(basis, [found]), main)
