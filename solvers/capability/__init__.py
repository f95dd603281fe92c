"""Static capability: the loads, the thrust that is to be had, and whether they balance."""
