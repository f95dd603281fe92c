"""A run's result: its summary, its HDF5 file, and where output is written."""
