"""Drawing results: the terminal's tables, the plots and the report."""
