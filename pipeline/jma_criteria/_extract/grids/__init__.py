"""The 1 km grid files (別紙, 別添): CSV to grid_criteria and grid_curves, one file at a time."""
