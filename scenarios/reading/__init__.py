"""Reading what users write: text, YAML, tables and data files. It knows no ship."""
