"""Tables from CSV and xlsx files, as people save them, and what scenarios read from them."""
