"""Searching for a design. `search.py` has the steps in order."""
