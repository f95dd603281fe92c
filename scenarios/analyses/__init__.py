"""Questions about a ship that take more than one run: capability, operability and studies."""
