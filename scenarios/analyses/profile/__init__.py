"""An operating profile: a year as modes, each in its weather, with the plant at its best."""
