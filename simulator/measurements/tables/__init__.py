"""From rows of cells to readings. `table.py` tells the steps in order."""
