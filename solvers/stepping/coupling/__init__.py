"""The master, which steps coupled blocks such as FMUs beside a simulator."""
