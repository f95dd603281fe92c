"""In what weather a ship can hold station, intact and after failures."""
