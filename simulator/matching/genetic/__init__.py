"""The genetic algorithm that the three GA methods share."""
