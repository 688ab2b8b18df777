"""Results in words and tables, the same for the terminal and for the report."""
