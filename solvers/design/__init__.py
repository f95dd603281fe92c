"""Gains, maps and fits, worked out from the components' own equations before a run."""
