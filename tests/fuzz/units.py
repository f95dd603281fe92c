"""Quantities with units, and units as headings and FMUs spell them."""

import math
from contextlib import suppress

from keelsim.components.contract import units
from keelsim.components.contract.unit_table import UNITS
from keelsim.fmus.importing.units import our_unit
from keelsim.scenarios.reading.tables.headings import is_unit, unit_meant

from fuzz.mutation import joined, mutate_text, parts
from keelsim import InputError

NAMES_FILES = False
WORDS = (
    *UNITS,
    *("^", "^2", "^-1", "^9", "^-9", "^0", "**", "/", " ", "·", "²", "³", "°", "°C", "%", "µ", "Ω"),
    *("−", " × ", " + ", "1/", "?", "nm", "kVA", "pu", "degC", "degC", " GJ^9", " mg^9", "/us^9"),
)  # fmt: skip
_SEEDS = {
    "W": "3840 kW", "rad/s": "600 rpm", "m/s": "12 kn", "N m": "−5.5e3 kNm", "K": "25 °C",
    "kg/J": "190 g/kWh", "kg m^2": "60 kgm²", "1": "75 %", "J/(kg K)": "1.1 kJ/(kg·K)",
    "Hz": "50 1/s", "?": "0.5", "rad": "90°", "m/s^2": "9.81 m s**-2", "N": "1 KN",
    "2.0 × K + 3.0": "1.8 × degC + 32", "'furlong'": "3", "ohm": "2 mΩ", "m": "1 nautical mile",
}  # fmt: skip


def seeds():
    return [joined(kind.encode().decode("latin-1"), text) for kind, text in _SEEDS.items()]


def mutate(case, random):
    kind, content = parts(case if random.random() < 0.9 else random.choice(seeds()))
    text = (content if random.random() < 0.95 else parts(case)[1]).decode(errors="replace")
    return joined(kind, mutate_text(text, random, WORDS))


def read(case, folder):
    kind, content = parts(case)
    wanted, text = kind.encode("latin-1").decode(errors="replace"), content.decode(errors="replace")
    wanted = wanted if wanted in _SEEDS else "m"
    unit = text.partition(" ")[2]
    for written in (text, unit):
        with suppress(InputError):
            _check_unit(units.given_unit(written))
        with suppress(InputError):
            _check_pair(unit_meant(written, wanted), wanted)
        is_unit(written)
        if units.is_known(foreign := our_unit(written, {})):
            _check_unit(foreign)
    value = units.quantity(text, wanted)
    assert math.isfinite(value), "a quantity is not finite"
    assert units.quantity(f" {text} ", wanted) == value, "spaces change a quantity"


def _check_unit(unit):
    _check_pair(unit, units.si_unit(unit))
    units.show(1.0, unit)


def _check_pair(source, target):
    (factor, offset), (back, _) = units.conversion(source, target), units.conversion(target, source)
    assert math.isfinite(factor + offset), "a conversion is not finite"
    assert math.isclose(factor * back, 1, rel_tol=1e-9), "a conversion has no way back"
