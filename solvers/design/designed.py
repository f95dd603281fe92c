"""What some components need a solver to work out before they can run."""

from ...components.contract import Component
from ...components.control.dp.controller import DpController
from ...components.control.dp.observer import DpObserver
from ...components.electric.mapped_motor import MotorMap
from ...components.engines.propulsion_engine import PropulsionEngine
from .dp_design import design_controller, design_observer
from .engine_design import design_engine
from .motor_map import design_map


def designed(component: Component) -> Component:
    """The component, with its gains or its map filled in."""
    if isinstance(component, DpController):
        design_controller(component)
    elif isinstance(component, DpObserver):
        design_observer(component)
    elif isinstance(component, MotorMap):
        design_map(component)
    elif isinstance(component, PropulsionEngine):
        design_engine(component)
    return component
