"""Choosing counts for groups: the machinery of `exact` and `max-yield`."""
