"""How a hull's displacement goes with its draught."""

from typing import Any

from ...components.contract import InputError
from ...components.hull.estimates import usual_fullness
from .sailing_keys import Loading, ResistanceKeys


class Hydrostatics:
    """As if the waterplane and block coefficients kept their ratio: Δ ∝ T^(C_WP / C_B)."""

    def __init__(self, hull: Any, form: ResistanceKeys) -> None:
        self._hull, block = hull, hull.block_coefficient
        on_waterline = block * hull.length / (form.waterline_length or hull.length)
        waterplane = form.waterplane_coefficient or usual_fullness(min(on_waterline, 1))[1]
        self._exponent = max(waterplane / block, 1.0)

    def displacement(self, draught: float) -> float:
        return float(self._hull.displacement * (draught / self._hull.draught) ** self._exponent)

    def draught(self, displacement: float) -> float:
        ratio = displacement / self._hull.displacement
        return float(self._hull.draught * ratio ** (1 / self._exponent))

    def completed(self, loading: Loading) -> Loading:
        """With its displacement."""
        hull, mass = self._hull, loading.displacement or self.displacement(loading.draught)
        if mass > 1.05 * hull.water_density * hull.length * hull.breadth * loading.draught:
            raise InputError(
                "is more than the hull can float at this draught",
                "check the two figures",
                ("displacement",),
            )
        return loading.model_copy(update={"displacement": mass})
