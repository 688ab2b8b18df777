"""Searching for bin edges: where they may lie, how they move, and the search itself."""
