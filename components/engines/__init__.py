"""Diesel engines and their governors."""
