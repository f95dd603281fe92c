"""Wind and waves, and their loads on a hull."""
