"""The steady state of a ship's machinery, and the search for its best one."""
