"""The analyses, each a function that returns a typed result and shows nothing."""
