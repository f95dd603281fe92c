"""From a graph to compiled C, with the kernel that steps it."""
