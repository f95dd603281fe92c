"""A motor's rating; and an induction machine's circuit, given or fitted to its nameplate."""

from math import floor, pi, sqrt

from ..contract import Component, Count, Derived, InputError, Parameter, Variables
from ..contract.maths import Value, absolute

_CIRCUIT = (
    "stator_resistance",
    "stator_leakage_reactance",
    "magnetising_reactance",
    "rotor_leakage_reactance",
    "rotor_resistance",
)
_ROTATING_LOSSES = {"iron_loss": 0.007, "friction_loss": 0.004, "stray_loss": 0.005}
_LEAKAGE = 0.09
"""Each leakage reactance, in units of the rated impedance (assumed)."""
_COPPER_RATIO = 1.3
"""Stator over rotor copper loss, if no efficiency is given (assumed, as in Krause's machines)."""


def _loss(what: str, usual: float) -> Parameter:
    basis = f"none with a circuit; unconfirmed {usual:.1%} with a nameplate"
    return Parameter("1", f"{what} over rated power", default=None, at_least=0, basis=basis)


class MachineRating(Component, listed=False):
    """What every kind of motor has. The machine, its map and its controller each hold a copy."""

    poles = Count("Number of poles; by default from rated_speed", default=None, at_least=2)
    rated_power = Parameter("W", "Nameplate: shaft power", default=None, above=0)
    rated_voltage = Parameter("V", "Nameplate: line voltage", default=None, above=0)
    rated_speed = Parameter("rad/s", "Nameplate: speed at rated power", default=None, above=0)
    power_factor = Parameter("1", "Nameplate: cos φ", default=None, above=0, below=1)
    efficiency = Parameter("1", "Nameplate: efficiency", default=None, above=0, below=1)
    iron_loss = _loss("Rated iron loss", _ROTATING_LOSSES["iron_loss"])
    friction_loss = _loss("Rated friction and windage", _ROTATING_LOSSES["friction_loss"])
    stray_loss = _loss("Rated stray loss", _ROTATING_LOSSES["stray_loss"])
    stator_resistance = Parameter("ohm", "Circuit", default=None, above=0)

    pole_pairs = Derived("1")
    rated_flux = Derived("Wb", "The flux that the iron loss is for, peak; 1 Wb without a rating")
    rated_current = Derived("A", "Stator current, peak")
    rated_input: float
    """The electric power at the rated point, if it has one."""

    def _has_circuit(self, *circuit: str) -> bool:
        """Return whether its circuit is given, and fill in the rotating losses that are not."""
        by_circuit = bool(self.given & set(circuit))
        for name, usual in _ROTATING_LOSSES.items():
            if name not in self.given:
                self.values[name] = 0.0 if by_circuit else usual
        if by_circuit:
            self.need("a machine given by its circuit", "poles", *circuit)
            for name in self.given & {"power_factor", "efficiency"}:
                raise InputError("the circuit already fixes this", "remove one of them", (name,))
        if self.poles and self.poles % 2:
            raise InputError(f"{self.poles} is odd", "count poles, not pairs of them", ("poles",))
        return by_circuit

    @property
    def _rotating_loss(self) -> float:
        return float(sum(self.values[name] for name in _ROTATING_LOSSES))

    def drag(
        self, v: Variables, speed: Value, flux_squared: Value, current_squared: Value
    ) -> Value:
        """Return the torque of the iron (∝ ψ² ω²), friction (∝ ω³) and stray (∝ i² ω²) losses."""
        if self.rated_power is None:
            return 0
        shares = (
            v.iron_loss / v.rated_flux**2 * flux_squared
            + v.friction_loss / v.rated_speed * absolute(speed)
            + v.stray_loss / v.rated_current**2 * current_squared
        )
        return v.rated_power / v.rated_speed**2 * shares * speed


class MachineData(MachineRating, listed=False):
    """An induction machine's star-equivalent T circuit, with reactances at rated frequency."""

    rated_frequency = Parameter("Hz", "Rated supply frequency", above=0)
    stator_leakage_reactance = Parameter("ohm", "Circuit", default=None, above=0)
    magnetising_reactance = Parameter("ohm", "Circuit", default=None, above=0)
    rotor_leakage_reactance = Parameter("ohm", "Circuit", default=None, above=0)
    rotor_resistance = Parameter("ohm", "Circuit, referred to the stator", default=None, above=0)

    mutual_inductance = Derived("H")
    transient_inductance = Derived("H", "σ Ls")
    coupling = Derived("1", "Lm / Lr")
    rotor_rate = Derived("1/s", "Rr / Lr")

    def prepare(self) -> None:
        by_circuit = self._has_circuit(*_CIRCUIT)
        if not by_circuit:
            needed = "rated_power", "rated_voltage", "rated_speed", "power_factor"
            self.need("a machine with no circuit", *needed)
            self.poles = self.poles or 2 * max(floor(self._base / self.rated_speed + 1e-9), 1)
        self.pole_pairs = self.poles // 2
        if not by_circuit:
            self._fit_circuit()
        rotor = self.magnetising_reactance + self.rotor_leakage_reactance
        self.coupling = self.magnetising_reactance / rotor
        self.mutual_inductance = self.magnetising_reactance / self._base
        leakage = self.stator_leakage_reactance + self.coupling * self.rotor_leakage_reactance
        self.transient_inductance = leakage / self._base
        self.rotor_rate = self.rotor_resistance * self._base / rotor
        self.rated_flux, self.rated_current = 1.0, 0.2 / self.transient_inductance
        if self._rotating_loss or self.given & {"rated_power", "rated_voltage"}:
            self.need("a rating", "rated_power", "rated_voltage")
            self._find_rated_point()

    @property
    def _base(self) -> float:
        return float(2 * pi * self.rated_frequency)

    def _fit_circuit(self) -> None:
        """The circuit that draws the rated current at the rated slip, in closed form."""
        slip = 1 - self.rated_speed * self.pole_pairs / self._base
        if not 1e-4 < slip < 0.15:
            raise InputError(
                f"gives a slip of {slip:.2%} with {self.poles} poles",
                "give the speed at full load, a little below the synchronous speed",
                ("rated_speed",),
            )
        air_gap = self.rated_power * (1 + self._rotating_loss) / (1 - slip)
        drawn = air_gap * (1 + _COPPER_RATIO * slip)
        if self.efficiency:
            drawn = self.rated_power / self.efficiency
        if drawn <= air_gap:
            raise InputError(
                f"must be below {self.rated_power / air_gap:.4f} with this slip and these losses",
                "check it, or lower iron_loss, friction_loss and stray_loss",
                ("efficiency",),
            )
        phase = self.rated_voltage / sqrt(3)
        current = drawn / (3 * phase * self.power_factor)
        sine = sqrt(1 - self.power_factor**2)
        leakage = min(_LEAKAGE, sine / 4) * phase / current
        self.stator_resistance = (drawn - air_gap) / (3 * current**2)
        stator = complex(self.stator_resistance, leakage)
        admittance = 1 / (phase / current * complex(self.power_factor, sine) - stator)
        g = admittance.real
        root = 1 - (2 * g * leakage) ** 2
        rotor = complex((1 + sqrt(max(root, 0))) / (2 * g), leakage)
        susceptance = (1 / rotor - admittance).imag
        if root < 0 or susceptance <= 0:
            raise InputError(
                "no circuit has this rated point", "check power_factor, or give the circuit"
            )
        self.stator_leakage_reactance = self.rotor_leakage_reactance = leakage
        self.rotor_resistance, self.magnetising_reactance = rotor.real * slip, 1 / susceptance
        self.approximations.append("motor circuit fitted to the nameplate, with assumed leakage")

    def _find_rated_point(self) -> None:
        """The slip at rated power from Thévenin's equivalent, and the flux and current there."""
        stator = complex(self.stator_resistance, self.stator_leakage_reactance)
        magnetising = 1j * self.magnetising_reactance
        divider = magnetising / (stator + magnetising)
        source = sqrt(2 / 3) * self.rated_voltage * divider
        inner = stator * divider + complex(self.rotor_resistance, self.rotor_leakage_reactance)
        half = 0.75 * abs(source) ** 2 / (self.rated_power * (1 + self._rotating_loss)) - inner.real
        if half < abs(inner):
            raise InputError(
                "is more than this circuit can give at rated_voltage",
                "check the circuit, the voltage and their units",
                ("rated_power",),
            )
        load = half + sqrt(half**2 - abs(inner) ** 2)
        rotor_current = source / (inner + load)
        rotor = complex(self.rotor_resistance + load, self.rotor_leakage_reactance)
        self.rated_flux = abs(rotor_current) * rotor.real / self._base
        self.rated_current = abs(rotor_current * (1 + rotor / magnetising))
        copper = self.stator_resistance * self.rated_current**2
        self.rated_input = 1.5 * (copper + rotor.real * abs(rotor_current) ** 2)
        if self.rated_speed is None:
            self.rated_speed = self._base / self.pole_pairs * load / rotor.real
