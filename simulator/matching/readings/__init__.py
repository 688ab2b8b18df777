"""Mating single parts by their readings, without bins."""
