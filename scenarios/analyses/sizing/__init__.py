"""Sizing a plant: the designs that may be chosen, and what each costs over its life."""
