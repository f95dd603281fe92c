"""A sizing's figures as tables and files."""

from collections.abc import Iterator, Mapping
from dataclasses import fields
from math import degrees, pi
from pathlib import Path

from ....results.exporting import csv_text
from ....results.table import Content, Table
from ....results.wording import KWH, cell, duration
from ....scenarios.analyses.sizing.axes import label_of
from ....scenarios.analyses.sizing.costs import LifetimeCosts
from ....scenarios.analyses.sizing.figures import DesignFigures, SizingFigures
from ..outcome import Outcome

_MOST_SHOWN, MOST_REJECTED = 8, 3


def tables(found: SizingFigures) -> Iterator[Content]:
    designs, keys = found.designs, [label_of(key) for key in found.designs[0].values]
    rejected = sorted((x for x in designs if x.rejected_cost), key=lambda x: x.rejected_cost or 0)
    unfit = [x for x in designs if x.costs is None]
    if best := found.best:
        yield from _best(found, best)
        front = found.front[:: -(-len(found.front) // _MOST_SHOWN)]
        rows = (
            [*x.written.values(), _money(x.lifetime_cost), _co2(x.co2_kg_a_year)] for x in front
        )
        yield Table(
            "Cost against CO2: nothing tried is both cheaper and cleaner",
            rows,
            [*keys, "cost", "CO2 t a year"],
        )
    else:
        rows = ([*x.written.values(), x.reason or ""] for x in unfit[:_MOST_SHOWN])
        yield Table("Designs that cannot do the duty", rows, [*keys, ""])
    cheapest = rejected[:MOST_REJECTED]
    rows = ([*x.written.values(), _money(x.rejected_cost), x.reason or ""] for x in cheapest)
    yield Table("The cheapest designs that failed in time", rows, [*keys, "cost", ""])
    yield (
        f"{len(designs)} designs were tried: {len(unfit)} cannot do the duty, and "
        f"{len(rejected)} more failed in time."
    )


def outcome(found: SizingFigures) -> Outcome:
    best = found.best
    return Outcome(
        verdict=[*_verdict(found, best)] if best else [],
        went_wrong=found.went_wrong,
        facts=[*best.written.values()] if best else [],
        which_ship=f"This is the {'best' if best else 'largest'} design.",
        inputs=[found.scenario],
        knows_unused=bool(best),
    )


def _verdict(found: SizingFigures, best: DesignFigures) -> Iterator[str]:
    values = ", ".join(f"{label_of(key)} {value}" for key, value in best.written.items())
    cost = f"{_money(best.lifetime_cost)} {found.currency}".strip()
    yield f"The best design has {values}. It costs {cost} over {found.years} years."
    if events := dict.fromkeys(x.event for x in found.proof if x.at_s is not None):
        yield f"It passed its runs in time: {'; '.join(events)}."
    if asked := found.capability:
        sides = (
            "all round" if asked.within >= pi else f"within {degrees(asked.within):g}° of the bow"
        )
        loss = ", also after the worst loss" * asked.after_loss
        yield f"It holds the mean load of {asked.wind:g} m/s {sides}{loss}."
    for x in found.limits:
        if x.written is None:
            yield f"No {x.towards} {label_of(x.key)} was tried, as the range ends there."


def _best(found: SizingFigures, best: DesignFigures) -> Iterator[Content]:
    lives = (best.battery_life_years or {}).items()
    rows = [
        *((label_of(key), value) for key, value in best.written.items()),
        ("fuel a year", f"{cell(best.fuel_kg_a_year, ',.1f', 1e3)} t"),
        ("CO2 a year", f"{_co2(best.co2_kg_a_year)} t"),
        *[("shore power a year", f"{cell(best.shore_j_a_year, ',.0f', KWH)} kWh")]
        * bool(best.shore_j_a_year),
        ("running hours a year", cell(best.running_s_a_year, ",.0f", 3600)),
        *((f"life of {name}", f"{life:.1f} years") for name, life in lives),
    ]
    yield Table("The best design", rows)
    parts, whole = vars(best.costs) | {"in all": best.lifetime_cost}, best.lifetime_cost or 1.0
    yield Table(
        f"Its cost over {found.years} years, in today's {found.currency or 'money'}",
        ((k.replace("_", " "), _money(x), f"{x / whole:.1%}") for k, x in parts.items() if x),
    )
    yield Table(
        "What limits it",
        (
            (
                f"{x.towards} {label_of(x.key)}",
                x.written or "",
                x.reason or f"costs {_money(x.extra_cost)} more",
            )
            for x in found.limits
        ),
    )
    yield Table(
        "Its proof in time",
        (
            (x.duty, x.event, "" if x.at_s is None else duration(x.at_s),
             cell(x.frequency_deviation, ".1%"), cell(x.voltage_deviation, ".1%"))
            for x in found.proof
        ),
        ["", "event", "at", "frequency off by", "voltage off by"],
    )  # fmt: skip
    if not any(trial.at_s is not None for trial in found.proof):
        yield "It is to survive no loss, and no `load_step` is asked for, so only its duty was run."
    yield Table(
        "The best design at other prices",
        (
            [x.prices, *x.written.values(), _money(x.lifetime_cost), _money(x.regret)]
            for x in found.at_other_prices
        ),
        ["", *map(label_of, best.written), "cost", "saves"],
    )


def _money(amount: float | None) -> str:
    return cell(amount, "z,.0f")


def _co2(kilograms: float | None) -> str:
    return cell(kilograms, ",.1f", 1e3)


def files(found: SizingFigures, folder: Path) -> Mapping[str, str]:
    """Return the table of all designs, and the best one's vessel file, by their names."""
    parts = [part.name for part in fields(LifetimeCosts)]
    rows: list[list[object]] = [
        [
            *found.designs[0].written,
            "lifetime cost",
            *parts,
            "fuel [kg/year]",
            "CO2 [kg/year]",
            "reason",
        ]
    ]
    for x in found.designs:
        costs = (vars(x.costs)[name] if x.costs else None for name in parts)
        rows.append(
            [
                *x.written.values(),
                x.lifetime_cost,
                *costs,
                x.fuel_kg_a_year,
                x.co2_kg_a_year,
                x.reason,
            ]
        )
    vessel = found.vessel.text(folder) if found.vessel else ""
    return {"designs.csv": "\ufeff" + csv_text(rows), "vessel.yaml": vessel}
