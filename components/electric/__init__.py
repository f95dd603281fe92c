"""Machines, converters, switchboards and consumers."""
