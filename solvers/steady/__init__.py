"""Finding the state in which a model is in balance."""
