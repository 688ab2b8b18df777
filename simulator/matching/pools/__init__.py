"""A part at a time: each lead part takes its mates from the pools that a station holds."""
