"""From components and their wires to one graph of equations."""
