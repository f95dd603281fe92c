"""Holtrop and Mennen's resistance and propulsion factors."""

from math import pi
from typing import Any

import numpy as np

from ..constants import GRAVITY, SEA_WATER_DENSITY
from ..contract import Count, Curve, Derived, InputError, Output, Parameter, Variables
from ..contract.declarations import Declaration
from ..contract.maths import (
    Value,
    both,
    cos,
    elements,
    exp,
    hypot,
    log,
    maximum,
    select,
    sqrt,
)
from ..data import sheet
from .calm_water import CREEP, CalmWater
from .estimates import usual_fullness
from .holtrop_form import Form, PropulsionTerms, Terms, propulsion_terms, resistance_terms

_LEAST_REYNOLDS = 1e3
"""Keeps the friction line away from its pole at 100."""
_FACTORS = {
    "wake_fraction": "w",
    "thrust_deduction": "t",
    "relative_rotative_efficiency": "η_R",
}


class HoltropResistance(CalmWater):
    """Calm-water resistance of a displacement ship, by Holtrop and Mennen's regression.

        R = q S C_F (1 + k1) + q S_app C_F (1 + k2) + R_wave + R_bulb + R_transom + q S C_A
        q = ρ V² / 2,    C_F = 0.075 / (log Re − 2)²

    C_A stands for a new hull's roughness and for still air. With a `propeller_diameter` there are
    also the outputs `wake_fraction`, `thrust_deduction` and `relative_rotative_efficiency`.
    A `correction` multiplies R, and not its parts. Its end values hold beyond its ends.
    For deep water. A form or a Froude number beyond the customary range is reported, and so is
    going astern, where the resistance ahead is used. Sources: Holtrop and Mennen, Int.
    Shipbuilding Progress 29 (335), 1982; Holtrop, the same journal 31 (363), 1984.
    """

    edition = Count("The paper to follow: 1982 or 1984", default=1984)
    waterline_length = Parameter("m", "Length of the waterline", above=0)
    breadth = Parameter("m", "Breadth", above=0)
    draught_fore = Parameter("m", "Draught at the bow", above=0)
    draught_aft = Parameter("m", "Draught at the stern", above=0)
    displacement_volume = Parameter("m^3", "Volume under water", above=0)
    buoyancy_centre = Parameter(
        "1", "Ahead of the waterline's middle, as a share of its length", default=None,
        basis="assumed: (19.4 C_P − 13.5) %",
    )  # fmt: skip
    midship_coefficient = Parameter(
        "1", "C_M", default=None, above=0, at_most=1, basis="assumed: 1 / (1 + (1 − C_B)^3.5)"
    )
    waterplane_coefficient = Parameter(
        "1", "C_WP", default=None, above=0, below=1, basis="assumed: (1 + 2 C_B) / 3"
    )
    wetted_area = Parameter(
        "m^2", "S, of the bare hull", default=None, above=0, basis="the papers' regression"
    )
    entrance_angle = Parameter(
        "rad", "Half angle of the waterline at the bow", default=None, above=0, below=pi / 2,
        basis="the papers' regression",
    )  # fmt: skip
    bulb_area = Parameter("m^2", "Section of the bulb at the stem", default=0, at_least=0)
    bulb_height = Parameter("m", "Centre of that section above the keel", default=None, above=0)
    transom_area = Parameter("m^2", "Transom under water at rest", default=0, at_least=0)
    appendage_area = Parameter("m^2", "Wetted area of the appendages", default=0, at_least=0)
    appendage_factor = Parameter(
        "1", "1 + k2", default=1.5, at_least=1, basis="the papers', for a rudder behind the stern"
    )
    stern_shape = Parameter(
        "1", "−25 pram with gondola, −10 V, 0 normal, 10 U", default=0, at_least=-25, at_most=10
    )
    water_density = Parameter("kg/m^3", "Density of the water", default=SEA_WATER_DENSITY, above=0)
    kinematic_viscosity = Parameter(
        "m^2/s", "Of the water", default=1.1883e-6, above=0, basis="sea water at 15 °C"
    )
    correction = Curve("1", "A factor on R, by speed", over="m/s", default=None, above=0)
    screws = Count("How many propellers", default=1, at_least=1)
    propeller_diameter = Parameter("m", "For the propulsion factors", default=None, above=0)
    area_ratio = Parameter("1", "Of a single screw", default=0.7, above=0, basis="assumed")
    pitch_ratio = Parameter("1", "Of twin screws", default=1.0, above=0, basis="assumed")
    terms = Derived("1")
    propulsion = Derived("1")
    highest_froude = Derived("1")
    unusual = Derived("1", "Whether each ratio of the form is outside its range")

    friction = Output("N", "Of a flat plate")
    form = Output("N", "What the form adds to friction")
    appendages = Output("N", "Of the appendages")
    wave_making = Output("N", "Making and breaking waves")
    bulb = Output("N", "Of a bulb near the surface")
    transom = Output("N", "Of a wet transom")
    correlation = Output("N", "Roughness and still air")
    froude_number = Output("1", "On the waterline's length")

    def prepare(self) -> None:
        if self.edition not in (1982, 1984):
            raise InputError(
                f"there is no edition of {self.edition}", "write 1982 or 1984", ("edition",)
            )
        if self.bulb_area:
            self.need("a bulb", "bulb_height")
        self._assume_form()
        self.terms = resistance_terms(self)
        self.propulsion = self.propeller_diameter and propulsion_terms(
            self, self.screws, self.propeller_diameter, self.area_ratio, self.pitch_ratio
        )
        self._find_range()

    def _assume_form(self) -> None:
        box = self.waterline_length * self.breadth * (self.draught_fore + self.draught_aft) / 2
        block = self.displacement_volume / box
        if block >= 0.95:
            raise InputError(
                f"the block coefficient is {block:.2f}; Holtrop's formulas need less than 0.95",
                "check the dimensions and the displacement, or give a resistance curve",
            )
        usual_midship, waterplane = usual_fullness(block)
        midship = self.midship_coefficient or usual_midship
        prismatic = block / midship
        furthest = abs(1 - prismatic) / 4.5  # Half of what the formulas allow.
        assumed = {
            "midship_coefficient": midship,
            "waterplane_coefficient": waterplane,
            "buoyancy_centre": float(np.clip(0.194 * prismatic - 0.135, -furthest, furthest)),
        }
        assumed = {name: value for name, value in assumed.items() if name not in self.given}
        self.values |= assumed
        said = [f"{name} {value:.3g}" for name, value in assumed.items()]
        parts = "bulb_area", "transom_area", "appendage_area"
        if said := said + [f"no {name}" for name in parts if name not in self.given]:
            self.approximations.append(f"Holtrop's resistance with {', '.join(said)} (assumed)")

    def _find_range(self) -> None:
        """The range is that of all ship types together, but a full hull must be slow."""
        form, table = Form(self), sheet("holtrop_ranges")
        ratios = {
            "prismatic": ("prismatic coefficient", form.prismatic),
            "length_breadth": ("length over breadth", form.length / form.breadth),
            "breadth_draught": ("breadth over draught", form.breadth / form.draught),
        }
        self.range_notices, unusual = [], []
        for column, (words, value) in ratios.items():
            low, high = table[f"{column}_min"].min(), table[f"{column}_max"].max()
            self.range_notices.append(f"{words} outside Holtrop's range of {low:g} to {high:g}")
            unusual.append(not low <= value <= high)
        self.unusual = unusual
        as_full = table["prismatic_max"] >= min(form.prismatic, table["prismatic_max"].max())
        self.highest_froude = table["froude_max"][as_full].max()
        if self.edition == 1982:
            self.highest_froude = min(self.highest_froude, 0.4)
        self.speed_notice = (
            f"Froude number above {self.highest_froude:g}, the end of Holtrop's customary range "
            "for a hull of this fullness"
        )

    def extra_declarations(self) -> dict[str, Declaration]:
        if not self.propeller_diameter:
            return {}
        return {name: Output("1", symbol) for name, symbol in _FACTORS.items()}

    def factors(
        self, speed: float, screws: int, diameter: float, area_ratio: float, pitch_ratio: float
    ) -> tuple[float, float, float]:
        """w, t and η_R of a propeller behind this hull."""
        propulsion = propulsion_terms(self, screws, diameter, area_ratio, pitch_ratio)
        return _factors(self, self.terms, propulsion, speed)

    def equations(self, v: Variables) -> None:
        terms, speed = Terms(*elements(v.terms)), hypot(v.speed, CREEP)
        pressure, sense = v.water_density / 2 * v.speed * speed, v.speed / speed
        plate = pressure * _friction_line(v, speed)
        v.froude_number = speed / sqrt(GRAVITY * v.waterline_length)
        v.friction = plate * terms.wetted_area
        v.form = (terms.form_factor - 1) * v.friction
        v.appendages = plate * v.appendage_area * v.appendage_factor
        v.wave_making = sense * self._wave_making(terms, v.froude_number)
        immersion = speed / sqrt(GRAVITY * terms.bulb_depth + 0.15 * speed**2)
        v.bulb = sense * terms.bulb * immersion**3 / (1 + immersion**2)
        wet = maximum(1 - 0.2 * speed / terms.transom_speed, 0)
        v.transom = pressure * v.transom_area * 0.2 * wet
        v.correlation = pressure * terms.wetted_area * terms.correlation
        viscous = v.friction + v.form + v.appendages + v.correlation
        force = viscous + v.wave_making + v.bulb + v.transom
        if self.correction is not None:
            force *= v.correction(speed)
            beyond = speed > 1.001 * v.correction.x[-1]
            self.watch_range(v, beyond, "faster than its `correction`, whose last factor was held")
        v.force = force
        if self.propeller_diameter is not None:
            factors = _factors(v, terms, PropulsionTerms(*elements(v.propulsion)), speed)
            for name, value in zip(_FACTORS, factors, strict=True):
                v[name] = value
        for outside, notice in zip(elements(v.unusual), self.range_notices, strict=True):
            self.watch_range(v, outside, notice)
        self.watch_range(v, v.froude_number > v.highest_froude, self.speed_notice)
        self.watch_astern(v)

    def _wave_making(self, terms: Terms, froude: Value) -> Value:
        def waves(size: Value, decay: Value, fn: Value) -> Value:
            humps = 0.4 * exp(-0.034 * exp(-3.29 * log(fn)))
            if self.edition == 1982:
                humps = terms.prismatic**2 * exp(-0.1 / fn**2)
            swing = terms.c15 * humps * cos(terms.wavelength / fn**2)
            return size * exp(decay * exp(-0.9 * log(fn)) + swing)

        slow, fast = (terms.slow_wave, terms.m1), (terms.fast_wave, terms.m3)
        if self.edition == 1982:
            return waves(*slow, froude)
        # One formula serves both ranges, so that a run works it out once.
        size, decay = (select(froude < 0.5, a, b) for a, b in zip(slow, fast, strict=True))
        low, high = waves(*slow, 0.4), waves(*fast, 0.55)
        between = low + (froude - 0.4) / 0.15 * (high - low)
        return select(both(froude > 0.4, froude < 0.55), between, waves(size, decay, froude))


def _friction_line(p: Any, speed: Value) -> Value:
    """ITTC 1957, from either the component's numbers or its symbols."""
    reynolds = hypot(speed * p.waterline_length / p.kinematic_viscosity, _LEAST_REYNOLDS)
    return 0.075 / (log(reynolds) / log(10) - 2) ** 2


def _factors(
    p: Any, terms: Terms, screw: PropulsionTerms, speed: Value
) -> tuple[Value, Value, Value]:
    rubbing = terms.form_factor * terms.wetted_area + p.appendage_factor * p.appendage_area
    form_factor = rubbing / (terms.wetted_area + p.appendage_area)
    viscous = form_factor * _friction_line(p, speed) + terms.correlation
    wake = screw.w0 + screw.w1 * viscous + screw.w2 * viscous**2
    return wake, screw.thrust_deduction, screw.rotative_efficiency
