"""The hull in surge, sway and yaw."""

from typing import NamedTuple

import numpy as np

from ..constants import SEA_WATER_DENSITY
from ..contract import (
    Accumulated,
    Component,
    Derived,
    Flag,
    Input,
    InputError,
    Output,
    Parameter,
    Port,
    State,
    Table,
    Variables,
)
from ..contract.declarations import Declaration, Subsection
from ..contract.maths import (
    PI,
    Array,
    Value,
    absolute,
    atan2,
    both,
    cos,
    dot,
    elements,
    hypot,
    inverse,
    maximum,
    minimum,
    rotate,
    select,
    sign,
    sin,
    vector,
)
from ..load_table import LoadTable, as_rows, look_up
from ..port_types import MOTION
from .estimates import (
    estimate_displacement,
    estimate_lift,
    estimate_mass_matrix,
    lift_of_derivatives,
    with_added_masses,
)
from .loading import blend, blend_slope
from .mmg import (
    DERIVATIVES,
    MASSES,
    Derivatives,
    Form,
    estimate_derivatives,
    flow_share,
    hull_forces,
    linear_derivatives,
)
from .sea_speed import LOW_SPEED, under_way_share

_STRIPS = np.transpose(np.polynomial.legendre.leggauss(8)).tolist()
_FASTEST_WITHOUT_LIFT = 3.0
_STRONG_CURRENT = 2.1
"""In m/s, just over 4 kn: how far a user's own coefficients for a current hold (assumed)."""
SURGE_DRAG, _CROSS_FLOW_DRAG = 0.07, 0.6
"""Those of DNV-ST-0111 level 1."""
_CREEP = 0.05
"""In m/s: below this speed, drag is linear rather than quadratic (assumed)."""
_LOADING_LAG = 10.0
"""In seconds. A leg's loading is there at once, so this only keeps the change of mass smooth."""


class Afloat(NamedTuple):
    """The hull at one loading condition."""

    draught: Value
    mass_matrix: Value
    lift_matrix: Value
    derivatives: Value = ()
    """Those of the MMG model, and last the ship's own m x_G, if it `manoeuvres`."""


class Hull(Component):
    """A hull in three degrees of freedom, from its matrices or from its main dimensions.

        dη/dt = R(ψ) ν,    ν_r = ν − ν_c
        M dν/dt + D ν_r + d(ν_r) = τ                       without Coriolis terms
        M dν_r/dt + C(ν_r) ν_r + D ν_r + d(ν_r) = τ        with them, in a uniform current

    C follows from M, so it holds the Munk moment and does no work. d is surge drag on the area
    B T, and cross-flow drag summed over strips along the length. A given matrix is taken as
    complete: Coriolis terms are off by default with a mass matrix, and d with a damping matrix.
    For deep water, and without `lift` for low speed. Source: Fossen, Handbook of Marine Craft
    Hydrodynamics and Motion Control.

    `lift` adds damping in sway and yaw in proportion to the speed ahead, such that with C the hull
    has the linear derivatives of Clarke, Gedling and Hine (Trans. RINA 125, 1983). It never adds
    energy. Astern, bow and stern change places (assumed).

    A `current_table` replaces all that the water does at r = 0, the Munk moment too, by
    q T (B x, L y, L² yaw), with q = ρ |ν_r|² / 2. What a rate of turn adds to that stays.

    With `full_speed`, which every `ship` with main dimensions has, it holds from rest to sea
    speed, and has lift and Coriolis terms. Its own surge drag R₀ stops growing at the `low_speed`
    U, and the input `calm_water` takes over wherever it is larger, so that the resistance never
    falls as the speed rises:

        R = R₀(min(u_r, U)) + s max(calm_water − R₀(min(u_r, U)), 0)

    s is 1 if R₀ is only an estimate. A given `surge_drag`, `damping_matrix` or `current_table`
    holds alone up to U, and s then rises smoothly to 1 at 1.4 U. With s, the table gives way to
    the lift, and the terms that a damping matrix leaves out come in. This hand-over is assumed.

    A hull that `manoeuvres` passes with s to the MMG model (Yasukawa and Yoshimura, J. Mar. Sci.
    Technol. 20, 2015), which stands for the lift, the drag in sway and yaw and the Munk moment:

        X = q (X_vv v′² + X_vr v′ r′ + X_rr r′² + X_vvvv v′⁴) − R (1 + v_r² / u_r²)
        Y = q (Y_v v′ + Y_r r′ + Y_vvv v′³ + Y_vvr v′² r′ + Y_vrr v′ r′² + Y_rrr r′³)

    Here q = ρ L T U² / 2, v′ = v_r / U and r′ = r L / U, at the speed U through the water, and
    N / L is as Y. It gives way again as atan(√(v_r² + (r L / 2)²) / u_r) goes from 40° to 60°
    (assumed), and so astern. Its s goes by √(min(u², u_r²) + (2 r L)²), so that a ship that slows
    in a turn stays with it, and one on station in a current keeps its loads at rest (assumed).
    Where the polynomials would make energy, X takes that back.

    With lift, further `loadings` each have their own draught, mass and lift. The hull passes to
    the one that the input `loading` names within a minute.
    """

    loss_group = "hull drag"

    mass_matrix = Parameter("1", "Rigid-body and added mass, in SI", default=None, shape=(3, 3))
    damping_matrix = Parameter("1", "Linear damping, in SI", default=None, shape=(3, 3))
    length = Parameter("m", "Length between perpendiculars", default=None, above=0)
    breadth = Parameter("m", "Breadth", default=None, above=0)
    draught = Parameter("m", "Draught", default=None, above=0)
    displacement = Parameter(
        "kg", "Mass", default=None, above=0, basis="assumed: a block coefficient of 0.7"
    )
    surge_drag = Parameter(
        "1", "Drag coefficient on B T", default=None, at_least=0, basis="0.07, DNV-ST-0111"
    )
    cross_flow_drag = Parameter(
        "1", "Drag coefficient on L T", default=None, at_least=0, basis="0.6, DNV-ST-0111"
    )
    current_table = LoadTable("Your own coefficients for the water's load")
    tabulated = Table()
    coriolis = Flag("Whether to include Coriolis and centripetal terms", default=None)
    lift = Flag("Whether to include the lift, at every speed", default=None)
    full_speed = Flag("Whether a calm-water resistance takes over at speed", default=False)
    double_ended = Flag("Whether it need not turn in port, having like ends", default=False)
    manoeuvres = Flag("Whether the MMG model takes over at speed", default=False)
    mmg = Subsection(Derivatives, "Your own coefficients for that model")
    derivatives = Derived("1")
    low_speed = Parameter(
        "m/s", "U, for `full_speed`", default=None, above=0,
        basis="assumed: 1.1 m/s, or 2.1 m/s with a surge_drag or a current_table",
    )  # fmt: skip
    lift_matrix = Derived("1")
    loadings = Parameter(
        "1", "Further loading conditions: each one's draught in metres, and its mass in kg",
        default=None, shape=(-1, 2), above=0,
    )  # fmt: skip
    conditions = Derived("1", "For each loading, a row of its draught, mass matrix and lift")
    water_density = Parameter("kg/m^3", "Density of the water", default=SEA_WATER_DENSITY, above=0)

    force_x = Input("N", "External force ahead", default=0, summed=True)
    force_y = Input("N", "External force to starboard", default=0, summed=True)
    moment_z = Input("N m", "External moment, bow to starboard", default=0, summed=True)
    current_speed = Input("m/s", "Speed of the current", default=0, at_least=0)
    current_to = Input("rad", "Where the current flows to", default=0, circular=True)
    motion = Port(MOTION, "For thrusters, wind and waves", provides=True)

    north = State("m", "Low-frequency position", start="fixed")
    east = State("m", "Low-frequency position", start="fixed")
    heading = State("rad", "Clockwise from north, not wrapped", scale=0.02, start="fixed")
    surge = State("m/s", "Speed ahead, over ground", scale=0.1, start="fixed")
    sway = State("m/s", "Speed to starboard, over ground", scale=0.1, start="fixed")
    yaw_rate = State("rad/s", "Rate of turn to starboard", scale=0.002, start="fixed")
    net_force_x = Output("N", "What accelerates the hull ahead")
    net_force_y = Output("N", "What accelerates the hull to starboard")
    net_moment_z = Output("N m", "What accelerates the turn")
    distance = Accumulated("m", "Distance travelled over ground")

    def prepare(self) -> None:
        self._choose_terms()
        self.mass_is_given = self.mass_matrix is not None
        if self.mass_matrix is None:
            self._estimate_mass()
        if self.mmg and self.mmg.given & set(MASSES):
            self._take_added_masses()
        mass = self.mass_matrix
        size = np.sqrt(np.abs(np.outer(mass.diagonal(), mass.diagonal())))
        if np.linalg.eigvalsh(mass + mass.T).min() <= 0:
            raise InputError(
                "is not positive definite", "check the signs: added mass adds", ("mass_matrix",)
            )
        if np.any(np.abs(mass - mass.T) > 1e-3 * size):
            raise InputError(
                "is not symmetric, so the hull would make energy",
                "give both cross terms their mean",
                ("mass_matrix",),
            )
        self.lift_matrix = None
        if self.has_lift or self.full_speed:
            self._complete_dimensions()
        if self.has_lift:
            self._estimate_lift()
        self.derivatives = None
        if self.manoeuvres:
            self._complete_derivatives()
        self.conditions = None
        if self.loadings is not None:
            if not self.has_lift:
                raise InputError("are for a hull with lift", "add `lift: true`", ("loadings",))
            afloat = map(self.afloat, range(len(self.loadings) + 1))
            self.conditions = np.array([np.concatenate(x, axis=None) for x in afloat])
        self.has_drag = self.damping_matrix is None or bool(
            self.given & {"surge_drag", "cross_flow_drag"}
        )
        if self.has_drag:
            self.need("drag without a damping_matrix", "length", "breadth", "draught")
            for name, usual in (("surge_drag", SURGE_DRAG), ("cross_flow_drag", _CROSS_FLOW_DRAG)):
                if name not in self.given:
                    self.values[name] = usual if self.damping_matrix is None else 0.0
        self.tabulated = None
        if self.current_table:
            self.need("a current_table", "length", "breadth", "draught")
            self.tabulated = as_rows(self.current_table.values)
        elif self.damping_matrix is None and "cross_flow_drag" not in self.given:
            self.approximations.append("drag from main dimensions (DNV-ST-0111 coefficients)")

    def _choose_terms(self) -> None:
        """`lift` and `coriolis` end as whether those terms act at rest."""
        self.has_lift = self.lift
        if self.lift is None:
            self.has_lift = self.full_speed and self.coriolis is not False
            self.lift = self.has_lift and self.damping_matrix is None
        if self.coriolis is None:
            self.coriolis = self.lift or self.mass_matrix is None
        if self.lift and not self.coriolis:
            raise InputError("a hull with lift needs these terms", "remove it", ("coriolis",))
        if self.manoeuvres and not (self.full_speed and self.has_lift):
            remedy = "add `full_speed: true`, and leave `lift` and `coriolis` on"
            raise InputError("is for a hull at speed", remedy, ("manoeuvres",))
        coefficients = bool(self.given & {"surge_drag", "current_table"})
        self.drag_is_given = coefficients or self.damping_matrix is not None
        if "low_speed" not in self.given:
            usual = _STRONG_CURRENT if coefficients else LOW_SPEED
            self.low_speed = usual if self.full_speed else None
        elif not self.full_speed:
            raise InputError(
                "nothing takes over from this hull's own drag",
                "remove it; or give a ship its length, breadth and draught",
                ("low_speed",),
            )

    def _estimate_mass(self) -> None:
        self.need("a hull without a mass_matrix", "length", "breadth", "draught")
        box = self.water_density * self.length * self.breadth * self.draught
        if self.displacement is None:
            self.displacement = 0.7 * box
            self.approximations.append("displacement from an assumed block coefficient of 0.7")
        if self.displacement > 1.05 * box:
            raise InputError(
                f"is more than the {box / 1000:.0f} t that length, breadth and draught can float",
                "check the four figures and their units",
                ("displacement",),
            )
        self.mass_matrix, in_range = estimate_mass_matrix(
            self.length, self.breadth, self.draught, self.displacement, self.water_density
        )
        if not (self.mmg and self.mmg.given >= set(MASSES[:3])):
            self.approximations.append(
                "added mass from main dimensions (Clarke, Söding)"
                + ("" if in_range else ", outside Clarke's range: assumed lower limits are used")
            )

    def _take_added_masses(self) -> None:
        if self.mass_is_given:
            cause = "is given beside MMG's added masses or centre of gravity, which it holds"
            raise InputError(cause, f"remove it, or {', '.join(MASSES)}", ("mass_matrix",))
        self.mass_is_given = True
        self.mass_matrix = with_added_masses(
            self.mass_matrix, self.displacement, self.length, self._mass_scale(self.draught),
            *(self.mmg.values[name] for name in MASSES),
        )  # fmt: skip

    def _mass_scale(self, draught: float) -> float:
        return float(self.water_density / 2 * self.length**2 * draught)

    def _complete_dimensions(self) -> None:
        self.need("a hull at speed", "length", "breadth", "draught")
        if self.displacement is None:
            self.displacement = estimate_displacement(
                self.length, self.mass_matrix[0, 0], self.water_density
            )
            self.approximations.append("displacement from the mass matrix (Söding)")

    def _estimate_lift(self) -> None:
        self.lift_matrix, in_range = estimate_lift(
            self.length, self.breadth, self.draught, self.displacement, self.water_density,
            self.mass_matrix,
        )  # fmt: skip
        self.approximations.append(
            f"lift{' at low speed' * self.manoeuvres} from main dimensions (Clarke)"
            + ("" if in_range else ", with more damping in yaw, so that it makes no energy")
        )

    @property
    def form(self) -> Form:
        return Form(self.length, self.breadth, self.draught, self.block_coefficient)

    def _complete_derivatives(self) -> None:
        stated = self.mmg.stated() if self.mmg else {}
        found = self._estimated(self.draught, self.displacement, self.mass_matrix)
        self.derivatives = found.copy()
        for name, value in stated.items():
            self.derivatives[DERIVATIVES.index(name)] = value
        if lacking := [name for name in DERIVATIVES if name not in stated]:
            which = f"MMG's {', '.join(lacking)}" if stated else "MMG's derivatives"
            outside = " and ".join(self.form.outside)
            self.approximations.append(
                f"{which} from main dimensions (Kijima; Yoshimura and Masumoto)"
                + f", whose hulls were unlike this one in {outside}" * bool(outside)
            )

    def _estimated(self, draught: float, displacement: float, mass: Array) -> Array:
        box = self.water_density * self.length * self.breadth * draught
        added = (mass.diagonal()[:2] - displacement) / self._mass_scale(draught)
        form = Form(self.length, self.breadth, draught, displacement / box)
        centre = (self.mmg and self.mmg.x_G) or 0.0
        return np.array(
            [*estimate_derivatives(form, *added).values(), displacement * centre * self.length]
        )

    def lift_under_way(self, loading: int = 0) -> Array:
        """Damping in sway and yaw per unit of speed, on a straight course at sea speed."""
        draught, mass, lift, derivatives = self.afloat(loading)
        if not self.manoeuvres:
            return np.asarray(lift)
        linear = linear_derivatives(derivatives) * self._mass_scale(draught) / self.length
        return lift_of_derivatives(linear, self.length, mass, derivatives[-1])

    def afloat(self, loading: int) -> Afloat:
        """Given masses change in the proportions of the estimates, and derivatives by as much."""
        derivatives = self.derivatives if self.manoeuvres else ()
        if not loading:
            return Afloat(self.draught, self.mass_matrix, self.lift_matrix, derivatives)
        (draught, displacement), density = self.loadings[loading - 1], self.water_density
        mass, usual = (
            estimate_mass_matrix(self.length, self.breadth, *condition, density)[0]
            for condition in ((draught, displacement), (self.draught, self.displacement))
        )
        if self.mass_is_given:
            scale = np.sqrt(mass.diagonal() / usual.diagonal())
            mass = self.mass_matrix * np.outer(scale, scale)
        lift, _ = estimate_lift(self.length, self.breadth, draught, displacement, density, mass)
        if self.manoeuvres:
            derivatives = derivatives + self._estimated(draught, displacement, mass)
            derivatives -= self._estimated(self.draught, self.displacement, self.mass_matrix)
        return Afloat(draught, mass, lift, derivatives)

    def extra_declarations(self) -> dict[str, Declaration]:
        extra: dict[str, Declaration] = {}
        if self.full_speed:
            extra |= {
                "calm_water": Input("N", "The calm-water resistance at `water_speed`", default=0),
                "confinement": Input("N", "The part of it that a waterway adds", default=0),
                "water_speed": Output("m/s", "Speed ahead through the water"),
                "at_speed": Output("1", "1 above the low speed, and else 0"),
                "resistance": Output("N", "R"),
            }
        if self.manoeuvres:
            extra |= {
                "mmg_share": Output("1", "The weight of the MMG model"),
                "drift_force": Output("N", "The force ahead that drifting and turning add"),
            }
        if self.double_ended:
            extra |= {
                "moored": Input("1", "Whether it lies at a quay", default=0, switch=True),
                "to_swing": Input("rad", "From its heading to that of its departure", default=0),
            }
        if self.loadings is not None:
            extra |= {
                "loading": Input("1", "The wanted loading condition's number, from 0", default=0),
                "present_loading": State("1", "The number that it has reached"),
            }
        return extra

    @property
    def block_coefficient(self) -> float:
        box = self.water_density * self.length * self.breadth * self.draught
        return float(self.displacement / box)

    def equations(self, v: Variables) -> None:
        if self.double_ended:
            v.when(
                both(v.moored, absolute(v.to_swing) > 0.51 * PI), "changes ends",
                heading=v.heading + sign(v.to_swing) * PI, surge=-v.surge, sway=-v.sway,
            )  # fmt: skip
        afloat, mass_rate = self._present(v)
        mass, r = afloat.mass_matrix, v.yaw_rate
        nu = vector(v.surge, v.sway, r)
        bearing = v.current_to - v.heading
        current = v.current_speed * vector(cos(bearing), sin(bearing), 0)
        relative = nu - current
        share = under_way_share(absolute(relative[0]), v.low_speed) if self.full_speed else 0
        drag = self._water_drag(v, afloat, relative, share)
        if self.full_speed:
            drag = vector(self._resistance(v, afloat, relative, share), drag[1], drag[2])
        if self.manoeuvres:
            way = minimum(absolute(relative[0]), absolute(v.surge))
            pace = under_way_share(hypot(way, 2 * r * v.length), v.low_speed)
            v.mmg_share = pace * flow_share(relative, v.length)
            drag += v.mmg_share * (_mmg_drag(v, afloat, relative) - drag)
            v.drift_force = v.resistance - drag[0]
        p, coriolis = mass @ relative, self._coriolis_share(share)
        turning = coriolis * (mass @ vector(r * current[1], -r * current[0], 0))
        fluid = turning + coriolis * vector(p[1] * r, -p[0] * r, _munk_moment(p, relative)) - drag
        loads = vector(v.motion.force_x, v.motion.force_y, v.motion.moment_z)
        net = fluid + loads + vector(v.force_x, v.force_y, v.moment_z)

        v.rate.north, v.rate.east = rotate(v.surge, v.sway, v.heading)
        v.rate.heading = r
        v.rate.surge, v.rate.sway, v.rate.yaw_rate = elements(inverse(mass) @ net)
        v.rate.distance = hypot(v.surge, v.sway)
        v.net_force_x, v.net_force_y, v.net_moment_z = elements(net)
        for name in ("heading", "surge", "sway", "yaw_rate"):
            v.motion[name] = v[name]
        v.motion.water_surge, v.motion.water_sway, _ = elements(relative)
        if self.coriolis and not self.has_lift:
            v.watch(
                absolute(relative[0]) > _FASTEST_WITHOUT_LIFT,
                f"faster than {_FASTEST_WITHOUT_LIFT:g} m/s, where this low-speed model lacks the "
                "lift that keeps a real hull on course",
            )
        v.require(
            both(hypot(v.surge, v.sway) < 1000, absolute(r) < 100),
            "the motion has run away, past 1000 m/s or 100 rad/s; check the damping and the forces",
        )
        v.account(
            into={
                "force_x": v.force_x * v.surge,
                "force_y": v.force_y * v.sway,
                "moment_z": v.moment_z * r,
                "motion": dot(loads, nu),
                "current": dot(fluid, current) + dot(turning, relative),
                **({} if mass_rate is None else {"cargo": dot(nu, mass_rate @ nu) / 2}),
            },
            lost=dot(drag, relative),
            stored=dot(nu, mass @ nu) / 2,
        )

    def _present(self, v: Variables) -> tuple[Afloat, Value]:
        """The hull as it floats now; and how fast its mass matrix changes, if it can."""
        if self.loadings is None:
            draught = v.draught if self.has_drag or self.current_table or self.manoeuvres else None
            lift = v.lift_matrix if self.has_lift else None
            derivatives = v.derivatives if self.manoeuvres else ()
            return Afloat(draught, v.mass_matrix, lift, derivatives), None
        rows = elements(v.conditions)
        v.rate.present_loading = rate = (v.loading - v.present_loading) / _LOADING_LAG
        now, slope = blend(v.present_loading, rows), blend_slope(v.present_loading, rows)
        mass, lift = now[1:10].reshape((3, 3)).T, now[10:14].reshape((2, 2)).T
        afloat = Afloat(now[0], mass, lift, now[14:].T if self.manoeuvres else ())
        return afloat, rate * slope[1:10].reshape((3, 3))

    def _coriolis_share(self, share: Value) -> Value:
        return 1 if self.coriolis else share * self.has_lift

    def _resistance(self, v: Variables, afloat: Afloat, relative: Value, share: Value) -> Value:
        """R, with what a waterway adds to it at any speed."""
        v.water_speed = speed = relative[0]
        v.at_speed = absolute(speed) > v.low_speed
        slowed = relative * (v.low_speed / maximum(absolute(speed), v.low_speed))
        own = self._water_drag(v, afloat, slowed, 0)[0]
        excess = v.calm_water - v.confinement - own
        weight = share if self.drag_is_given else 1
        v.resistance = own + weight * select(speed * excess > 0, excess, 0) + v.confinement
        return v.resistance

    def _water_drag(self, v: Variables, afloat: Afloat, relative: Value, share: Value) -> Value:
        """Drag and lift. A table replaces them, and the Munk moment, with no rate of turn."""

        def modelled(flow: Value) -> Value:
            drag = self._drag(v, flow, afloat.draught)
            if self.has_lift:
                drag += (1 if self.lift else share) * _lift(afloat.lift_matrix, flow)
            return drag

        if not self.current_table:
            return modelled(relative)
        u, sway, _ = elements(relative)
        straight = vector(u, sway, 0)
        x, y, yaw = look_up(v.tabulated, atan2(sway, u))
        pressure = v.water_density / 2 * afloat.draught * (u**2 + sway**2)
        table = -pressure * vector(v.breadth * x, v.length * y, v.length**2 * yaw)
        munk = self._coriolis_share(share) * _munk_moment(afloat.mass_matrix @ straight, straight)
        return modelled(relative) + (1 - share) * (table + vector(0, 0, munk) - modelled(straight))

    def _drag(self, v: Variables, relative: Value, draught: Value) -> Value:
        drag = vector(0, 0, 0) if self.damping_matrix is None else v.damping_matrix @ relative
        if self.loadings is not None:
            drag *= draught / v.draught
        if self.has_drag:
            u, sway, r = elements(relative)
            pressure = v.water_density / 2 * draught
            drag += vector(pressure * v.surge_drag * v.breadth * (u * hypot(u, _CREEP)), 0, 0)
            for position, weight in _STRIPS:
                x = position * v.length / 2
                flow = sway + x * r
                strip = pressure * v.cross_flow_drag * weight * v.length / 2
                drag += strip * (flow * hypot(flow, _CREEP)) * vector(0, 1, x)
        return drag


def _mmg_drag(v: Variables, afloat: Afloat, relative: Value) -> Value:
    """The MMG model's forces as drag, less what C gives beyond that model's own inertial terms."""
    (u, sway, r), mass = elements(relative), afloat.mass_matrix
    x, y, n = hull_forces(afloat.derivatives[:-1], relative, v.length)
    size, cross = (
        v.water_density / 2 * v.length * afloat.draught,
        mass[1, 2] - afloat.derivatives[-1],
    )
    inertial = vector(cross * r**2, 0, u * ((mass[0, 0] - mass[1, 1]) * sway - cross * r))
    squared = maximum(u**2, _CREEP**2)
    drag = inertial - size * vector(x, y, n) + vector(v.resistance * (1 + sway**2 / squared), 0, 0)
    return drag + vector(maximum(-dot(drag, relative), 0) * u / squared, 0, 0)


def _lift(lift: Value, relative: Value) -> Value:
    u, sway, r = elements(relative)
    speed = hypot(u, _CREEP)
    return vector(
        0,
        speed * lift[0, 0] * sway + u * lift[0, 1] * r,
        u * lift[1, 0] * sway + speed * lift[1, 1] * r,
    )


def _munk_moment(momentum: Value, velocity: Value) -> Value:
    return momentum[0] * velocity[1] - momentum[1] * velocity[0]
