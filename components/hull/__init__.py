"""The hull, and what is measured on it."""
