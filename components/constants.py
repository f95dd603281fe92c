"""Physical constants, and the defaults that several models share."""

GRAVITY = 9.81
SEA_WATER_DENSITY = 1025.0
AIR_DENSITY = 1.226
ISO_TEMPERATURE = 298.15
"""Of the air, in ISO 3046's reference conditions."""
YEAR = 365.25 * 86400
"""The mean year, in seconds, by which a ship ages."""
