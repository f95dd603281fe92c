"""A fuel cell, as a source on a ship's bus."""

from ....components.electric import fuel_cell
from .converter_source import ConverterSource


class FuelCell(ConverterSource):
    section, title, symbol = "fuel_cells", "fuel cell", "FC"
    model = fuel_cell.FuelCell
