"""A first scenario from measurement files: what they say, what they leave open, and its text."""
