"""How well the ship holds station."""

from ...contract import Component, Input, Output, Peak, Variables
from ...contract.maths import absolute, hypot, wrap


class StationError(Component):
    """The true low-frequency pose less the controller's reference. No controller reads it."""

    hull_north = Input("m", "The hull's position")
    hull_east = Input("m", "The hull's position")
    hull_heading = Input("rad", "The hull's heading")
    north_reference = Input("m", "Where it should be", default=0)
    east_reference = Input("m", "Where it should be", default=0)
    heading_reference = Input("rad", "How it should head", default=0)
    counted = Input("1", "Whether it should be there now", default=1, switch=True)

    north_error = Output("m", "North of the reference")
    east_error = Output("m", "East of the reference")
    position_error = Output("m", "Distance from the reference")
    heading_error = Output("rad", "Heading to starboard of the reference")
    largest_position_error = Peak("m")
    largest_heading_error = Peak("rad")

    def equations(self, v: Variables) -> None:
        v.north_error, v.east_error = (
            v.counted * (v.hull_north - v.north_reference),
            v.counted * (v.hull_east - v.east_reference),
        )
        v.largest_position_error = v.position_error = hypot(v.north_error, v.east_error)
        v.heading_error = v.counted * wrap(v.hull_heading - v.heading_reference)
        v.largest_heading_error = absolute(v.heading_error)
