"""What a user's own component is written with. See docs/own-components.md."""

from types import SimpleNamespace

from .components.contract import (
    Accumulated,
    Alarm,
    Component,
    Curve,
    Discrete,
    Flag,
    Input,
    InputError,
    Output,
    Parameter,
    State,
    Variables,
)
from .components.contract import maths as _maths
from .components.electric.fuelled_converter import FuelledConverter
from .components.electric.load_model import LoadModel
from .components.propulsion.impeller import Impeller
from .scenarios.vessel.units.converter_source import ConverterSource
from .scenarios.vessel.units.modelled_load import ModelledLoad
from .scenarios.vessel.units.thruster import Thruster

__all__ = [
    "Accumulated", "Alarm", "Component", "ConverterSource", "Curve", "Discrete", "Flag",
    "FuelledConverter", "Impeller", "Input", "InputError", "LoadModel", "ModelledLoad", "Output",
    "Parameter", "State", "Thruster", "Variables", "maths",
]  # fmt: skip

_FUNCTIONS = (
    "absolute", "atan2", "both", "clip", "cos", "either", "exp", "hypot", "log", "maximum",
    "minimum", "negate", "select", "sin", "smooth_sign", "smooth_step", "sqrt", "tanh",
)  # fmt: skip
maths = SimpleNamespace(**{name: getattr(_maths, name) for name in _FUNCTIONS})
