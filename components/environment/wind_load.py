"""Wind loads on a hull."""

from ..constants import AIR_DENSITY
from ..contract import (
    Choice,
    Component,
    Derived,
    Flag,
    Input,
    Output,
    Parameter,
    Port,
    Table,
    Variables,
)
from ..contract.maths import PI, Value, absolute, atan2, elements, hypot, select, unrotate
from ..data import sheet
from ..load_table import LoadTable, as_rows, look_up
from ..port_types import MOTION, apply_load


class Windage(Component, listed=False):
    """What the wind sees of a ship, and the loads from that."""

    ship_type = Choice(tuple(sheet("blendermann")["ship_type"]), "The row of Blendermann's table")
    frontal_area = Parameter("m^2", "Area above water, seen from ahead", above=0)
    lateral_area = Parameter("m^2", "Area above water, seen from abeam", above=0)
    length = Parameter("m", "Length overall", above=0)
    lateral_centre = Parameter("m", "Centre of the lateral area, ahead of midships", default=0)
    air_density = Parameter("kg/m^3", "Density of the air", default=AIR_DENSITY, above=0)
    table = LoadTable("Your own coefficients, in place of Blendermann's")
    coefficients = Derived("1")
    tabulated = Table()

    def prepare(self) -> None:
        self.tabulated = as_rows(self.table.values) if self.table else None
        table = sheet("blendermann")
        row = table["ship_type"].index(self.ship_type)
        self.coefficients = [
            table[k][row] for k in ("cd_beam", "cd_head", "cd_stern", "cross_force")
        ]

    def areas(self, v: Variables) -> tuple[Value, Value, Value]:
        """The frontal area, the lateral area, and its centre."""
        return v.frontal_area, v.lateral_area, v.lateral_centre

    def loads(self, v: Variables, air_x: Value, air_y: Value) -> tuple[Value, Value, Value]:
        """X, Y and N for the air's velocity relative to the ship, in body axes."""
        frontal, lateral, centre = self.areas(v)
        if self.table:
            x, y, yaw = look_up(v.tabulated, atan2(-air_y, -air_x))
            q = v.air_density / 2 * (air_x**2 + air_y**2)
            return q * frontal * x, q * lateral * y, q * lateral * v.length * yaw
        beam, head, stern, cross = elements(v.coefficients)
        speed = hypot(air_x, air_y)
        along = select(air_x <= 0, head, stern) * frontal
        across = beam * lateral
        sine_of_double = 2 * (air_x / speed) * (air_y / speed)
        pressure = (
            v.air_density / 2 * speed / (1 - cross / 2 * (1 - along / across) * sine_of_double**2)
        )
        off_bow = absolute(atan2(air_y, -air_x))
        force_y = pressure * across * air_y
        arm = centre - 0.18 * v.length * (off_bow - PI / 2)
        return pressure * along * air_x, force_y, force_y * arm


class WindLoad(Windage):
    """Wind loads by Blendermann's formulas, for the apparent wind at ε off the bow.

        X = −q A_F C_l cos ε / n,    Y = −q A_L C_t sin ε / n,    N = Y (s_L − 0.18 L (|ε| − π/2))
        n = 1 − δ/2 (1 − C_l A_F / (C_t A_L)) sin² 2ε,    q = ρ V² / 2

    With a `table` they are X = q A_F x(ε), Y = q A_L y(ε) and N = q A_L L yaw(ε), about midships.
    For any angle. Source: Blendermann, J. Wind Eng. Ind. Aerodyn. 51, 1994.

    A calm-water resistance already holds the drag of still air, as in ISO 15016. So with
    `less_still_air`, which every `ship` with main dimensions has, X is less that drag at the speed
    ahead over ground. A ship that floats higher shows more of its hull, in a strip amidships.
    """

    less_still_air = Flag("Whether to leave out the drag of still air", default=False)

    wind_north = Input("m/s", "Velocity of the air")
    wind_east = Input("m/s", "Velocity of the air")
    extra_frontal_area = Input("m^2", "What a lighter loading adds", default=0)
    extra_lateral_area = Input("m^2", "What a lighter loading adds", default=0)
    motion = Port(MOTION)

    apparent_x = Output("m/s", "The air's velocity relative to the ship, ahead")
    apparent_y = Output("m/s", "The air's velocity relative to the ship, to starboard")
    force_x = Output("N", "Force ahead")
    force_y = Output("N", "Force to starboard")
    moment_z = Output("N m", "Moment, bow to starboard")

    def areas(self, v: Variables) -> tuple[Value, Value, Value]:
        lateral = v.lateral_area + v.extra_lateral_area
        centre = v.lateral_centre * v.lateral_area / lateral
        return v.frontal_area + v.extra_frontal_area, lateral, centre

    def equations(self, v: Variables) -> None:
        ship = v.motion
        air_x, air_y = unrotate(v.wind_north, v.wind_east, ship.heading)
        v.apparent_x, v.apparent_y = air_x - ship.surge, air_y - ship.sway
        force_x, v.force_y, v.moment_z = self.loads(v, v.apparent_x, v.apparent_y)
        v.force_x = force_x - self.loads(v, -ship.surge, 0)[0] if self.less_still_air else force_x
        work = apply_load(ship, v.force_x, v.force_y, v.moment_z)
        v.account(into={"wind": work}, out={"motion": work})


class AddedWindLoad(WindLoad):
    """A `wind_load` that leaves out the drag of still air, for a hull that is wired by hand."""

    less_still_air = Flag("Whether to leave out the drag of still air", default=True)
