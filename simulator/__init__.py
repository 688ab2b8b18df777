"""The model: scenarios, parts, bins, plans and the line. It returns plain data."""
