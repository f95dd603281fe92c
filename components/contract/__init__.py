"""What a component is: declarations, traced equations, ports, tables and units."""

from .component import Component
from .declarations import (
    Accumulated,
    Choice,
    Count,
    Curve,
    Derived,
    Discrete,
    Flag,
    Group,
    Input,
    Output,
    Parameter,
    Peak,
    State,
    Table,
)
from .errors import InputError
from .events import Alarm
from .host import HostBlock
from .ports import Port, PortType
from .variables import Variables

__all__ = [
    "Accumulated",
    "Alarm",
    "Choice",
    "Component",
    "Count",
    "Curve",
    "Derived",
    "Discrete",
    "Flag",
    "Group",
    "HostBlock",
    "Input",
    "InputError",
    "Output",
    "Parameter",
    "Peak",
    "Port",
    "PortType",
    "State",
    "Table",
    "Variables",
]
