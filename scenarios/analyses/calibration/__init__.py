"""Fitting a ship to its log, and predicting the rows that were not fitted."""
