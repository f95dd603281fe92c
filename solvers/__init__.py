"""From wired components to time histories: assembly, balance, integrators and orchestration."""
