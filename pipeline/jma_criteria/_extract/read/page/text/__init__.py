"""A page's glyphs to runs, lines and a cell's text."""
