"""From sources to an output folder: read, repair, layout, conditions, check, write. `run` calls them in turn."""
