"""Estimates of what FuelEU Maritime and the EU's emissions trading system charge.

The formulas are those of Regulation (EU) 2023/1805, Annexes I and IV, and of Directive (EU)
2023/959, as others summarise them. The rules count a year; here they count whatever was run.

For FuelEU, a fuel's intensity is its well-to-tank figure, and the CO2, 25 times the methane and 298
times the N2O from the funnel, over its energy. Shore power counts as energy with no emissions, and
synthetic fuel counts twice until 2033. The limit is 91.16 g/MJ less 2, 6, 14.5, 31, 62 and 80 %
from 2025, 2030, 2035, 2040, 2045 and 2050. The balance is the limit less the intensity, times the
energy. A deficit costs €2,400 for each 41,000 MJ of the ship's own fuel that it stands for, and 10
% more for each further one of the `years_in_deficit`.

Each fuel's intensity and the ship's are rounded to five decimals, as in a published example: 12,000
t of heavy fuel and 1,400 t of diesel oil in 2025 cost €802,011, and without the rounding €3 less.

In the emissions trading system, a tonne of fossil CO2 needs 0.4 allowances in 2024, 0.7 in 2025 and
one from 2026. From then methane counts 28 times, and N2O 265 times (unconfirmed).
"""

from ...components.engines.fuel_types import GRAMS_PER_MJ, Burning, Consumption
from ..reading.figures import Figures

_REFERENCE = 91.16 * GRAMS_PER_MJ
_REDUCTIONS = {2025: 2, 2030: 6, 2035: 14.5, 2040: 31, 2045: 62, 2050: 80}
"""In per cent, from each year on."""
_LAST_REWARD_YEAR = 2033
"""Until then, the energy of synthetic fuels counts twice."""
_PENALTY = 2400 / 41e9
"""In euros for each joule: 2,400 for the energy of a tonne of fuel oil."""
_ETS_SHARES = {2024: 0.4, 2025: 0.7, 2026: 1.0}
_ETS_ALL_GASES_FROM = 2026


class FuelEu(Figures):
    """Only what says where it was for the EU has an energy, a balance and a penalty."""

    intensity_g_per_mj: float
    """The greenhouse gas for each joule that was used."""
    year: int
    """The year of the rules."""
    limit_g_per_mj: float | None = None
    """That year's limit."""
    energy_j: float | None = None
    """The energy that the EU counts."""
    balance_kg: float | None = None
    """Of CO2 equivalent. A deficit is negative."""
    penalty_eur: float | None = None
    """The penalty for a deficit."""


def well_to_wake(burning: Burning) -> float:
    """Return the kg of CO2 equivalent for each kg, with FuelEU's weights of 25 and 298.

    Where the fuel's origin is not known, it is that of the funnel alone.
    """
    upstream = (burning.fuel.well_to_tank or 0.0) * burning.fuel.fueleu_heating_value
    return upstream + burning.warming(co2=1, ch4=25, n2o=298)


def fueleu(
    burnt: Consumption, shore: float, year: int, counted: bool, years_in_deficit: int = 1
) -> FuelEu | None:
    """Return the figures of this fuel and these joules from ashore; None if there is no energy.

    intensity = Σ m w / (Σ m LCV (1 + synthetic share) + shore)
    balance = (limit − intensity) (Σ m LCV + shore)
    penalty = −balance / (intensity · 41,000 MJ) · €2,400 · (1 + (years in deficit − 1) / 10)
    """
    energies = {x: mass * x.fuel.fueleu_heating_value for x, mass in burnt.items()}
    if (energy := sum(energies.values()) + shore) <= 0:
        return None
    reward = sum(x.fuel.synthetic_share * joules for x, joules in energies.items())
    each = {x: _as_reported(well_to_wake(x) / x.fuel.fueleu_heating_value) for x in burnt}
    emitted = sum(each[x] * joules for x, joules in energies.items())
    intensity = _as_reported(emitted / (energy + reward * (year <= _LAST_REWARD_YEAR)))
    reduction = _in_force(_REDUCTIONS, year)
    limit = _REFERENCE * (1 - reduction / 100) if reduction else None
    balance = (limit - intensity) * energy if limit and counted else None
    penalty = None if balance is None else 0.0
    if balance and balance < 0:
        penalty = -balance / intensity * _PENALTY * (1 + (years_in_deficit - 1) / 10)
    return FuelEu(
        intensity_g_per_mj=round(intensity / GRAMS_PER_MJ, 5),
        year=year,
        limit_g_per_mj=limit and limit / GRAMS_PER_MJ,
        energy_j=None if balance is None else energy,
        balance_kg=balance,
        penalty_eur=penalty,
    )


def _as_reported(intensity: float) -> float:
    """The published example has each fuel's intensity, and the ship's, to five decimals."""
    return round(intensity / GRAMS_PER_MJ, 5) * GRAMS_PER_MJ


def allowances(burning: Burning, year: int) -> float:
    """Return the allowances, of a tonne each, for a kg that is burnt within the EU.

    Only fossil CO2 counts. Methane weighs 28, and nitrous oxide 265 (unconfirmed).
    """
    others = year >= _ETS_ALL_GASES_FROM
    gases = burning.warming(co2=burning.fuel.fossil_share, ch4=28 * others, n2o=265 * others)
    return _in_force(_ETS_SHARES, year) * gases / 1e3


def _in_force(steps: dict[int, float], year: int) -> float:
    return next((steps[start] for start in reversed(steps) if start <= year), 0.0)
