"""The page, and its headline."""

import hashlib
import json
import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from keelsim.components.contract import Component

from . import lifting_line
from .evidence import KINDS, MEASUREMENT, OUTSIDE, VERIFYING, Basis, Kind
from .measured import DATA_SETS, record
from .models import DOMAINS, Model, models
from .papers import PAPERS
from .papers.paper import Exhibit, Figure, Outcome
from .rows import FAR_OFF, Row

_HELD = Path(__file__).parent.parent / "tests" / "public" / "held.json"
_NONE = Kind("no reference yet", "Tested for its behaviour alone")
_HEAD = """# Validation

What each model and study has been held against, and how far off it is. `python -m validation`
[runs the checks](#how-it-is-made) and writes this page."""
_READING = """\
The first three kinds below are references that we did not write. Of these, only measurements and
makers' figures say that a model is true to life. The next three verify the code, and not its
physics. The rest do not count as independent, and neither does a reference that a model was fitted
to. Each model stands under the first kind that it has. A † marks the components that keelsim adds
by itself."""
_TABLES = """\
Where a check has many points, the tables show the worst. An error "of peak" is a share of the
largest reference value. A *quoted* error was worked out once, and not by the command, as its data
is not bundled."""
_MEASURED = """\
keelsim does not bundle these data, so this section quotes what `python -m validation --data FOLDER`
last gave. That command names the files that the folder must hold. A "mean" error is the mean size
of each row's error over its measured value, beside the two means."""
_TAIL = """## How it is made

From a clone, `pip install -e ".[test,benchmark]"`, and then `python -m validation`. It needs a C
compiler. It runs the five studies, the peers and the tests that are marked `validates` or `long`,
and writes nothing if one fails. Given domains, models or studies, as in
`python -m validation hull clutch yangtze-pitch`, it prints their rows and leaves the page alone.
Without the extra `benchmark`, the rows of motulator's drive and of FEEMS are links.

The components come from the library, so a new one shows as "no reference yet" until a test names
it; `validation/evidence.py` shows how. Base classes and groups of settings count through the
components that use them. Published formulas come from public secondary copies of their sources."""


def headline(rows: Sequence[Row], outcomes: Sequence[Outcome]) -> str:
    """The README's few sentences, which give the misses as much room as the hits."""
    kinds = list(_best_kinds(rows).values())
    unchecked = sum(kind not in (*OUTSIDE, *VERIFYING) for kind in kinds)
    counts = (
        f"Only {kinds.count(MEASUREMENT)} of {len(kinds)} models are compared with measurements, "
        f"and {unchecked} have no independent check. {_of_papers(outcomes)}"
    )
    return "\n".join(f"- {line}" for line in (*record.in_short(), counts))


def findings(rows: Sequence[Row], outcomes: Sequence[Outcome]) -> str:
    """A sentence or two for each data set, and then the models by their best reference."""
    best = _best_kinds(rows)

    def counted(what: str, components: bool) -> str:
        kinds = [best[m.name] for m in models().values() if bool(m.component) == components]
        outside, verified = (sum(kind in group for kind in kinds) for group in (OUTSIDE, VERIFYING))
        return (
            f"Of {len(kinds)} {what}, {outside} are held against a measurement, a published value "
            f"or another program. {verified} are held only against an exact solution, a "
            f"conservation law or other code of ours, and {len(kinds) - outside - verified} have "
            "no independent reference."
        )

    measured = sum(kind == MEASUREMENT for kind in best.values())
    recorded = record.recorded()
    lines = [
        *(recorded[name].headline for name in DATA_SETS if recorded[name].headline),
        counted("components", True),
        counted("other models and methods", False),
        f"Of all these, {measured} are held against measurements. "
        f"{len(_far_off(rows))} comparisons with others' figures are over {100 * FAR_OFF:g} % off.",
        _of_papers(outcomes),
    ]
    return "\n".join(_filled(line, initial_indent="- ", subsequent_indent="  ") for line in lines)


def _of_papers(outcomes: Sequence[Outcome]) -> str:
    verdicts = Counter(outcome.verdict for outcome in outcomes)
    return (
        f"Of {len(outcomes)} published studies, keelsim reproduces {verdicts['reproduced']} with "
        f"fitted inputs, {verdicts['in part']} in part, and {verdicts['not reproduced']} not."
    )


def page(rows: Sequence[Row], outcomes: Sequence[Outcome]) -> str:
    parts = [_HEAD, headline(rows, outcomes), "## Main findings", findings(rows, outcomes)]
    parts += [*real_ships(), "## Summary", _READING, _by_kind(rows)]
    shown = {row for each in record.recorded().values() for row in each.rows}
    parts += [f"These are more than {100 * FAR_OFF:g} % off a reference that we did not write:"]
    far = [[_name(models()[r.basis.names[0]]), r.quantity, r.error] for r in _far_off(rows)]
    parts += [_table([["Model", "Compared", "Error"], *far]), _TABLES, *papers(outcomes)]
    for domain, title in DOMAINS.items():
        own = [row for row in rows if models()[row.basis.names[0]].domain == domain]
        own = [row for row in own if row not in shown]
        parts += [f"## {title}", checks(own), _assumed(domain)]
        if domain == "propulsion":
            parts += [lifting_line.caption(), _table(lifting_line.table())]
        if domain == "fmus":
            parts.append("[Exporting FMUs](fmu-export.md#checks) has runs in more hosts.")
    return "\n\n".join(part for part in (*parts, _TAIL, stamp()) if part) + "\n"


def real_ships() -> list[str]:
    parts, recorded = ["## Real ships and model tests", _MEASURED], record.recorded()
    for name, each in DATA_SETS.items():
        found = recorded[name]
        cells = [["Compared", "Ours", "Theirs", "Error", "Fitted to it"]]
        for before, row in zip([None, *found.rows], found.rows, strict=False):
            fitted = "" if before and before.basis == row.basis else _fitted(row.basis)
            cells.append([row.quantity, row.ours, row.theirs, row.error, fitted])
        parts += [f"### {each.title}", _filled(found.account), _table(cells)]
        parts.append(_paragraph("Data", each.where))
    return parts


def stamp() -> str:
    """A comment that changes with the recorded figures, so that a stale page shows."""
    held = json.loads(_HELD.read_text("utf-8"))
    figures = json.dumps([held[f"study {paper.study}"]["figures"] for paper in PAPERS])
    figures += record.FILE.read_text("utf-8")
    return f"<!-- studies: {hashlib.sha256(figures.encode()).hexdigest()[:12]} -->"


def checks(rows: Iterable[Row]) -> str:
    """By model, with its best reference first. Rows of one reference name it once."""
    order = list(models())
    by_basis: dict[Basis, list[Row]] = {}
    for row in sorted(
        rows, key=lambda r: (order.index(r.basis.names[0]), KINDS.index(r.basis.kind))
    ):
        by_basis.setdefault(row.basis, []).append(row)
    cells = [["Model", "Reference", "Compared", "Ours", "Theirs", "Error", "Fitted to it"]]
    for basis, own in by_basis.items():
        names = ", ".join(_name(models()[name]) for name in basis.names)
        for row in own:
            head = [names, f"*{basis.kind.name}*: {basis.source}"] if row is own[0] else ["", ""]
            cells.append([*head, *_figures(row), _fitted(basis) if row is own[0] else ""])
    return _table(cells)


def papers(outcomes: Sequence[Outcome]) -> list[str]:
    summary = [["Study", "Paper", "Main results", "Verdict"]]
    sections = []
    for outcome in outcomes:
        paper = outcome.paper
        study = f"[`{paper.study}`]({paper.page})"
        summary.append([study, paper.citation, paper.main_results, f"**{outcome.verdict}**"])
        sections += _paper(outcome)
    rule = (
        f"A paper is reproduced if all of its main results are met within {100 * FAR_OFF:g} % of "
        "their values, and in part if some are.\nThey stand in bold. They and the rule "
        "were chosen with our results in view."
    )
    return ["## Papers", rule, _table(summary), *sections]


def _paper(outcome: Outcome) -> list[str]:
    paper, account = outcome.paper, outcome.account
    parts = [
        f"### {paper.study}",
        _paragraph("Inputs", account.inputs),
        _paragraph("Reproduced", account.reproduced),
        _paragraph("Not reproduced", account.missed),
        _beside_the_paper(outcome.figures),
        _paragraph("The fitted case", outcome.fitted_account),
        _beside_the_paper(outcome.fitted_figures),
        _exhibits(paper.exhibits),
    ]
    return [part for part in parts if part]


def _paragraph(lead: str, text: str) -> str:
    return text and _filled(f"**{lead}.** {text}")


def _filled(text: str, **indents: Any) -> str:
    """No line ends inside an amount, such as 3 %."""
    tied = re.sub(r"(?<=\d) (?=%)", "\0", text)
    filled = textwrap.fill(tied, 100, break_long_words=False, break_on_hyphens=False, **indents)
    return filled.replace("\0", " ")


def _beside_the_paper(figures: Sequence[Figure]) -> str:
    cells = [
        [f"**{row.quantity}**" if main else row.quantity, *_figures(row)[1:], _fitted(row.basis)]
        for row, main in figures
        if not row.basis.models
    ]
    return _table([["Figure", "Ours", "Paper", "Error", "Fitted to it"], *cells]) if cells else ""


def _exhibits(exhibits: Sequence[Exhibit]) -> str:
    cells = [[e.label, e.shows, e.where or f"*Not given.* {e.why_not}"] for e in exhibits]
    return _table([["In the paper", "What it shows", "Where we give it"], *cells]) if cells else ""


def _best_kinds(rows: Sequence[Row]) -> dict[str, Kind]:
    unfitted = [row.basis for row in rows if not row.basis.fitted]
    return {
        name: min((b.kind for b in unfitted if name in b.names), key=KINDS.index, default=_NONE)
        for name in models()
    }


def _by_kind(rows: Sequence[Row]) -> str:
    best, cells = _best_kinds(rows), [["Best reference", "What that is", "Models"]]
    for kind in (*KINDS, _NONE):
        own = sorted((m for m in models().values() if best[m.name] == kind), key=_components_first)
        names = [_name(model) + "†" * _is_internal(model) for model in own]
        cells.append([kind.name, kind.meaning, ", ".join(names) or "none"])
    return _table(cells)


def _far_off(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if row.basis.kind in OUTSIDE and abs(row.share) > FAR_OFF]


def _assumed(domain: str) -> str:
    own = [m for m in models().values() if m.domain == domain and m.assumed]
    counts = ", ".join(f"{_name(m)} {m.assumed}" for m in own if not _is_internal(m))
    text = f"Assumed defaults, which [Components](components.md) marks: {counts}."
    return textwrap.fill(text, 100) if counts else ""


def _figures(row: Row) -> list[str]:
    return [row.quantity, row.ours, row.theirs, row.error + " *quoted*" * row.quoted]


def _fitted(basis: Basis) -> str:
    answer = f"**Yes**: {basis.fitted}" if basis.fitted else "No"
    return f"{answer}. {basis.inputs}" if basis.inputs else answer


def _name(model: Model) -> str:
    return f"`{model.name}`" if model.component else model.name


def _is_internal(model: Model) -> bool:
    return model.component is not None and model.name not in Component.types


def _components_first(model: Model) -> tuple[bool, str]:
    return model.component is None, model.name.lower()


def _table(cells: Sequence[Sequence[str]]) -> str:
    head, *body = ("| " + " | ".join(row) + " |" for row in cells)
    return "\n".join([head, "|---" * len(cells[0]) + "|", *body])
