"""Stepping a model in time: the integrators, the orchestrator and the master of FMUs."""
