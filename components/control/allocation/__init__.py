"""Thrust allocation for least power, traced so that it compiles with the plant."""
