"""Planning: matching the parts that are in stock now."""
