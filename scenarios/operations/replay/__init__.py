"""Replaying a log in time: what it gives a run, and what the run is then held against."""
