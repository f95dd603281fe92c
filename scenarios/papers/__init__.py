"""What only repeats a published paper's method."""
