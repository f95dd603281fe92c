"""A voyage: its legs, the plan that the optimiser makes for them, and the stages that sail it."""
