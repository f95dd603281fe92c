"""The base of a load whose demand follows from equations of its own."""

from ..contract import Component, Output


class LoadModel(Component, listed=False):
    """Works out what a piece of equipment wants from its bus. Its equations set `demand`."""

    demand = Output("W", "Electric power wanted")

    def mean_demand(self) -> float:
        """Return the power that a plan and a steady analysis count on, in watts."""
        raise NotImplementedError
