"""Baldi and others, on controllable-pitch ships, beside `tanker-arrangements`."""

from collections.abc import Iterator

import numpy as np

from ..rows import Row, amount, figure
from .paper import KNOT, PRINTED, Account, Figure, Paper, Report, beside


def _account(report: Report) -> Account:
    return Account(
        inputs="Propeller power and envelopes were figures, so 13 numbers are fitted to its "
        "savings with AE. The other savings play no part in the fit.",
        reproduced="",
        missed="The savings with WHR agree. Those with SG-FC are no nearer than the guess that "
        "they equal AE's. Our exhaust is another engine's, as it does not give its own.",
    )


def _figures(report: Report) -> Iterator[Figure]:
    printed, calm = report["paper"]["changes"], report["calm"]
    for name in ("AE", "SG-FC", "WHR"):
        theirs = np.ravel([printed[label][name] for label in printed])
        ours = np.array([p["change"] for label in printed for p in report["results"][label][name]])
        off, fitted = np.abs(ours - theirs).mean(), name == report["fitted_to"]
        basis = PRINTED._replace(fitted="propeller power and envelopes" * fitted)
        means = (amount(-100 * changes.mean(), "%", 3) for changes in (ours, theirs))
        quantity, error = (
            f"Mean of 20 savings with {name}",
            f"{figure(100 * off, 2)} points, on average",
        )
        row = Row(basis, quantity, next(means), next(means), error, off / np.abs(theirs).mean())
        yield Figure(row, main=not fitted)
    for name, knots in (("SG-FC", 10.8), ("WHR", 11.2)):
        speed = calm["second_engine_m_s"][name] / KNOT
        yield beside(f"Speed that needs a second engine, with {name}", speed, knots, "kn")
    for engines, ends in (("1", (0.6, 0.62)), ("2", (0.29, 0.36))):
        needed = calm["exergy_efficiency_by_engines"][engines]
        yield beside(
            f"Exergy efficiency needed, on {engines} of its engines", needed, ends, "%", main=True
        )


PAPER = Paper(
    "tanker-arrangements",
    "Baldi and others, on controllable-pitch ships",
    "plans.md#tanker-arrangements",
    "Savings with SG-FC and WHR, and the exergy efficiency needed",
    _account,
    _figures,
)
