"""What a ship is set to do: a scenario, its station or voyage, and its plan."""
