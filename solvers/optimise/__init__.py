"""General methods of search and optimisation."""
