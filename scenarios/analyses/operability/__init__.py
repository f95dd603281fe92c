"""Operability: the share of time for which a ship holds station at a site, by heading."""
