"""Shafts, gears, propellers and their actuators."""
