"""A picture to glyphs and paint."""
