"""Dynamic positioning: the reference, the observer and the controller."""
