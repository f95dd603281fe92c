"""Scenario files: reading them, and turning a ship's description into wired components."""
