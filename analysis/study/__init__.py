"""Doing the work that a command asks for, and storing it as it goes."""
