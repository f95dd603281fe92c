"""Baldi and others, on controllable-pitch ships, beside `tanker-arrangements`."""

from collections.abc import Iterator

import numpy as np

from ..rows import Row, amount, figure
from .paper import KNOT, PRINTED, Account, Exhibit, Figure, Paper, Report, beside


def _account(report: Report) -> Account:
    errors, printed = report["mean_error"], report["paper"]["changes"]
    ideal, real = (
        -100 * np.mean([x["change"] for row in report["results"].values() for x in row[name]])
        for name in ("WHR", "real WHR")
    )
    whr = 100 * np.mean([row["WHR"] for row in errors.values()])
    narrow, wide = (100 * row["SG-FC"] for row in errors.values())
    guess = 100 * np.mean([np.abs(np.subtract(x["AE"], x["SG-FC"])) for x in printed.values()])
    recovery = report["recovery"]
    needed = [100 * x["efficiency_needed"] for own in recovery["points"].values() for x in own]
    return Account(
        inputs="Its propeller curves and envelopes were figures, so 13 numbers are fitted to its "
        "20 savings with auxiliary engines (AE). The other 40 savings play no part in the fit, "
        "which a test repeats from another first guess. As its text says, a second engine runs "
        "only when one cannot give the power; we took that rule up after reading its table, and it "
        "fits the AE column better. The hull and the main engines' fuel and exhaust are "
        "assumed. So is the gensets' curve, which is a small engine's: an earlier trial with a "
        "large engine's missed the savings with heat recovery (WHR).",
        reproduced=f"The savings with WHR are {whr:.2f} points from the paper's on average. Those "
        f"with a frequency converter (SG-FC) are {narrow:.2f} points off with the narrow envelope "
        f"and {wide:.2f} with the wide one, where the guess that they equal AE's is {guess:.2f} "
        "off over both.",
        missed="With the wide envelope, our SG-FC saves too much at the two lowest speeds. We need "
        "a higher exergy efficiency than the paper, and our second engine comes in later in calm "
        "water. We put these down to our inputs: the envelope has only two numbers, and the "
        "exhaust and the added resistance are not its ship's. But the paper's WHR column misleads, "
        "as it takes the exhaust to cover the whole electric load. That needs an exergy "
        "efficiency of "
        f"{min(needed):.0f} to {max(needed):.0f} % here, and up to 62 % by its own account. A real "
        f"cycle of {100 * recovery['exergy_efficiency']:.0f} %, with a genset for the rest, saves "
        f"{real:.1f} % on average in place of {ideal:.1f} %. And the best savings in its abstract, "
        "11.4 and 16.5 %, are not the 10.5 and 20.0 % of its table.",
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
    alone = [x["shaft_speed"] for x in calm["results"]["E1"]["AE"] if x["engines"] == 1]
    yield beside("Lowest shaft speed on one engine, in calm water", min(alone), 0.97, "%")
    for engines, ends in (("1", (0.6, 0.62)), ("2", (0.29, 0.36))):
        needed = calm["exergy_efficiency_by_engines"][engines]
        yield beside(
            f"Exergy efficiency needed, on {engines} of its engines", needed, ends, "%", main=True
        )


_EXHIBITS = [
    Exhibit(
        "Figures 1 and 2",
        "The four arrangements",
        why_not="They are sketches; `keelsim list tanker-arrangements` prints ours as text.",
    ),
    Exhibit("Figure 3", "The two envelopes", "`envelopes.png`; they are fitted"),
    Exhibit(
        "Figure 4",
        "Its engine model against sea trials",
        why_not="Those measurements are not published.",
    ),
    Exhibit(
        "Figure 5",
        "Propeller power by the speeds of ship and shaft",
        "The curves of `propeller.png`; they are fitted",
    ),
    Exhibit(
        "Figures 6 to 8",
        "Fuel per mile in calm water, with added resistance and with the wide envelope",
        "`fuel.png`",
    ),
    Exhibit(
        "Figure 9",
        "The least propeller power, and that chosen with each envelope",
        "`propeller.png`, with the added resistance",
    ),
    Exhibit("Figure 10", "Unknown", why_not="Its discussion cites this figure, but it has none."),
    Exhibit("Table 1", "The ship", "`keelsim list tanker`"),
    Exhibit("Table 2", "The 60 savings", "The study's first two tables, and `savings.png`"),
]

PAPER = Paper(
    "tanker-arrangements",
    "Baldi and others, on controllable-pitch ships",
    "studies.md#the-five-papers",
    "Savings with SG-FC and WHR, and the exergy efficiency needed",
    _account,
    _figures,
    _EXHIBITS,
)
