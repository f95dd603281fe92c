"""Steady thrust allocation: each thruster's best speed and pitch, and the whole ship's."""
