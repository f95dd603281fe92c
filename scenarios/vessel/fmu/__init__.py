"""FMUs in scenarios: as components, in the place of a ship's parts, and as whole systems.

FMPy loads only once a scenario names an FMU.
"""
